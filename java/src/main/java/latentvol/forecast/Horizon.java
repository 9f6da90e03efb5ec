package latentvol.forecast;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import latentvol.dist.TabulatedErrors;
import latentvol.model.SimulatedPath;
import latentvol.task.Cancellation;
import latentvol.task.Parallel;
import latentvol.task.RandomStreams;
import org.apache.commons.math3.random.RandomGenerator;

/**
 * The forecasts from one filter state, a step at a time.
 *
 * <p>A step is exact unless its return depends on an earlier one that is not yet known, through the
 * lag or through a running sum. Paths are then simulated. Where the model allows, they stop at the
 * day before, and each contributes its exact distribution for the last day, which is far more
 * precise than counting draws.
 */
final class Horizon {
  private static final int PATHS_BETWEEN_CHECKS = 64;

  /** So many paths share a random stream, and so a thread. */
  private static final int BATCH = 2048;

  private final FilterState filter;
  private final Forecaster.Plan plan;
  private final List<SimulatedPath> paths;
  private final List<RandomGenerator> streams;
  private final int threads;

  /**
   * For each path and series, the sum of the days drawn. If the plan is not cumulative, it is the
   * last day alone.
   */
  private final double[][] sums;

  /** Null if the last day is drawn too. */
  private final TabulatedErrors errors;

  /** For each variable, the moments of its sum so far. Empty unless the plan wants them. */
  private final SumMoments[] moments;

  /**
   * For each series, the forecast of its sum on the last step on which it traded. That forecast
   * stays valid while the series is closed.
   */
  private final Forecast[] lastOpen;

  private int step = -1;

  /**
   * The moments of a sum over steps. The squared volatility is added up in the same way as the
   * variance.
   */
  private static final class SumMoments {
    private double mean;
    private double variance;
    private double squaredVolatility;
    private double measure;
  }

  Horizon(FilterState filter, Forecaster.Plan plan, int count, RandomStreams random, int threads) {
    this.filter = filter;
    this.plan = plan;
    this.streams =
        IntStream.range(0, (count + BATCH - 1) / BATCH).mapToObj(random::stream).toList();
    this.paths = count == 0 ? List.of() : filter.paths(count, streams.get(0));
    this.threads = threads;
    this.sums = new double[count][plan.series()];
    this.errors = plan.variables().areSeries() && !plan.drawLast() ? filter.pathErrors() : null;
    this.moments =
        new SumMoments
            [plan.summedMoments() && plan.variables().areLinear() ? plan.variables().count() : 0];
    Arrays.setAll(moments, variable -> new SumMoments());
    this.lastOpen = new Forecast[plan.variables().areSeries() ? plan.series() : 0];
    Arrays.fill(lastOpen, Forecast.NO_RISK);
  }

  /** Moves to the next step. */
  Horizon advance() {
    for (int s = 0; step >= 0 && s < lastOpen.length; s++) {
      if (!plan.calendar().trades(s, step + 1)) {
        lastOpen[s] = forecast(s);
      }
    }
    step++;
    if (step > 0) {
      if (errors != null) {
        draw(step - 1);
      }
      filter.skip(paths);
    }
    for (int variable = 0; variable < moments.length; variable++) {
      addMoments(variable);
    }
    if (errors == null) {
      draw(step);
    }
    return this;
  }

  private void draw(int day) {
    Parallel.map(
        streams.size(),
        threads,
        batch -> {
          draw(day, batch * BATCH, streams.get(batch));
          return null;
        });
  }

  private void draw(int day, int first, RandomGenerator random) {
    for (int i = first; i < Math.min(paths.size(), first + BATCH); i++) {
      if (i % PATHS_BETWEEN_CHECKS == 0) {
        Cancellation.check();
      }
      SimulatedPath path = paths.get(i);
      path.draw(random);
      for (int s = 0; (plan.cumulative() || errors == null) && s < plan.series(); s++) {
        double value = plan.calendar().trades(s, day) ? path.last(s) : 0;
        sums[i][s] = (plan.cumulative() ? sums[i][s] : 0) + value;
      }
    }
  }

  private boolean isClosed(int variable) {
    return plan.variables().areSeries() && !plan.calendar().trades(variable, step);
  }

  private void addMoments(int variable) {
    if (!isClosed(variable)) {
      Forecast day = plan.variables().moments(filter, variable, step).get();
      SumMoments sum = moments[variable];
      sum.mean += day.mean();
      sum.variance += day.variance() + 2 * covarianceWithPast(variable);
      sum.squaredVolatility += Math.exp(day.logVariance());
      sum.measure += day.measure();
    }
  }

  /**
   * The covariance of the coming return with the sum before it. Only the return's mean on each path
   * matters, so it is exactly zero in a model with a constant mean.
   */
  private double covarianceWithPast(int variable) {
    if (step == 0 || paths.size() < 2) {
      return 0;
    }
    double errorMean = filter.pathErrors() == null ? 0 : filter.pathErrors().exact().moment(1);
    double first = expected(paths.get(0), variable, errorMean);
    double past = 0;
    double coming = 0;
    double products = 0;
    for (int i = 0; i < paths.size() && !Double.isNaN(first); i++) {
      double gap = expected(paths.get(i), variable, errorMean) - first;
      double sum = sumOf(i, variable);
      past += sum;
      coming += gap;
      products += sum * gap;
    }
    return (products - past * coming / paths.size()) / (paths.size() - 1);
  }

  private double expected(SimulatedPath path, int variable, double errorMean) {
    return plan.variables()
        .value(
            s ->
                plan.calendar().trades(s, step)
                    ? path.location(s) + (errorMean == 0 ? 0 : errorMean * path.scale(s))
                    : 0,
            variable,
            step);
  }

  /** For each path and series, the sum of the days drawn. */
  double[][] sums() {
    return sums;
  }

  private double sumOf(int path, int variable) {
    double[] own = sums[path];
    return plan.variables().value(s -> own[s], variable, step);
  }

  /** That sum on every path. Only a book's is worth several threads. */
  private double[] sumsOf(int variable) {
    double[] values = new double[paths.size()];
    Parallel.map(
        streams.size(),
        plan.variables().areSeries() ? 1 : threads,
        batch -> {
          for (int i = batch * BATCH; i < Math.min(values.length, (batch + 1) * BATCH); i++) {
            values[i] = sumOf(i, variable);
          }
          return null;
        });
    return values;
  }

  Forecast forecast(int variable) {
    if (isClosed(variable)) {
      return lastOpen[variable];
    }
    if (step == 0 || paths.isEmpty()) {
      return plan.variables().forecast(filter, variable, step).get();
    }
    if (!plan.variables().areLinear()) {
      return Discrete.smoothed(sumsOf(variable)).forecast(true);
    }
    if (plan.cumulative() && !plan.summedMoments()) {
      return new Forecast(Double.NaN, Double.NaN, Double.NaN, sampled(variable), true);
    }
    if (moments.length == 0) {
      Forecast day = plan.variables().moments(filter, variable, step).get();
      return new Forecast(
          day.mean(), day.variance(), day.logVariance(), sampled(variable), true, day.measure());
    }
    SumMoments sum = moments[variable];
    return new Forecast(
        sum.mean,
        sum.variance,
        Math.log(sum.squaredVolatility),
        sampled(variable),
        true,
        sum.measure);
  }

  private Distribution sampled(int variable) {
    double[] weights = new double[paths.size()];
    double[] locations = sumsOf(variable);
    Arrays.fill(weights, 1.0 / paths.size());
    if (errors == null) {
      return new Discrete(locations, weights);
    }
    double[] scales = new double[paths.size()];
    for (int i = 0; i < scales.length; i++) {
      locations[i] += paths.get(i).location(variable);
      scales[i] = paths.get(i).scale(variable);
    }
    return new ScaleMixture(errors, weights, locations, scales);
  }
}
