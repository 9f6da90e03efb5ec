package latentvol.forecast;

import java.util.List;
import java.util.function.ObjDoubleConsumer;
import latentvol.task.Parallel;
import latentvol.task.RandomStreams;

/** Forecasts a step at a time, averaged over the members of a filter state, which it moves on. */
public final class Forecaster {
  private final List<Horizon> horizons;
  private final MixtureWeights weights;
  private final int threads;

  /**
   * What to forecast, of a model of so many {@code series}.
   *
   * @param cumulative whether a step means the sum of the returns up to it
   * @param summedMoments whether the moments of that sum are wanted. If not, they may be NaN
   * @param drawLast whether a path draws its last day too, even where that has an exact
   *     distribution
   * @param paths the number to simulate in all; zero only if every step will be exact
   */
  public record Plan(
      int series,
      ForecastVariables variables,
      TradingDays calendar,
      boolean cumulative,
      boolean summedMoments,
      boolean drawLast,
      int paths) {

    /** This plan for the steps from a later day. */
    Plan from(int day, TradingDays steps) {
      return new Plan(
          series, variables.from(day, steps), steps, cumulative, summedMoments, drawLast, paths);
    }
  }

  /** A forecaster that stands before the first step. */
  public Forecaster(FilterState origin, Plan plan, RandomStreams streams, int threads) {
    PooledFilterState mixture = PooledFilterState.of(origin);
    this.weights = mixture.weights();
    this.threads = threads;
    this.horizons =
        Parallel.map(
            weights.size(),
            threads,
            i ->
                new Horizon(
                    mixture.members().get(i),
                    plan,
                    plan.paths == 0
                        ? 0
                        : (int) Math.max(1, Math.ceil(plan.paths * weights.weights()[i])),
                    streams.branch(i).quickened(),
                    threads));
  }

  public void advance() {
    Parallel.map(horizons.size(), threads, i -> horizons.get(i).advance());
  }

  /** Hands over each path's sums of the series, with the path's probability. */
  void forEachPath(ObjDoubleConsumer<double[]> consumer) {
    for (int k = 0; k < horizons.size(); k++) {
      double[][] sums = horizons.get(k).sums();
      for (double[] path : sums) {
        consumer.accept(path, weights.weights()[k] / sums.length);
      }
    }
  }

  public Forecast forecast(int variable) {
    return Forecast.pool(
        Parallel.map(horizons.size(), threads, i -> horizons.get(i).forecast(variable)), weights);
  }
}
