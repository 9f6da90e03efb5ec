package latentvol.optim;

import java.util.Optional;
import org.apache.commons.math3.random.RandomGenerator;

/**
 * The factor L of a positive definite matrix L L'. Unlike the library's, it reports failure without
 * an exception and has no absolute threshold, as a search that probes many matrices needs.
 */
public record Cholesky(double[][] lower) {
  /** Reads the lower triangle. Empty unless the matrix is positive definite and finite. */
  public static Optional<Cholesky> of(double[][] matrix) {
    int size = matrix.length;
    double[][] lower = new double[size][size];
    for (int i = 0; i < size; i++) {
      for (int j = 0; j <= i; j++) {
        double sum = matrix[i][j];
        for (int k = 0; k < j; k++) {
          sum -= lower[i][k] * lower[j][k];
        }
        if (j < i) {
          lower[i][j] = sum / lower[j][j];
        } else if (sum > 0 && sum < Double.POSITIVE_INFINITY) {
          lower[i][i] = Math.sqrt(sum);
        } else {
          return Optional.empty();
        }
      }
    }
    return Optional.of(new Cholesky(lower));
  }

  /** As {@link #of}, but a failure gives a factor that makes every result NaN. */
  public static Cholesky orNaN(double[][] matrix) {
    return of(matrix).orElseGet(() -> new Cholesky(Matrices.filled(matrix.length, Double.NaN)));
  }

  /** The factor of a covariance matrix that rounding may have left singular. */
  public static Cholesky ofCovariance(double[][] matrix) {
    return of(Matrices.positiveDefinite(matrix, 1e-14)).orElseThrow();
  }

  /** Solves L x = b. */
  public double[] whiten(double[] b) {
    double[] x = b.clone();
    for (int i = 0; i < x.length; i++) {
      for (int k = 0; k < i; k++) {
        x[i] -= lower[i][k] * x[k];
      }
      x[i] /= lower[i][i];
    }
    return x;
  }

  /** Solves L' x = b. */
  public double[] backSolve(double[] b) {
    double[] x = b.clone();
    for (int i = x.length - 1; i >= 0; i--) {
      for (int k = i + 1; k < x.length; k++) {
        x[i] -= lower[k][i] * x[k];
      }
      x[i] /= lower[i][i];
    }
    return x;
  }

  /** Solves L L' x = b. */
  public double[] solve(double[] b) {
    return backSolve(whiten(b));
  }

  public double[][] inverse() {
    double[][] inverse = Matrices.diagonal(lower.length, 1);
    for (int i = 0; i < inverse.length; i++) {
      inverse[i] = solve(inverse[i]);
    }
    return Matrices.symmetrise(inverse);
  }

  /** The log-determinant of L L'. */
  public double logDeterminant() {
    double sum = 0;
    for (int i = 0; i < lower.length; i++) {
      sum += 2 * Math.log(lower[i][i]);
    }
    return sum;
  }

  /** A normal vector with mean zero and the covariance L L'. */
  public double[] draw(RandomGenerator random) {
    double[] drawn = new double[lower.length];
    draw(random, drawn);
    return drawn;
  }

  /** Overwrites {@code noise} with such a vector. Two rows' sums overlap, which is quicker. */
  public void draw(RandomGenerator random, double[] noise) {
    for (int i = 0; i < noise.length; i++) {
      noise[i] = random.nextGaussian();
    }
    for (int i = noise.length - 1; i > 0; i -= 2) {
      double[] row = lower[i];
      double[] above = lower[i - 1];
      double sum = 0;
      double sumAbove = 0;
      for (int k = 0; k < i; k++) {
        sum += row[k] * noise[k];
        sumAbove += above[k] * noise[k];
      }
      noise[i] = sum + row[i] * noise[i];
      noise[i - 1] = sumAbove;
    }
    if (noise.length % 2 == 1) {
      noise[0] *= lower[0][0];
    }
  }
}
