package latentvol.model;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.Map;
import latentvol.optim.Matrices;

/**
 * Returns, NaN where missing, with whatever else is known of each day.
 *
 * @param inputs tables by name, each as a list of columns. A part knows the name of its own
 */
public record Series(double[] returns, Map<String, double[][]> inputs) {
  /** An empty series, for callers that need only the names and ranges of parameters. */
  public static final Series NONE = of(new double[0]);

  public static Series of(double[] returns) {
    return new Series(returns, Map.of());
  }

  public int length() {
    return returns.length;
  }

  /** A column of an input, which is empty if there is no such input. */
  public double[] column(String input, int k) {
    return inputs.containsKey(input) ? inputs.get(input)[k] : new double[0];
  }

  /** A copy of a column, with {@code value} in place of each NaN. */
  double[] filled(String input, int k, double value) {
    double[] column = column(input, k).clone();
    for (int t = 0; t < column.length; t++) {
      column[t] = Double.isNaN(column[t]) ? value : column[t];
    }
    return column;
  }

  /** Days {@code from} up to, but not including, {@code to}. */
  public Series slice(int from, int to) {
    Map<String, double[][]> part = new HashMap<>();
    for (Map.Entry<String, double[][]> input : inputs.entrySet()) {
      part.put(input.getKey(), Matrices.slice(input.getValue(), from, to));
    }
    return new Series(Arrays.copyOfRange(returns, from, to), part);
  }

  /** The return {@code lag} days before day {@code t}. A missing one counts as zero. */
  double lagged(int t, int lag) {
    return t < lag || Double.isNaN(returns[t - lag]) ? 0 : returns[t - lag];
  }

  /** The last {@code count} returns before day {@code t}, the latest first. */
  public double[] lags(int t, int count) {
    double[] lags = new double[count];
    for (int k = 0; k < count; k++) {
      lags[k] = lagged(t, k + 1);
    }
    return lags;
  }

  /** The typical size of a return: the mean absolute deviation, scaled to suit a normal. */
  public double scale() {
    return typicalSize(returns, true);
  }

  /** The mean of the values that are not missing, or zero. */
  public static double mean(double[] values) {
    double sum = 0;
    int count = 0;
    for (double value : values) {
      if (!Double.isNaN(value)) {
        sum += value;
        count++;
      }
    }
    return count == 0 ? 0 : sum / count;
  }

  static double typicalSize(double[] values, boolean centred) {
    double centre = centred ? mean(values) : 0;
    double sum = 0;
    int count = 0;
    for (double value : values) {
      if (!Double.isNaN(value)) {
        sum += Math.abs(value - centre);
        count++;
      }
    }
    return sum > 1e-12 * count * Math.abs(centre)
        ? Math.sqrt(Math.PI / 2) * sum / count
        : Math.max(1, Math.abs(centre));
  }

  /** Whether at least {@code count} returns are known, and they are not all the same. */
  public boolean varies(int count) {
    DoubleSummaryStatistics known =
        Arrays.stream(returns).filter(value -> !Double.isNaN(value)).summaryStatistics();
    return known.getCount() >= count && known.getMax() > known.getMin();
  }
}
