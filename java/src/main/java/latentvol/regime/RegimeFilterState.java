package latentvol.regime;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import latentvol.dist.TabulatedErrors;
import latentvol.forecast.FilterState;
import latentvol.forecast.Forecast;
import latentvol.forecast.ScaleMixture;
import latentvol.forecast.TradingDays;
import latentvol.model.SimulatedPath;
import latentvol.optim.Matrices;
import latentvol.task.Cancellation;
import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.util.MathArrays;

/** A regime model before one day. */
final class RegimeFilterState implements FilterState {
  private final RegimeModel model;
  private final int size;

  /** Null if there are no days to take in. */
  private final RegimeFilter filter;

  private double[] probabilities;

  /** The coming day, counted from the start of the estimation window, as the trend is. */
  private int day;

  RegimeFilterState(
      RegimeModel model, int size, RegimeFilter filter, double[] probabilities, int day) {
    this.model = model;
    this.size = size;
    this.filter = filter;
    this.probabilities = probabilities;
    this.day = day;
  }

  /** The coming day's forecast. Its volatility is the mean of the states' standard deviations. */
  @Override
  public Forecast next(int series) {
    double[] means = model.stateMoments(1, series, day);
    double mean = Matrices.dot(probabilities, means);
    double variance = 0;
    double volatility = 0;
    for (int i = 0; i < means.length; i++) {
      double sd = model.emissions().sd(i, series, day);
      variance += probabilities[i] * (sd * sd + (means[i] - mean) * (means[i] - mean));
      volatility += probabilities[i] * sd;
    }
    return Forecast.of(
        mean,
        variance,
        2 * Math.log(volatility),
        model.emissions().distribution(probabilities, series, day));
  }

  @Override
  public double[][] covariance() {
    double[][] gaps = meanGaps();
    double[][] covariance = new double[size][size];
    for (int i = 0; i < probabilities.length; i++) {
      double[][] between = Matrices.outer(gaps[i], gaps[i]);
      covariance = Matrices.add(covariance, probabilities[i], Matrices.add(within(i), 1, between));
    }
    return covariance;
  }

  private double[] means() {
    return IntStream.range(0, size)
        .mapToDouble(s -> Matrices.dot(probabilities, model.stateMoments(1, s, day)))
        .toArray();
  }

  /** For each state, its means less the overall ones. */
  private double[][] meanGaps() {
    double[] means = means();
    double[][] gaps = new double[probabilities.length][size];
    for (int i = 0; i < gaps.length; i++) {
      for (int s = 0; s < size; s++) {
        gaps[i][s] = model.emissions().moment(1, i, s, day) - means[s];
      }
    }
    return gaps;
  }

  private double[][] within(int state) {
    double[] sds =
        IntStream.range(0, size).mapToDouble(s -> model.emissions().sd(state, s, day)).toArray();
    return Matrices.rescaled(model.emissions().correlation(state), sds);
  }

  /** The covariance of the sum over days, which persistent state means make autocorrelated. */
  @Override
  public double[][] cumulativeCovariance(int steps, TradingDays calendar) {
    double[][] sum = new double[size][size];
    // For each state: the mean of the centred sum so far, on the paths that are in it.
    double[][] carried = new double[probabilities.length][size];
    for (int step = 0; step < steps; step++) {
      Cancellation.check();
      double[] open = calendar.on(step, size);
      double[][] gaps =
          Arrays.stream(meanGaps())
              .map(gap -> MathArrays.ebeMultiply(gap, open))
              .toArray(double[][]::new);
      double[][] cross = Matrices.times(Matrices.transpose(carried), gaps);
      sum = Matrices.add(sum, 1, Matrices.rescaled(covariance(), open));
      sum = Matrices.add(sum, 2, Matrices.symmetrise(cross));
      for (int i = 0; i < carried.length; i++) {
        carried[i] = Matrices.add(carried[i], probabilities[i], gaps[i]);
      }
      carried = Matrices.times(Matrices.transpose(model.chain().transition()), carried);
      skip(List.of());
    }
    return sum;
  }

  @Override
  public Supplier<Forecast> combined(double[] weights, int effort, RandomGenerator random) {
    double[] means = means();
    double[] locations =
        Arrays.stream(meanGaps())
            .mapToDouble(gap -> Matrices.dot(weights, Matrices.add(gap, 1, means)))
            .toArray();
    double[] scales =
        IntStream.range(0, locations.length)
            .mapToDouble(i -> Math.sqrt(Matrices.dot(weights, Matrices.times(within(i), weights))))
            .toArray();
    Forecast forecast =
        Forecast.ofSum(
            weights,
            means,
            covariance(),
            new ScaleMixture(pathErrors(), probabilities, locations, scales),
            false);
    return () -> forecast;
  }

  @Override
  public TabulatedErrors pathErrors() {
    return model.emissions().errors();
  }

  @Override
  public double logScore() {
    return filter.pointwise()[day];
  }

  @Override
  public double update() {
    double term = logScore();
    probabilities = filter.predictedState(++day);
    return term;
  }

  @Override
  public void skip(List<SimulatedPath> paths) {
    probabilities = model.chain().advance(probabilities);
    day++;
  }

  @Override
  public List<SimulatedPath> paths(int count, RandomGenerator random) {
    return Stream.<SimulatedPath>generate(() -> new RegimePath(model, probabilities, day, random))
        .limit(count)
        .toList();
  }

  @Override
  public FilterState copy(int steps) {
    return new RegimeFilterState(model, size, filter, probabilities, day);
  }

  @Override
  public double[] state() {
    return probabilities;
  }
}
