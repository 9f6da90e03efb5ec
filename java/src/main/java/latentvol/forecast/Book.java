package latentvol.forecast;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import latentvol.optim.Matrices;
import latentvol.task.RandomStreams;
import org.apache.commons.math3.util.MathArrays;

/**
 * A book's profit in money. Over a horizon nothing is traded, so it is a function of each series'
 * summed returns. A holding without a return keeps its last price.
 *
 * @param size the number of series
 * @param amounts a row for each day from {@code firstDay}, or one for all
 * @param cumulative whether a day's value is of the sums of the returns up to that day
 */
public record Book(
    List<BookLine> lines,
    int size,
    double[][] amounts,
    int firstDay,
    TradingDays calendar,
    boolean cumulative,
    Effort effort,
    RandomStreams streams)
    implements Holdings {

  @Override
  public boolean areLinear() {
    return false;
  }

  @Override
  public ForecastVariables from(int day, TradingDays steps) {
    return new Book(lines, size, new double[][] {held(day)}, 0, steps, true, effort, streams);
  }

  @Override
  public double[] held(int day) {
    return amounts[amounts.length == 1 ? 0 : day - firstDay];
  }

  /** A one for each series that trades on a day, and a zero for the others. */
  double[] open(int day) {
    return calendar.on(day - firstDay, size);
  }

  /** A sum of several days has left out the closed ones already. */
  @Override
  public double[] unitProfits(double[] returns, int day) {
    boolean summed = cumulative && day > firstDay;
    double[] moved =
        summed || calendar.flags().length == 0
            ? returns
            : MathArrays.ebeMultiply(returns, open(day));
    double[] profits = new double[lines.size()];
    for (int j = 0; j < profits.length; j++) {
      profits[j] = lines.get(j).profit(moved, summed ? day - firstDay + 1 : 1);
    }
    return profits;
  }

  double profit(double[] returns, int day) {
    return Matrices.dot(held(day), unitProfits(returns, day));
  }

  @Override
  public double[] on(int day) {
    double[] weights = new double[size];
    for (int j = 0; j < lines.size(); j++) {
      BookLine.Sum slope = lines.get(j).slope();
      for (int i = 0; i < slope.series().length; i++) {
        weights[slope.series()[i]] += held(day)[j] * slope.loadings()[i];
      }
    }
    return MathArrays.ebeMultiply(weights, open(day));
  }

  @Override
  public double[] unitSlopes(double[] moves) {
    return lines.stream().mapToDouble(line -> line.slope().of(moves, 0)).toArray();
  }

  @Override
  public Supplier<Forecast> forecast(FilterState filter, int variable, int day) {
    FilterState kept = filter.copy(1);
    return () -> new BookForecast(this, day, streams.branch(1).stream(day - firstDay)).of(kept);
  }

  /** NaN if none of the series that are held has a return. */
  @Override
  public double value(IntToDoubleFunction series, int variable, int day) {
    double[] returns = new double[size];
    boolean[] known = new boolean[size];
    for (int s = 0; s < size; s++) {
      double own = series.applyAsDouble(s);
      known[s] = !Double.isNaN(own);
      returns[s] = known[s] ? own : 0;
    }
    boolean traded = false;
    for (int j = 0; j < lines.size() && !traded; j++) {
      for (int s : lines.get(j).slope().series()) {
        traded |= known[s] && held(day)[j] != 0;
      }
    }
    return traded || Matrices.maxAbs(on(day)) == 0 ? profit(returns, day) : Double.NaN;
  }
}
