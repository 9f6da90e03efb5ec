package latentvol.forecast;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import latentvol.optim.Matrices;
import latentvol.task.RandomStreams;
import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.util.MathArrays;

/**
 * Any portfolio: plain weights, or holdings in money. Its profit is the sum, over its book lines,
 * of an amount times the profit of a unit. Over a horizon nothing is traded, so that is a function
 * of each series' summed returns. A series without a return keeps its last price.
 *
 * @param size the number of series
 * @param amounts a row for each day from {@code firstDay}, or one for all
 * @param calendar a series that is closed on a day bears no risk on it
 * @param cumulative whether a day's value is of the sums of the returns up to that day
 * @param effort if a forecast is sampled, the number of plain draws whose precision is wanted
 */
public record Book(
    List<BookLine> lines,
    int size,
    double[][] amounts,
    int firstDay,
    TradingDays calendar,
    boolean cumulative,
    int effort,
    RandomStreams streams)
    implements ForecastVariables {
  /** The least effort that the samplers take. */
  private static final int LEAST_EFFORT = 100;

  /**
   * When a copy of a series hedges the original, the two cancel but for rounding. What is left
   * counts as zero if it is below this share of the amounts.
   */
  private static final double ROUNDING = 1e-10;

  @Override
  public int count() {
    return 1;
  }

  @Override
  public boolean areSeries() {
    return false;
  }

  @Override
  public boolean areLinear() {
    return lines.get(0) instanceof BookLine.Weight;
  }

  @Override
  public ForecastVariables from(int day, TradingDays steps) {
    return new Book(lines, size, new double[][] {held(day)}, 0, steps, true, effort, streams);
  }

  /** Each book line's amount on a day. */
  double[] held(int day) {
    return amounts[amounts.length == 1 ? 0 : day - firstDay];
  }

  /** A one for each series that trades on a day, and a zero for the others. */
  double[] open(int day) {
    return calendar.on(day - firstDay, size);
  }

  private int periods(int day) {
    return cumulative ? day - firstDay + 1 : 1;
  }

  /**
   * The profit of a unit of each book line. If the returns are sums over several days, they already
   * leave out the days on which a series was closed.
   */
  double[] unitProfits(double[] returns, int day) {
    boolean masked = periods(day) == 1 && calendar.flags().length > 0;
    double[] moved = masked ? MathArrays.ebeMultiply(returns, open(day)) : returns;
    double[] profits = new double[lines.size()];
    for (int j = 0; j < profits.length; j++) {
      profits[j] = lines.get(j).profit(s -> moved[s], periods(day));
    }
    return profits;
  }

  double profit(double[] returns, int day) {
    return Matrices.dot(held(day), unitProfits(returns, day));
  }

  /** The slope of the profit on each series that trades on a day. */
  public double[] slopes(int day) {
    double[] net = sumOfLoadings(day, false);
    double[] gross = sumOfLoadings(day, true);
    Arrays.setAll(net, s -> Math.abs(net[s]) < ROUNDING * gross[s] ? 0 : net[s]);
    return net;
  }

  /**
   * For each series, a number that is zero unless the profit depends on it that day. A book in
   * money that is hedged to first order still depends on its series.
   */
  public double[] exposures(int day) {
    return areLinear() ? slopes(day) : sumOfLoadings(day, true);
  }

  boolean isAtRisk(int day) {
    return Matrices.maxAbs(exposures(day)) > 0;
  }

  private double[] sumOfLoadings(int day, boolean absolute) {
    double[] sums = new double[size];
    for (int j = 0; j < lines.size(); j++) {
      SeriesSum slope = lines.get(j).slope();
      for (int i = 0; i < slope.series().length; i++) {
        double term = held(day)[j] * slope.loadings()[i];
        sums[slope.series()[i]] += absolute ? Math.abs(term) : term;
      }
    }
    return MathArrays.ebeMultiply(sums, open(day));
  }

  /** To first order: how each book line's unit profit moves when the series move by so much. */
  double[] unitSlopes(double[] moves) {
    return lines.stream().mapToDouble(line -> line.slope().of(moves, 0)).toArray();
  }

  @Override
  public Supplier<Forecast> forecast(FilterState filter, int variable, int day) {
    if (areLinear()) {
      return ofWeights(filter, day, effort);
    }
    FilterState kept = filter.copy(1);
    return () -> forecastOf(kept, day);
  }

  /** The forecast at once, from a filter that stays where it is. It shares that filter's tables. */
  Forecast forecastOf(FilterState filter, int day) {
    return areLinear()
        ? ofWeights(filter, day, effort).get()
        : new BookForecast(this, day, random(day), false).of(filter);
  }

  @Override
  public Supplier<Forecast> moments(FilterState filter, int variable, int day) {
    if (areLinear()) {
      return ofWeights(filter, day, LEAST_EFFORT);
    }
    FilterState kept = filter.copy(1);
    return () -> new BookForecast(this, day, random(day), true).of(kept);
  }

  private RandomGenerator random(int day) {
    return streams.branch(1).stream(day - firstDay);
  }

  /** Weights give a weighted sum of the returns, and the steady return of any cash. */
  private Supplier<Forecast> ofWeights(FilterState filter, int day, int draws) {
    double[] weights = slopes(day);
    double steady = profit(s -> 0, held(day), 1);
    Supplier<Forecast> risky =
        Matrices.maxAbs(weights) == 0
            ? () -> Forecast.NO_RISK
            : filter.combined(weights, draws, random(day));
    return () -> risky.get().plus(steady);
  }

  @Override
  public double value(IntToDoubleFunction series, int variable, int day) {
    return profit(series, day, periods(day));
  }

  /**
   * The profit of a day's amounts, from each series' returns summed over some periods. It is NaN if
   * the book is at risk, and none of its series has a return.
   */
  public double profit(IntToDoubleFunction returns, int day, int periods) {
    return hasReturn(returns, day) || !isAtRisk(day)
        ? profit(returns, held(day), periods)
        : Double.NaN;
  }

  private double profit(IntToDoubleFunction returns, double[] held, int periods) {
    double sum = 0;
    for (int j = 0; j < held.length; j++) {
      sum += held[j] == 0 ? 0 : held[j] * lines.get(j).profit(returns, periods);
    }
    return sum;
  }

  private boolean hasReturn(IntToDoubleFunction returns, int day) {
    double[] held = held(day);
    for (int j = 0; j < held.length; j++) {
      int[] series = lines.get(j).slope().series();
      for (int i = 0; held[j] != 0 && i < series.length; i++) {
        if (!Double.isNaN(returns.applyAsDouble(series[i]))) {
          return true;
        }
      }
    }
    return false;
  }
}
