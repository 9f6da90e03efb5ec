package latentvol.forecast;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ObjIntConsumer;
import java.util.function.Supplier;
import latentvol.task.Cancellation;
import latentvol.task.EngineException;
import latentvol.task.Parallel;

/**
 * The forecasts made before each of a run of days, and how they fared. The days that a model was
 * fitted to and those of a backtest are treated alike.
 *
 * @param probabilities those of the tails whose quantiles are wanted
 * @param tested whether shortfalls and log scores are wanted too
 */
public record OneStep(Outcomes variables, double[] probabilities, boolean lower, boolean tested) {
  /** This many days' forecasts are held at once, so that threads can share their quantiles. */
  private static final int BLOCK = 32;

  /**
   * One series on one day. The pseudo-residual and the log score are NaN if its value is missing.
   */
  public record Outcome(
      double mean,
      double sd,
      double logVariance,
      double measure,
      TailRisk[] risks,
      double pseudoResidual,
      double logScore) {}

  /** A day: each series, their joint log score, and the {@link PooledFilterState#efficiency}. */
  public record Day(Outcome[] series, double logScore, double efficiency) {}

  private record Pending(List<Supplier<Forecast>> forecasts, double logScore, double efficiency) {}

  /** Hands over each day from {@code from}, before which the filter stands, up to {@code to}. */
  public void run(
      FilterState filter,
      double[][] returns,
      int from,
      int to,
      int threads,
      ObjIntConsumer<Day> consumer) {
    List<Pending> block = take(filter, from, to);
    for (int start = from; start < to; start += BLOCK) {
      int first = start;
      List<Pending> taken = block;
      List<Pending> next = new ArrayList<>();
      // The first task filters the next block, while the others finish this one.
      List<Day> days =
          Parallel.map(
              taken.size() + 1,
              threads,
              k -> {
                if (k == 0) {
                  next.addAll(take(filter, first + BLOCK, to));
                  return null;
                }
                return judge(taken.get(k - 1), returns, first + k - 1);
              });
      for (int k = 1; k < days.size(); k++) {
        consumer.accept(days.get(k), first + k - 1);
      }
      block = next;
    }
  }

  /** Takes in a block of days, or those that are left. */
  private List<Pending> take(FilterState filter, int from, int to) {
    List<Pending> block = new ArrayList<>();
    for (int t = from; t < Math.min(to, from + BLOCK); t++) {
      block.add(take(filter, t));
    }
    return block;
  }

  private Pending take(FilterState filter, int day) {
    Cancellation.check();
    Pending pending =
        new Pending(
            variables.forecasts(filter, day),
            tested && variables.areSeries() ? filter.logScore() : 0,
            filter instanceof PooledFilterState pool ? pool.efficiency() : 1);
    if (!filter.takeIn() || Double.isInfinite(pending.logScore)) {
      throw new EngineException(
          "Return "
              + (day + 1)
              + ", counted from the start of the fit's own data, has no finite score under the model. Check it for an error, or set it to NA.");
    }
    return pending;
  }

  private Day judge(Pending pending, double[][] returns, int day) {
    Outcome[] outcomes = new Outcome[variables.count()];
    for (int s = 0; s < outcomes.length; s++) {
      Forecast forecast = pending.forecasts.get(s).get();
      Distribution distribution = forecast.distribution();
      TailRisk[] risks = new TailRisk[probabilities.length];
      Arrays.setAll(risks, i -> TailRisk.of(distribution, probabilities[i], lower, tested));
      double y = variables.value(series -> returns[series][day], s, day);
      double score = Double.NaN;
      if (tested && variables.areScored() && !Double.isNaN(y)) {
        score =
            returns.length == 1 && variables.areSeries()
                ? pending.logScore
                : distribution.logDensity(y);
      }
      outcomes[s] =
          new Outcome(
              forecast.mean(),
              Math.sqrt(forecast.variance()),
              forecast.logVariance(),
              forecast.measure(),
              risks,
              Double.isNaN(y) ? y : distribution.normalScore(y),
              score);
    }
    return new Day(
        outcomes,
        variables.areSeries() ? pending.logScore : outcomes[0].logScore,
        pending.efficiency);
  }
}
