package latentvol.baseline;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import latentvol.forecast.Discrete;
import latentvol.forecast.FilterState;
import latentvol.forecast.FittedModel;
import latentvol.forecast.Forecast;
import latentvol.model.SimulatedPath;
import latentvol.optim.Matrices;
import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.stat.StatUtils;

/**
 * Historical simulation: each coming day is one of the last {@code window} days, all equally
 * likely. A day without any return does not count. In a sum, {@link Gaps} fills in the returns that
 * a series lacks.
 */
public record HistoricalFit(double[][] returns, int window) implements FittedModel {
  @Override
  public double[] values() {
    return new double[0];
  }

  private double[] row(int day) {
    double[] row = new double[returns.length];
    Arrays.setAll(row, s -> returns[s][day]);
    return row;
  }

  private static boolean isEmpty(double[] row) {
    return Arrays.stream(row).allMatch(Double::isNaN);
  }

  @Override
  public FilterState before(int day) {
    Deque<double[]> rows = new ArrayDeque<>();
    for (int t = day - 1; t >= 0 && rows.size() < window; t--) {
      if (!isEmpty(row(t))) {
        rows.addFirst(row(t));
      }
    }
    return new Window(this, rows, day);
  }

  @Override
  public FilterState resume(double[] state, int day) {
    Deque<double[]> rows = new ArrayDeque<>();
    for (int at = 0; at < state.length; at += returns.length) {
      rows.add(Arrays.copyOfRange(state, at, at + returns.length));
    }
    return new Window(this, rows, day);
  }

  @Override
  public FittedModel refit(int from, int to, FittedModel previous) {
    return this;
  }

  private static final class Window implements FilterState {
    private final HistoricalFit fit;
    private final Deque<double[]> rows;
    private int day;

    Window(HistoricalFit fit, Deque<double[]> rows, int day) {
      this.fit = fit;
      this.rows = rows;
      this.day = day;
    }

    /** The forecast that makes these values equally likely. All of it is NaN if there are none. */
    private static Forecast forecast(double[] values) {
      double[] sample = values.length == 0 ? new double[] {Double.NaN} : values;
      double variance = StatUtils.populationVariance(sample);
      variance = values.length == 0 ? Double.NaN : variance;
      return Forecast.of(
          StatUtils.mean(sample), variance, Math.log(variance), Discrete.empirical(sample));
    }

    private double[][] filledDays() {
      return Gaps.filled(rows.toArray(new double[0][]));
    }

    /**
     * Leaves out the days on which no series that is held has a return, since they say nothing
     * about the portfolio. If that would leave no day, all are kept.
     */
    @Override
    public List<double[]> scenarios(double[] weights) {
      if (rows.isEmpty()) {
        return List.of(Matrices.scaled(weights, Double.NaN));
      }
      double[][] filled = filledDays();
      List<double[]> scenarios = new ArrayList<>();
      int t = 0;
      for (double[] row : rows) {
        if (IntStream.range(0, row.length)
            .anyMatch(s -> weights[s] != 0 && !Double.isNaN(row[s]))) {
          scenarios.add(filled[t]);
        }
        t++;
      }
      return scenarios.isEmpty() ? List.of(filled) : scenarios;
    }

    @Override
    public Forecast next(int series) {
      return forecast(
          rows.stream()
              .mapToDouble(row -> row[series])
              .filter(value -> !Double.isNaN(value))
              .toArray());
    }

    @Override
    public Supplier<Forecast> combined(double[] weights, int effort, RandomGenerator random) {
      double[] sums =
          scenarios(weights).stream().mapToDouble(row -> Matrices.dot(weights, row)).toArray();
      return () -> forecast(sums);
    }

    @Override
    public double[][] covariance() {
      double[][] gaps = Matrices.transpose(filledDays());
      for (double[] column : gaps) {
        double mean = StatUtils.mean(column);
        Arrays.setAll(column, t -> column[t] - mean);
      }
      return Matrices.scaled(Matrices.timesTransposed(gaps, gaps), 1.0 / rows.size());
    }

    @Override
    public double logScore() {
      return Double.NaN;
    }

    @Override
    public double update() {
      double[] row = fit.row(day++);
      if (!isEmpty(row)) {
        rows.addLast(row);
      }
      if (rows.size() > fit.window) {
        rows.removeFirst();
      }
      return 0;
    }

    @Override
    public FilterState copy(int steps) {
      return new Window(fit, new ArrayDeque<>(rows), day);
    }

    @Override
    public void skip(List<SimulatedPath> paths) {
      day++;
    }

    @Override
    public List<SimulatedPath> paths(int count, RandomGenerator random) {
      List<double[]> days = List.of(filledDays());
      double[] variances =
          IntStream.range(0, fit.returns.length).mapToDouble(s -> next(s).variance()).toArray();
      return IndependentDays.paths(
          count, source -> days.get(source.nextInt(days.size())), variances);
    }

    @Override
    public double[] state() {
      return Matrices.flat(rows.toArray(new double[0][]));
    }
  }
}
