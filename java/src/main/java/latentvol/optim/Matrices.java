package latentvol.optim;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.EigenDecomposition;

/** Operations on the small dense matrices of inner loops, held as arrays of rows. */
public final class Matrices {
  private Matrices() {}

  public static double[][] filled(int size, double value) {
    double[][] matrix = new double[size][size];
    for (double[] row : matrix) {
      Arrays.fill(row, value);
    }
    return matrix;
  }

  /** The identity times {@code value}. */
  public static double[][] diagonal(int size, double value) {
    return plusDiagonal(new double[size][size], value);
  }

  /** A copy with {@code value} added to the diagonal. */
  public static double[][] plusDiagonal(double[][] matrix, double value) {
    double[][] sum = new double[matrix.length][];
    for (int i = 0; i < sum.length; i++) {
      sum[i] = matrix[i].clone();
      sum[i][i] += value;
    }
    return sum;
  }

  public static double sum(double[] values) {
    double sum = 0;
    for (double value : values) {
      sum += value;
    }
    return sum;
  }

  public static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }

  /** The vector {@code a + factor * b}. */
  public static double[] add(double[] a, double factor, double[] b) {
    double[] sum = new double[a.length];
    for (int i = 0; i < a.length; i++) {
      sum[i] = a[i] + factor * b[i];
    }
    return sum;
  }

  /** The matrix {@code a + factor * b}. */
  public static double[][] add(double[][] a, double factor, double[][] b) {
    double[][] sum = new double[a.length][];
    for (int i = 0; i < sum.length; i++) {
      sum[i] = add(a[i], factor, b[i]);
    }
    return sum;
  }

  public static double[] scaled(double[] vector, double factor) {
    return add(new double[vector.length], factor, vector);
  }

  public static double[][] scaled(double[][] matrix, double factor) {
    double[][] result = new double[matrix.length][];
    Arrays.setAll(result, i -> scaled(matrix[i], factor));
    return result;
  }

  public static double[] times(double[][] matrix, double[] vector) {
    double[] product = new double[matrix.length];
    for (int i = 0; i < product.length; i++) {
      product[i] = dot(matrix[i], vector);
    }
    return product;
  }

  public static double[][] times(double[][] a, double[][] b) {
    return timesTransposed(a, transpose(b));
  }

  /** The product of {@code a} and the transpose of {@code b}. */
  public static double[][] timesTransposed(double[][] a, double[][] b) {
    double[][] product = new double[a.length][];
    for (int i = 0; i < a.length; i++) {
      product[i] = times(b, a[i]);
    }
    return product;
  }

  public static double[][] outer(double[] a, double[] b) {
    double[][] product = new double[a.length][];
    Arrays.setAll(product, i -> scaled(b, a[i]));
    return product;
  }

  /** A copy with each row and each column times its factor. */
  public static double[][] rescaled(double[][] matrix, double[] factors) {
    double[][] result = new double[matrix.length][matrix.length];
    for (int i = 0; i < result.length; i++) {
      for (int j = 0; j < result.length; j++) {
        result[i][j] = matrix[i][j] * (factors[i] * factors[j]);
      }
    }
    return result;
  }

  /** A covariance matrix scaled to a unit diagonal. */
  public static double[][] correlation(double[][] covariance) {
    double[] factors = new double[covariance.length];
    Arrays.setAll(factors, i -> 1 / Math.sqrt(covariance[i][i]));
    return rescaled(covariance, factors);
  }

  /** The rows one after another. */
  public static double[] flat(double[][] matrix) {
    return Arrays.stream(matrix).flatMapToDouble(Arrays::stream).toArray();
  }

  /** The reverse of {@link #flat}, for a square matrix. */
  public static double[][] square(double[] flat) {
    double[][] matrix = new double[(int) Math.round(Math.sqrt(flat.length))][];
    Arrays.setAll(
        matrix, i -> Arrays.copyOfRange(flat, i * matrix.length, (i + 1) * matrix.length));
    return matrix;
  }

  public static double[][] transpose(double[][] matrix) {
    double[][] result = new double[matrix.length == 0 ? 0 : matrix[0].length][matrix.length];
    for (int i = 0; i < matrix.length; i++) {
      for (int j = 0; j < result.length; j++) {
        result[j][i] = matrix[i][j];
      }
    }
    return result;
  }

  /** Replaces a square matrix by the mean of itself and its transpose. */
  public static double[][] symmetrise(double[][] matrix) {
    for (int i = 0; i < matrix.length; i++) {
      for (int j = 0; j < i; j++) {
        matrix[i][j] = 0.5 * (matrix[i][j] + matrix[j][i]);
        matrix[j][i] = matrix[i][j];
      }
    }
    return matrix;
  }

  /** Positions {@code from} up to, but not including, {@code to} of each row. */
  public static double[][] slice(double[][] rows, int from, int to) {
    double[][] part = new double[rows.length][];
    for (int i = 0; i < rows.length; i++) {
      part[i] = Arrays.copyOfRange(rows[i], from, to);
    }
    return part;
  }

  public static double maxAbs(double[] vector) {
    double largest = 0;
    for (double value : vector) {
      largest = Math.max(largest, Math.abs(value));
    }
    return largest;
  }

  public static double[] select(double[] vector, int[] indices) {
    double[] part = new double[indices.length];
    for (int i = 0; i < part.length; i++) {
      part[i] = vector[indices[i]];
    }
    return part;
  }

  public static double[][] select(double[][] matrix, int[] indices) {
    double[][] part = new double[indices.length][];
    for (int i = 0; i < part.length; i++) {
      part[i] = select(matrix[indices[i]], indices);
    }
    return part;
  }

  /** Writes {@code part} over the given rows and columns of {@code whole}, and returns that. */
  public static double[][] place(double[][] part, int[] indices, double[][] whole) {
    for (int i = 0; i < indices.length; i++) {
      for (int j = 0; j < indices.length; j++) {
        whole[indices[i]][indices[j]] = part[i][j];
      }
    }
    return whole;
  }

  /** A symmetric matrix with each eigenvalue replaced by its size, or by {@code floor} if more. */
  public static double[][] positiveDefinite(double[][] matrix, double floor) {
    int size = matrix.length;
    Optional<Cholesky> shifted = Cholesky.of(plusDiagonal(matrix, -floor));
    if (shifted.isPresent()) {
      return matrix;
    }
    if (!Arrays.stream(matrix).allMatch(row -> Double.isFinite(maxAbs(row)))) {
      return diagonal(size, 1);
    }
    EigenDecomposition eigen = eigenOf(matrix);
    double least = Math.max(floor, 1e-12 * maxAbs(eigen.getRealEigenvalues()));
    return rebuilt(eigen, value -> Math.max(least, Math.abs(value)));
  }

  /** A symmetric matrix with each eigenvalue replaced by a positive function of it. */
  public static double[][] withEigenvalues(double[][] matrix, DoubleUnaryOperator function) {
    return rebuilt(eigenOf(matrix), function);
  }

  private static EigenDecomposition eigenOf(double[][] matrix) {
    return new EigenDecomposition(new Array2DRowRealMatrix(symmetrise(plusDiagonal(matrix, 0))));
  }

  private static double[][] rebuilt(EigenDecomposition eigen, DoubleUnaryOperator function) {
    double[][] vectors = eigen.getV().getData();
    for (int j = 0; j < vectors.length; j++) {
      double root = Math.sqrt(function.applyAsDouble(eigen.getRealEigenvalue(j)));
      for (double[] row : vectors) {
        row[j] *= root;
      }
    }
    return timesTransposed(vectors, vectors);
  }

  /** The positions of the values, from that of the smallest to that of the largest. */
  public static int[] order(double[] values) {
    return IntStream.range(0, values.length)
        .boxed()
        .sorted(Comparator.comparingDouble(i -> values[i]))
        .mapToInt(Integer::intValue)
        .toArray();
  }

  /** A copy of {@code values} that is NaN wherever {@code original} is. */
  public static double[] withGapsOf(double[] original, double[] values) {
    return add(values, 0, original);
  }

  /** The best linear estimate of each variable, from those {@code values} that are not NaN. */
  public static double[] regression(double[] means, double[][] covariance, double[] values) {
    int[] given = IntStream.range(0, values.length).filter(i -> !Double.isNaN(values[i])).toArray();
    double[] pulls =
        Cholesky.ofCovariance(select(covariance, given))
            .solve(select(add(values, -1, means), given));
    double[] estimates = new double[values.length];
    Arrays.setAll(estimates, i -> means[i] + dot(select(covariance[i], given), pulls));
    return estimates;
  }

  /** A copy with zero in place of each NaN. */
  public static double[][] withoutNaN(double[][] matrix) {
    double[][] known = new double[matrix.length][];
    for (int i = 0; i < known.length; i++) {
      known[i] = matrix[i].clone();
      for (int j = 0; j < known[i].length; j++) {
        known[i][j] = Double.isNaN(known[i][j]) ? 0 : known[i][j];
      }
    }
    return known;
  }

  /** The product of {@code outer}, {@code inner} and the transpose of {@code outer}. */
  public static double[][] sandwich(double[][] outer, double[][] inner) {
    return symmetrise(timesTransposed(times(outer, inner), outer));
  }
}
