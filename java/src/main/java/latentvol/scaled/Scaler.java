package latentvol.scaled;

import java.util.Arrays;
import java.util.List;
import latentvol.optim.Matrices;
import latentvol.scaled.EventBelief.Role;
import latentvol.task.Cancellation;
import org.apache.commons.math3.util.MathArrays;

/**
 * The scale of each series' return, as it is known before one day. Like a filter, it takes in a day
 * and moves on, so a scale never depends on its own day or a later one.
 */
public final class Scaler {
  /** The weight of a new day in a series' usual size, which is then that of the last month. */
  private static final double NEW_WEIGHT = 0.05;

  /** A day counts in the usual size as at most this many times that. */
  private static final double LARGEST = 5;

  /** The usual size is known after this many days. */
  private static final int FEWEST_DAYS = 10;

  private final KnownData data;
  private final ImpliedModel implied;
  private final EventBelief[] beliefs;

  /**
   * For each series, the average of its recent absolute returns, and the number that it has seen.
   */
  private final double[] sizes;

  private final double[] counts;

  /** The same average of its log measures. NaN before the first. */
  private final double[] logMeasures;

  private final DayScales quiet;

  /** The mean and the variance of x in {@link ImpliedModel}, at the last close. */
  private double level;

  private double levelVariance;
  private int day;
  private DayScales coming;

  /**
   * A run of days, with an array for each series.
   *
   * @param scales by which the returns were divided
   * @param moves the u of {@link ImpliedModel}
   */
  public record Pass(
      double[][] scales, double[][] returns, double[][] measures, double[][] moves) {}

  private Scaler(KnownData data, ImpliedModel implied, EventBelief[] beliefs, double[][] recent) {
    this.data = data;
    this.implied = implied;
    this.beliefs = beliefs;
    this.sizes = recent[0].clone();
    this.counts = recent[1].clone();
    this.logMeasures = recent[2].clone();
    double[] ones = new double[data.size()];
    Arrays.fill(ones, 1);
    this.quiet = new DayScales(ones, ones, ones);
  }

  /** Before the first day. */
  public static Scaler start(KnownData data, ImpliedModel implied) {
    double[][] recent = new double[3][data.size()];
    Arrays.fill(recent[2], Double.NaN);
    EventBelief[] priors =
        data.events().stream()
            .map(kind -> EventBelief.prior(kind.own()))
            .toArray(EventBelief[]::new);
    return new Scaler(data, implied, priors, recent);
  }

  /** Before a day, from the {@link #state} that was kept of it. */
  static Scaler resume(KnownData data, ImpliedModel implied, double[] state, int day) {
    int size = data.size();
    double[][] recent = new double[3][];
    Arrays.setAll(recent, k -> Arrays.copyOfRange(state, 1 + k * size, 1 + (k + 1) * size));
    EventBelief[] beliefs = new EventBelief[data.events().size()];
    Arrays.setAll(beliefs, k -> EventBelief.from(state, 1 + 3 * size + k * EventBelief.LENGTH));
    Scaler scaler = new Scaler(data, implied, beliefs, recent);
    scaler.level = state[0];
    scaler.day = day;
    return scaler;
  }

  public double[] state() {
    double[] learnt =
        Matrices.flat(Arrays.stream(beliefs).map(EventBelief::flat).toArray(double[][]::new));
    return MathArrays.concatenate(new double[] {level}, sizes, counts, logMeasures, learnt);
  }

  Scaler copy() {
    Scaler copy =
        new Scaler(data, implied, beliefs.clone(), new double[][] {sizes, counts, logMeasures});
    copy.level = level;
    copy.levelVariance = levelVariance;
    copy.day = day;
    return copy;
  }

  /** For each kind of event, its expected factor on the scale. */
  public double[] eventSizes() {
    return Arrays.stream(beliefs)
        .mapToDouble(own -> Math.sqrt(1 + own.addedVariance(Role.SURE)))
        .toArray();
  }

  /** For each kind of event, the probability that the next one comes after the close. */
  public double[] afterClose() {
    return Arrays.stream(beliefs).mapToDouble(own -> own.chance(Role.DAY_AFTER)).toArray();
  }

  private Role role(int kind) {
    return Role.of(data.events().get(kind).roles()[day]);
  }

  /** What the coming day's events do. Those of one series add their variances. */
  DayScales events() {
    if (coming != null) {
      return coming;
    }
    double[][] variances = null;
    for (int k = 0; k < beliefs.length; k++) {
      if (role(k) != Role.NONE) {
        KnownData.Events kind = data.events().get(k);
        variances = variances == null ? new double[3][data.size()] : variances;
        variances[kind.own() ? 0 : 1][kind.series()] += beliefs[k].addedVariance(role(k));
        variances[2][kind.series()] += beliefs[k].addedMeasure(role(k));
      }
    }
    coming = variances == null ? quiet : scalesOf(variances[0], variances[1], variances[2]);
    return coming;
  }

  private static DayScales scalesOf(double[] own, double[] shared, double[] measures) {
    DayScales scales =
        new DayScales(new double[own.length], new double[own.length], new double[own.length]);
    Arrays.setAll(scales.factors(), s -> Math.sqrt(1 + own[s] + shared[s]));
    Arrays.setAll(scales.own(), s -> Math.sqrt(1 + own[s] / (1 + shared[s])));
    Arrays.setAll(scales.measures(), s -> 1 + measures[s]);
    return scales;
  }

  /** The root of the expected square of the scale that the implied volatility gives. */
  double impliedScale(int series) {
    double elasticity = implied.elasticities()[series];
    return elasticity == 0
        ? 1
        : Math.exp(0.5 * elasticity * (level + 0.5 * elasticity * levelVariance));
  }

  /** The whole scale of a series on the coming day. */
  double scale(int series) {
    return events().factors()[series] * impliedScale(series);
  }

  /** The factor on its expected measure. */
  double measureScale(int series) {
    return events().measures()[series] * Math.pow(impliedScale(series), 2);
  }

  /** What the scales take from the log-density of the coming day's returns. */
  double logJacobian() {
    double sum = 0;
    for (int s = 0; s < data.size(); s++) {
      double scale = scale(s);
      sum += scale == 1 || Double.isNaN(data.returns()[s][day]) ? 0 : Math.log(scale);
    }
    return sum;
  }

  double level() {
    return level;
  }

  /** A series' usual absolute return, or NaN while it has too few days. */
  double usualSize(int series) {
    return counts[series] < FEWEST_DAYS ? Double.NaN : sizes[series];
  }

  /** Moves on without seeing the day. */
  void skip() {
    level *= implied.phi();
    levelVariance =
        implied.phi() * implied.phi() * levelVariance + implied.shockSd() * implied.shockSd();
    day++;
    coming = null;
  }

  /** Takes in the days up to {@code end}, and gives them as the model sees them. */
  public Pass run(int end) {
    int size = data.size();
    double[][] measures = new double[size][];
    Arrays.setAll(measures, s -> data.measures()[s].clone());
    Pass pass =
        new Pass(new double[size][end], new double[size][end], measures, new double[size][end]);
    while (day < end) {
      Cancellation.check();
      int t = day;
      double[] impliedScales = new double[size];
      for (int s = 0; s < size; s++) {
        impliedScales[s] = impliedScale(s);
        pass.scales()[s][t] = events().factors()[s] * impliedScales[s];
        pass.returns()[s][t] = data.returns()[s][t] / pass.scales()[s][t];
        pass.moves()[s][t] = move(s);
      }
      double[] factors = update();
      for (int s = 0; s < size; s++) {
        if (measures[s].length > 0) {
          measures[s][t] /= factors[s] * impliedScales[s] * impliedScales[s];
        }
      }
    }
    return pass;
  }

  private double move(int series) {
    return ImpliedModel.move(
        data.returns()[series][day] / events().factors()[series], usualSize(series));
  }

  /**
   * Takes in the coming day. It gives the factor by which events raised each series' measure, now
   * that the day's return has shown whether they fell on it.
   */
  double[] update() {
    DayScales expected = events();
    double[] factors = expected.equals(quiet) ? quiet.measures() : learnFromEvents(expected);
    if (data.implied().length > 0) {
      level =
          Double.isNaN(data.implied()[day])
              ? expectedLevel()
              : data.implied()[day] - implied.mean();
    }
    for (int s = 0; s < data.size(); s++) {
      double size = Math.abs(data.returns()[s][day]) / expected.factors()[s];
      if (size > 0) {
        counts[s]++;
        double capped = counts[s] > FEWEST_DAYS ? Math.min(size, LARGEST * sizes[s]) : size;
        sizes[s] += Math.max(NEW_WEIGHT, 1 / counts[s]) * (capped - sizes[s]);
      }
      double logMeasure = logMeasure(s) - Math.log(factors[s]);
      if (Double.isFinite(logMeasure)) {
        logMeasures[s] =
            Double.isNaN(logMeasures[s])
                ? logMeasure
                : logMeasures[s] + NEW_WEIGHT * (logMeasure - logMeasures[s]);
      }
    }
    day++;
    coming = null;
    return factors;
  }

  private double logMeasure(int series) {
    return data.measures()[series].length == 0
        ? Double.NaN
        : Math.log(data.measures()[series][day]);
  }

  /** Where the day's returns are expected to leave an implied volatility that is not given. */
  private double expectedLevel() {
    double expected = implied.phi() * level;
    for (int s = 0; s < data.size(); s++) {
      expected += implied.loadings()[s] * move(s);
    }
    return expected;
  }

  private double[] learnFromEvents(DayScales expected) {
    double[] factors = quiet.measures().clone();
    List<KnownData.Events> kinds = data.events();
    for (int k = 0; k < beliefs.length; k++) {
      Role role = role(k);
      int s = kinds.get(k).series();
      if (role == Role.NONE) {
        continue;
      }
      // The other events of the day explain their share of its size.
      double others = Math.pow(expected.factors()[s], 2) - beliefs[k].addedVariance(role);
      double size = Math.abs(data.returns()[s][day]) / (usualSize(s) * Math.sqrt(others));
      EventBelief belief = Double.isFinite(size) ? beliefs[k].seeing(role, size) : beliefs[k];
      factors[s] += belief.addedMeasure(role);
      double logRatio = logMeasure(s) - logMeasures[s];
      belief = Double.isFinite(logRatio) ? belief.measuring(role, logRatio) : belief;
      beliefs[k] = role == Role.DAY_AFTER ? belief.next() : belief;
    }
    return factors;
  }
}
