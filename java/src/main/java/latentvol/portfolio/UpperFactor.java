package latentvol.portfolio;

import java.util.Arrays;

/**
 * The transpose of Cholesky's factor, for hundreds of series. In that form every loop adds whole
 * rows, which the compiler vectorises, as it cannot a dot product.
 */
record UpperFactor(double[][] rows) {
  /**
   * Overwrites the upper triangle of a matrix with a diagonal near one by its factor, and the rest
   * by zeros. It gives false, and stops, if the matrix is nearly singular.
   */
  boolean factorise() {
    for (int i = 0; i < rows.length; i++) {
      double[] row = rows[i];
      int k = 0;
      for (; k + 4 <= i; k += 4) {
        addFour(row, i, k, -rows[k][i], -rows[k + 1][i], -rows[k + 2][i], -rows[k + 3][i]);
      }
      for (; k < i; k++) {
        addOne(row, i, rows[k], -rows[k][i]);
      }
      if (!(row[i] > 1e-12)) {
        return false;
      }
      double inverse = 1 / Math.sqrt(row[i]);
      Arrays.fill(row, 0, i, 0);
      for (int j = i; j < row.length; j++) {
        row[j] *= inverse;
      }
    }
    return true;
  }

  private static void addOne(double[] sums, int from, double[] row, double factor) {
    for (int j = from; j < sums.length; j++) {
      sums[j] += factor * row[j];
    }
  }

  /** Adds multiples of four rows, from number {@code k} on. */
  private void addFour(double[] sums, int from, int k, double a, double b, double c, double d) {
    double[] first = rows[k];
    double[] second = rows[k + 1];
    double[] third = rows[k + 2];
    double[] fourth = rows[k + 3];
    for (int j = from; j < sums.length; j++) {
      sums[j] += a * first[j] + b * second[j] + (c * third[j] + d * fourth[j]);
    }
  }

  /**
   * Overwrites independent noises by correlated ones. Each is used before its place takes a sum.
   */
  void correlate(double[] values) {
    int k = values.length;
    for (; k >= 4; k -= 4) {
      double a = values[k - 4];
      double b = values[k - 3];
      double c = values[k - 2];
      double d = values[k - 1];
      Arrays.fill(values, k - 4, k, 0);
      addFour(values, k - 4, k - 4, a, b, c, d);
    }
    for (; k > 0; k--) {
      double noise = values[k - 1];
      values[k - 1] = 0;
      addOne(values, k - 1, rows[k - 1], noise);
    }
  }

  /** The reverse of {@link #correlate}. */
  void whiten(double[] values) {
    for (int k = 0; k < values.length; k++) {
      values[k] /= rows[k][k];
      addOne(values, k + 1, rows[k], -values[k]);
    }
  }
}
