package latentvol.model;

import java.util.Arrays;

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
    double sum = 0;
    int count = 0;
    for (double value : returns) {
      if (!Double.isNaN(value)) {
        sum += value;
        count++;
      }
    }
    return typicalSize(returns, sum / count);
  }

  double regressorScale(int k) {
    return typicalSize(regressors[k], 0);
  }

  private static double typicalSize(double[] values, double centre) {
    double sum = 0;
    int count = 0;
    for (double value : values) {
      if (!Double.isNaN(value)) {
        sum += Math.abs(value - centre);
        count++;
      }
    }
    return sum > 0 ? Math.sqrt(Math.PI / 2) * sum / count : 1;
  }
}
