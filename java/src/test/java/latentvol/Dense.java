package latentvol;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.special.Gamma;

/** Textbook matrix formulas on Commons Math, which share no code with the engine's. */
public final class Dense {
  private Dense() {}

  public static RealMatrix matrix(double[][] entries) {
    return MatrixUtils.createRealMatrix(entries);
  }

  public static RealMatrix outer(double[] x) {
    return MatrixUtils.createColumnRealMatrix(x).multiply(MatrixUtils.createRowRealMatrix(x));
  }

  public static RealMatrix inverse(RealMatrix matrix) {
    return new LUDecomposition(matrix).getSolver().getInverse();
  }

  /** The product x' A x. */
  public static double quadratic(RealMatrix matrix, double[] x) {
    return MatrixUtils.createRealVector(x)
        .dotProduct(MatrixUtils.createRealVector(matrix.operate(x)));
  }

  public static double logDeterminant(RealMatrix matrix) {
    return Math.log(Math.abs(new LUDecomposition(matrix).getDeterminant()));
  }

  public static RealMatrix correlation(RealMatrix covariance) {
    RealMatrix result = covariance.copy();
    for (int i = 0; i < result.getRowDimension(); i++) {
      for (int j = 0; j < result.getRowDimension(); j++) {
        result.multiplyEntry(
            i, j, 1 / Math.sqrt(covariance.getEntry(i, i) * covariance.getEntry(j, j)));
      }
    }
    return result;
  }

  /** A covariance matrix whose entries all differ, so that a wrong index shows. */
  public static double[][] covariance(int size) {
    double[][] entries = new double[size][size];
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < size; j++) {
        double common = (0.7 + 0.13 * i) * (0.7 + 0.13 * j);
        entries[i][j] =
            common + 0.3 * Math.pow(-0.5, Math.abs(i - j)) + (i == j ? 0.7 - 0.02 * i : 0);
      }
    }
    return entries;
  }

  /** Normal draws with this covariance, a row each. */
  public static double[][] normalRows(double[][] covariance, int count, Random random) {
    RealMatrix root = new CholeskyDecomposition(matrix(covariance), 1e-12, 1e-12).getL();
    double[][] rows = new double[count][covariance.length];
    for (int t = 0; t < count; t++) {
      Arrays.setAll(rows[t], i -> random.nextGaussian());
      rows[t] = root.operate(rows[t]);
    }
    return rows;
  }

  /** The log-density of a multivariate t distribution that is centred on zero. */
  public static double logT(double[] x, RealMatrix scatter, double df) {
    double half = 0.5 * (df + x.length);
    return Gamma.logGamma(half)
        - Gamma.logGamma(0.5 * df)
        - 0.5 * x.length * Math.log(df * Math.PI)
        - 0.5 * logDeterminant(scatter)
        - half * Math.log1p(quadratic(inverse(scatter), x) / df);
  }

  /** By central differences, with a row for each output. */
  public static RealMatrix jacobian(UnaryOperator<double[]> function, double[] point) {
    double step = 1e-5;
    RealMatrix jacobian = MatrixUtils.createRealMatrix(function.apply(point).length, point.length);
    for (int k = 0; k < point.length; k++) {
      double[] up = point.clone();
      double[] down = point.clone();
      up[k] += step;
      down[k] -= step;
      double[] high = function.apply(up);
      double[] low = function.apply(down);
      for (int i = 0; i < high.length; i++) {
        jacobian.setEntry(i, k, (high[i] - low[i]) / (2 * step));
      }
    }
    return jacobian;
  }

  /** The positions of the values that are not NaN. */
  public static int[] known(double[] values) {
    return IntStream.range(0, values.length).filter(i -> !Double.isNaN(values[i])).toArray();
  }

  /** The slopes of every variable, a row each, in its regression on the known ones. */
  public static RealMatrix regression(RealMatrix covariance, int[] known) {
    int[] all = IntStream.range(0, covariance.getRowDimension()).toArray();
    return covariance
        .getSubMatrix(all, known)
        .multiply(inverse(covariance.getSubMatrix(known, known)));
  }

  /** The covariance of that regression's fitted values. */
  public static RealMatrix explained(RealMatrix covariance, int[] known) {
    RealMatrix slopes = regression(covariance, known);
    return slopes.multiply(covariance.getSubMatrix(known, known)).multiply(slopes.transpose());
  }

  /** A normal vector's mean, given its values that are not NaN. */
  public static double[] conditionalMean(RealMatrix covariance, double[] values) {
    return regression(covariance, known(values)).operate(withoutGaps(values));
  }

  /** The mean of its outer product, given the same. */
  public static RealMatrix conditionalProduct(RealMatrix covariance, double[] values) {
    return outer(conditionalMean(covariance, values))
        .add(covariance)
        .subtract(explained(covariance, known(values)));
  }

  public static double[] withoutGaps(double[] values) {
    return Arrays.stream(values).filter(value -> !Double.isNaN(value)).toArray();
  }

  public static void assertMatrix(RealMatrix expected, double[][] actual, double tolerance) {
    assertEquals(expected.getRowDimension(), actual.length);
    for (int i = 0; i < actual.length; i++) {
      assertArrayEquals(expected.getRow(i), actual[i], tolerance, "row " + i);
    }
  }
}
