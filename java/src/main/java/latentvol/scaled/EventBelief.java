package latentvol.scaled;

import java.util.Arrays;
import latentvol.optim.Matrices;
import org.apache.commons.math3.util.MathArrays;

/**
 * What the events so far say about one kind of event of one series: by what factor k it multiplies
 * the scale of a return, and whether it comes after the close. It is a posterior on a grid of k,
 * and each event updates it, so no forecast rests on a later event.
 *
 * @param onTheDay the probability of each k, together with an announcement before the close
 * @param afterClose the same, with one after the close
 * @param logMeasure the mean log of the factor by which an event multiplies a realized measure
 * @param measureWeight the number of events, real or from the prior, behind that mean
 */
record EventBelief(
    double[] onTheDay, double[] afterClose, double logMeasure, double measureWeight) {
  /** How a day stands to an event. R's table has the ordinal, or NaN for none. */
  enum Role {
    NONE,
    /** The event moves this day's return. */
    SURE,
    /** It is announced on this day, at an hour that is not known. */
    ANNOUNCED,
    /** It was announced on the trading day before, at an hour that is not known. */
    DAY_AFTER;

    private static final Role[] ALL = values();

    static Role of(double code) {
      return Double.isNaN(code) ? NONE : ALL[(int) code];
    }
  }

  /** The grid of k runs from 1 to 11, in steps of a tenth of its logarithm. */
  private static final int SIZES = 25;

  private static final double STEP = 0.1;

  /** The number of values in {@link #flat}. */
  static final int LENGTH = 2 * SIZES + 2;

  /**
   * The prior of log k mixes two normals. Earnings about triple a share's scale, and a central
   * bank's meeting adds a fifth. Their spreads make the first worth about six events.
   */
  private static final double LARGE = Math.log(3);

  private static final double LARGE_SD = 0.35;
  private static final double SMALL = Math.log(1.2);
  private static final double SMALL_SD = 0.2;

  /** The prior probability that an event is not of the size that its kind suggests. */
  private static final double SURPRISE = 0.1;

  /** The probability that a firm moves its hour from one event to the next. */
  private static final double SWITCH = 0.03;

  /** The degrees of freedom of the t distribution by which a return is judged. */
  private static final double DF = 5;

  /** The mean absolute value of that distribution. */
  private static final double MEAN_SIZE = 0.949;

  /** The prior of the measure's factor counts as this many events. */
  private static final double MEASURE_PRIOR = 3;

  /** The belief before any event. A firm's {@code own} news is large, and a market's small. */
  static EventBelief prior(boolean own) {
    double large = own ? 1 - SURPRISE : SURPRISE / 4;
    double[] weights =
        Matrices.add(
            Matrices.scaled(bell(LARGE, LARGE_SD), large / 2),
            (1 - large) / 2,
            bell(SMALL, SMALL_SD));
    // A measure leaves out the night, in which most of a firm's move falls.
    return new EventBelief(weights, weights, own ? LARGE : 2 * SMALL, MEASURE_PRIOR);
  }

  private static double[] bell(double centre, double sd) {
    double[] weights = new double[SIZES];
    Arrays.setAll(weights, i -> Math.exp(-0.5 * Math.pow((i * STEP - centre) / sd, 2)));
    return Matrices.scaled(weights, 1 / Matrices.sum(weights));
  }

  /** The probability of each k, together with the event moving a day of this role. */
  private double[] moving(Role role) {
    return switch (role) {
      case NONE -> new double[0];
      case SURE -> Matrices.add(onTheDay, 1, afterClose);
      case ANNOUNCED -> onTheDay;
      case DAY_AFTER -> afterClose;
    };
  }

  /** The probability that the event moves such a day. */
  double chance(Role role) {
    return Matrices.sum(moving(role));
  }

  /** What the event is expected to add to such a day's variance, as a multiple of the usual. */
  double addedVariance(Role role) {
    double[] weights = moving(role);
    double sum = 0;
    for (int i = 0; i < weights.length; i++) {
      sum += weights[i] * Math.expm1(2 * i * STEP);
    }
    return sum;
  }

  /** The same for its realized measure. */
  double addedMeasure(Role role) {
    return chance(role) * Math.expm1(logMeasure);
  }

  /** The belief after such a day, whose return was {@code size} times the usual absolute one. */
  EventBelief seeing(Role role, double size) {
    double[] early = onTheDay.clone();
    double[] late = afterClose.clone();
    double quiet = density(size, 1);
    for (int i = 0; i < SIZES; i++) {
      double moved = density(size, Math.exp(i * STEP));
      early[i] *= role == Role.DAY_AFTER ? quiet : moved;
      late[i] *= role == Role.ANNOUNCED ? quiet : moved;
    }
    double total = Matrices.sum(early) + Matrices.sum(late);
    return total > 0
        ? new EventBelief(
            Matrices.scaled(early, 1 / total),
            Matrices.scaled(late, 1 / total),
            logMeasure,
            measureWeight)
        : this;
  }

  private static double density(double size, double k) {
    double standard = MEAN_SIZE * size / k;
    return Math.pow(1 + standard * standard / DF, -(DF + 1) / 2) / k;
  }

  /** The belief after such a day, whose measure was this far above the usual, in logarithms. */
  EventBelief measuring(Role role, double logRatio) {
    double weight = measureWeight + chance(role);
    double mean = logMeasure + chance(role) * (logRatio - logMeasure) / weight;
    return new EventBelief(onTheDay, afterClose, Math.max(0, mean), weight);
  }

  /** The belief about the next event, which may come at another hour than the last. */
  EventBelief next() {
    return new EventBelief(
        Matrices.add(Matrices.scaled(onTheDay, 1 - SWITCH), SWITCH, afterClose),
        Matrices.add(Matrices.scaled(afterClose, 1 - SWITCH), SWITCH, onTheDay),
        logMeasure,
        measureWeight);
  }

  double[] flat() {
    return MathArrays.concatenate(onTheDay, afterClose, new double[] {logMeasure, measureWeight});
  }

  /** From the values of {@link #flat}, which start {@code at} some position. */
  static EventBelief from(double[] values, int at) {
    return new EventBelief(
        Arrays.copyOfRange(values, at, at + SIZES),
        Arrays.copyOfRange(values, at + SIZES, at + 2 * SIZES),
        values[at + 2 * SIZES],
        values[at + 2 * SIZES + 1]);
  }
}
