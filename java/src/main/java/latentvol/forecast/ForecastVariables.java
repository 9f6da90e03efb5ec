package latentvol.forecast;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;

/** What is forecast: each series, or a {@link Book} of them. */
public interface ForecastVariables extends Outcomes {
  Supplier<Forecast> forecast(FilterState filter, int variable, int day);

  /** A forecast of which only the moments are wanted, so that its distribution may be rough. */
  default Supplier<Forecast> moments(FilterState filter, int variable, int day) {
    return forecast(filter, variable, day);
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

  /** Some variables of which only the moments are wanted. They have no outcome to be judged by. */
  record MomentsOf(ForecastVariables variables) implements ForecastVariables {
    @Override
    public int count() {
      return variables.count();
    }

    @Override
    public boolean areSeries() {
      return variables.areSeries();
    }

    @Override
    public Supplier<Forecast> forecast(FilterState filter, int variable, int day) {
      return variables.moments(filter, variable, day);
    }

    @Override
    public double value(IntToDoubleFunction series, int variable, int day) {
      return Double.NaN;
    }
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
}
