package latentvol.forecast;

import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import latentvol.dist.TabulatedErrors;
import latentvol.model.SimulatedPath;
import latentvol.optim.Matrices;
import latentvol.task.Cancellation;
import org.apache.commons.math3.random.RandomGenerator;

/**
 * A model's filter as it stands before one day: it forecasts that day, takes it in and moves on. It
 * serves one thread at a time.
 */
public interface FilterState {
  /** The forecast of the coming day. */
  Forecast next(int series);

  /** The same, for a caller that finishes the work on another thread, after this has moved on. */
  default Supplier<Forecast> deferred(int series) {
    Forecast forecast = next(series);
    return () -> forecast;
  }

  /**
   * The forecast of a weighted sum of the coming day's returns, deferred likewise. Only a model of
   * several series has one.
   *
   * @param effort if it is sampled, the number of plain draws whose precision is wanted
   */
  default Supplier<Forecast> combined(double[] weights, int effort, RandomGenerator random) {
    throw new UnsupportedOperationException("this model has one series");
  }

  /**
   * The covariance matrix of the sum of the coming days' returns. It moves on to the last of them.
   */
  default double[][] cumulativeCovariance(int steps, TradingDays calendar) {
    double[][] first = covariance();
    double[][] sum = Matrices.rescaled(first, calendar.on(0, first.length));
    for (int step = 1; step < steps; step++) {
      Cancellation.check();
      skip(List.of());
      sum = Matrices.add(sum, 1, Matrices.rescaled(covariance(), calendar.on(step, sum.length)));
    }
    return sum;
  }

  /**
   * The error's distribution, if on each simulated path the coming return is {@code location +
   * scale * error}. A forecast then need not draw its last day. Null if returns can only be drawn.
   */
  default TabulatedErrors pathErrors() {
    return null;
  }

  /** The covariance matrix of the coming day's returns. */
  default double[][] covariance() {
    return new double[][] {{next(0).variance()}};
  }

  /**
   * The coming day's equally likely returns, if it is forecast to be one of a few. Otherwise none.
   * They are for a portfolio that holds the series whose {@code weights} are not zero.
   */
  default List<double[]> scenarios(double[] weights) {
    return List.of();
  }

  /**
   * The coming day's mean returns, given those {@code shocks} that are not NaN. Unless a model
   * knows better, they are the linear regression on the shocks.
   */
  default double[] expectedGiven(double[] shocks) {
    double[] means = IntStream.range(0, shocks.length).mapToDouble(s -> next(s).mean()).toArray();
    return Matrices.regression(means, covariance(), shocks);
  }

  /** The joint predictive log-density of the coming day's returns. NaN if the model has none. */
  double logScore();

  /** Takes in the coming day's data and moves on. Returns their term of the log-likelihood. */
  double update();

  /** Takes in the coming day for a caller that needs no term, and says whether it was possible. */
  default boolean takeIn() {
    return Double.isFinite(update());
  }

  /** Takes in several days, and returns their terms. */
  default double[] update(int days) {
    double[] terms = new double[days];
    for (int t = 0; t < days; t++) {
      Cancellation.check();
      terms[t] = update();
    }
    return terms;
  }

  /**
   * A copy that can forecast and {@link #skip} over so many days, while this one stays to take in
   * the coming day. It uses nothing about the later days that is not yet known.
   */
  FilterState copy(int steps);

  /**
   * Moves on without seeing the day. Where a return depends on the one before, only the moments of
   * later forecasts stay right.
   *
   * @param paths simulated histories that have just drawn that day, if there are any
   */
  void skip(List<SimulatedPath> paths);

  /** Simulated histories that start here. */
  List<SimulatedPath> paths(int count, RandomGenerator random);

  /** All that {@link FittedModel#resume} needs. */
  double[] state();
}
