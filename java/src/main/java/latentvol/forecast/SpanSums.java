package latentvol.forecast;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import latentvol.task.RandomStreams;

/**
 * What a backtest over several days tests: the sums of some variables over each span of {@code
 * steps} days. A sum is forecast before its span's first day.
 *
 * @param plan what to simulate. Its calendar starts at {@code firstDay}
 * @param observed for each variable, its sum over each span from {@code firstDay}
 */
public record SpanSums(
    Forecaster.Plan plan, int steps, int firstDay, double[][] observed, RandomStreams streams)
    implements Outcomes {
  @Override
  public int count() {
    return plan.variables().count();
  }

  @Override
  public boolean areSeries() {
    return false;
  }

  /** A few thousand paths give a quantile, but not the density in the tails. */
  @Override
  public boolean areScored() {
    return false;
  }

  @Override
  public List<Supplier<Forecast>> forecasts(FilterState filter, int day) {
    SpanPaths paths = new SpanPaths(this, filter.copy(steps), day);
    return IntStream.range(0, count())
        .<Supplier<Forecast>>mapToObj(variable -> () -> paths.forecast(variable))
        .toList();
  }

  @Override
  public double value(IntToDoubleFunction series, int variable, int day) {
    return observed[variable][day - firstDay];
  }

  /**
   * The paths of one span, which serve all the variables. They are dropped after the last variable,
   * to save memory.
   */
  private static final class SpanPaths {
    private final SpanSums sums;
    private final FilterState origin;
    private final int day;
    private Forecaster forecaster;

    SpanPaths(SpanSums sums, FilterState origin, int day) {
      this.sums = sums;
      this.origin = origin;
      this.day = day;
    }

    Forecast forecast(int variable) {
      if (forecaster == null) {
        int first = day - sums.firstDay;
        Forecaster.Plan plan = sums.plan.from(day, sums.plan.calendar().slice(first, sums.steps));
        forecaster = new Forecaster(origin, plan, sums.streams.branch(first), 1);
        for (int step = 0; step < sums.steps; step++) {
          forecaster.advance();
        }
      }
      Forecast forecast = forecaster.forecast(variable);
      forecaster = variable == sums.count() - 1 ? null : forecaster;
      return forecast;
    }
  }
}
