package latentvol.model;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;

/**
 * Returns, NaN where missing, with their regressors.
 *
 * @param regressors one array a regressor
 */
public record Series(double[] returns, double[][] regressors) {
  public int length() {
    return returns.length;
  }

  /** Days {@code from} up to, but not including, {@code to}. */
  public Series slice(int from, int to) {
    double[][] part = new double[regressors.length][];
    Arrays.setAll(part, k -> Arrays.copyOfRange(regressors[k], from, to));
    return new Series(Arrays.copyOfRange(returns, from, to), part);
  }

  public Series withReturns(double[] other) {
    return new Series(other, regressors);
  }

  /** The return before day {@code t}. A missing one counts as zero. */
  public double lag(int t) {
    return t == 0 || Double.isNaN(returns[t - 1]) ? 0 : returns[t - 1];
  }

  /** The typical size of a return: the mean absolute deviation, scaled to suit a normal. */
  public double scale() {
    return typicalSize(returns, true);
  }

  static double mean(double[] values) {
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
