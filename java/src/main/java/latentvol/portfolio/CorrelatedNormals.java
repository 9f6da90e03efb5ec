package latentvol.portfolio;

import java.util.Arrays;
import latentvol.optim.Cholesky;
import latentvol.optim.Matrices;
import org.apache.commons.math3.random.RandomGenerator;

/**
 * Draws normal vectors with given correlations. It is {@link Cholesky#draw} for hundreds of series:
 * the factor is kept by columns, so that every loop adds whole rows, which the compiler vectorises.
 */
final class CorrelatedNormals {
  /** The transpose of Cholesky's factor. */
  private final double[][] upper;

  CorrelatedNormals(double[][] correlation) {
    double[][] factor = Matrices.plusDiagonal(correlation, 0);
    this.upper =
        factorise(factor) ? factor : Matrices.transpose(Cholesky.ofCovariance(correlation).lower());
  }

  /** Overwrites a matrix with that factor, unless it is nearly singular. */
  private static boolean factorise(double[][] rows) {
    for (int i = 0; i < rows.length; i++) {
      double[] row = rows[i];
      int k = 0;
      for (; k + 4 <= i; k += 4) {
        addFour(row, i, rows, k, -rows[k][i], -rows[k + 1][i], -rows[k + 2][i], -rows[k + 3][i]);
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
  private static void addFour(
      double[] sums, int from, double[][] rows, int k, double a, double b, double c, double d) {
    double[] first = rows[k];
    double[] second = rows[k + 1];
    double[] third = rows[k + 2];
    double[] fourth = rows[k + 3];
    for (int j = from; j < sums.length; j++) {
      sums[j] += a * first[j] + b * second[j] + (c * third[j] + d * fourth[j]);
    }
  }

  /** Overwrites {@code values} with a draw. Each noise is used before its place takes a sum. */
  void draw(RandomGenerator random, double[] values) {
    for (int i = 0; i < values.length; i++) {
      values[i] = random.nextGaussian();
    }
    int k = values.length;
    for (; k >= 4; k -= 4) {
      double a = values[k - 4];
      double b = values[k - 3];
      double c = values[k - 2];
      double d = values[k - 1];
      Arrays.fill(values, k - 4, k, 0);
      addFour(values, k - 4, upper, k - 4, a, b, c, d);
    }
    for (; k > 0; k--) {
      double noise = values[k - 1];
      values[k - 1] = 0;
      addOne(values, k - 1, upper[k - 1], noise);
    }
  }
}
