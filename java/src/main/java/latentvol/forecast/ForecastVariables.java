package latentvol.forecast;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import latentvol.optim.Matrices;
import latentvol.task.RandomStreams;
import org.apache.commons.math3.util.MathArrays;

/** What is forecast: each series, or one portfolio of them. */
public interface ForecastVariables extends Outcomes {
  Supplier<Forecast> forecast(FilterState filter, int variable, int day);

  /** A forecast of which only the moments are wanted, so that its distribution may be rough. */
  default Forecast moments(FilterState filter, int variable, int day) {
    return forecast(filter, variable, day).get();
  }

  /** Whether the variables are weighted sums of returns, so that their moments add up over days. */
  default boolean areLinear() {
    return true;
  }

  /** These variables over the steps from a day, with that day's weights held throughout. */
  default ForecastVariables from(int day, TradingDays steps) {
    return this;
  }

  @Override
  default List<Supplier<Forecast>> forecasts(FilterState filter, int day) {
    List<Supplier<Forecast>> forecasts = new ArrayList<>();
    for (int variable = 0; variable < count(); variable++) {
      forecasts.add(forecast(filter, variable, day));
    }
    return forecasts;
  }

  /** Each of {@code count} series. */
  record EachSeries(int count) implements ForecastVariables {
    @Override
    public boolean areSeries() {
      return true;
    }

    @Override
    public Supplier<Forecast> forecast(FilterState filter, int variable, int day) {
      return filter.deferred(variable);
    }

    @Override
    public double value(IntToDoubleFunction series, int variable, int day) {
      return series.applyAsDouble(variable);
    }
  }

  /**
   * A portfolio. A holding without a return keeps its last price, as in a desk's profit. The whole
   * has no return only if no holding has one.
   *
   * @param weights a row for each day from {@code firstDay}, or one for all
   * @param calendar a series that is closed on a step has no weight in that step's forecast
   */
  record Weighted(
      double[][] weights, int firstDay, TradingDays calendar, Effort effort, RandomStreams streams)
      implements Holdings {
    @Override
    public Forecast moments(FilterState filter, int variable, int day) {
      return new Weighted(weights, firstDay, calendar, Effort.LEAST, streams)
          .forecast(filter, variable, day)
          .get();
    }

    @Override
    public ForecastVariables from(int day, TradingDays steps) {
      return new Weighted(new double[][] {held(day)}, 0, steps, effort, streams);
    }

    @Override
    public double[] unitProfits(double[] returns, int day) {
      return returns;
    }

    @Override
    public double[] unitSlopes(double[] moves) {
      return moves;
    }

    @Override
    public double[] held(int day) {
      return weights[weights.length == 1 ? 0 : day - firstDay];
    }

    @Override
    public double[] on(int day) {
      return MathArrays.ebeMultiply(held(day), calendar.on(day - firstDay, weights[0].length));
    }

    @Override
    public Supplier<Forecast> forecast(FilterState filter, int variable, int day) {
      return Matrices.maxAbs(on(day)) == 0
          ? () -> Forecast.NO_RISK
          : filter.combined(on(day), effort, streams.branch(1).stream(day - firstDay));
    }

    @Override
    public double value(IntToDoubleFunction series, int variable, int day) {
      double[] own = held(day);
      double sum = 0;
      boolean traded = false;
      for (int s = 0; s < own.length; s++) {
        double value = own[s] == 0 ? Double.NaN : series.applyAsDouble(s);
        traded |= !Double.isNaN(value);
        sum += Double.isNaN(value) ? 0 : own[s] * value;
      }
      return traded || Matrices.maxAbs(own) == 0 ? sum : Double.NaN;
    }
  }
}
