package latentvol.portfolio;

import java.util.Arrays;
import java.util.List;
import latentvol.grid.Kernel;
import latentvol.optim.Matrices;
import latentvol.optim.Parameter;
import latentvol.task.Cancellation;

/**
 * A t copula whose correlation moves. With x the copula's variables and z = x sqrt((df - 2) / df),
 *
 * <pre>Q[t+1] = (1 - a - b) S + a z[t] z[t]' + b Q[t],   R[t] = Q[t] scaled to a unit diagonal.
 * </pre>
 */
public final class Copula {
  private final double reaction;
  private final double memory;
  private final double[][] target;
  final CopulaScale scale;

  /** {@code values} are a, b and df. */
  public Copula(double[] values, double[][] target) {
    this(values[0], values[1], new CopulaScale(values[2]), target);
  }

  Copula(double reaction, double memory, CopulaScale scale, double[][] target) {
    this.reaction = reaction;
    this.memory = memory;
    this.scale = scale;
    this.target = target;
  }

  public static List<Parameter> parameters() {
    return List.of(
        Parameter.probability("a").searched(1e-5, 0.3),
        Parameter.probability("b").searched(0.01, 0.9999),
        Parameter.above("df", 2, 2.2, 500));
  }

  public double[] values() {
    return new double[] {reaction, memory, scale.df()};
  }

  public double[][] target() {
    return target;
  }

  Recursion from(double[][] matrix) {
    return new Recursion(matrix);
  }

  /** The matrix Q as the days pass. Only its lower triangle is kept up to date. */
  final class Recursion {
    private final double[][] matrix;
    private final Imputer imputer = new Imputer(target);
    private double[][] factor;

    private Recursion(double[][] start) {
      this.matrix = Matrices.plusDiagonal(start, 0);
    }

    double[][] matrix() {
      double[][] whole = Matrices.plusDiagonal(matrix, 0);
      for (int i = 0; i < whole.length; i++) {
        for (int j = 0; j < i; j++) {
          whole[j][i] = whole[i][j];
        }
      }
      return whole;
    }

    double[][] correlation() {
      int size = matrix.length;
      double[] factors = new double[size];
      Arrays.setAll(factors, i -> 1 / Math.sqrt(matrix[i][i]));
      double[][] whole = new double[size][size];
      for (int i = 0; i < size; i++) {
        for (int j = 0; j <= i; j++) {
          whole[i][j] = matrix[i][j] * (factors[i] * factors[j]);
          whole[j][i] = whole[i][j];
        }
      }
      return whole;
    }

    /**
     * The joint log-density of the day's variables that are not missing. The copula's is this less
     * their own.
     */
    double logJointDensity(double[] day) {
      int size = day.length;
      factor = factor == null ? new double[size][size] : factor;
      int[] known = new int[size];
      double[] whitened = new double[size];
      double[] inverses = new double[size];
      double logDeterminant = 0;
      double product = 1;
      int count = 0;
      // Cholesky's factor of Q, a row at a time, and the solution with it.
      for (int i = 0; i < size; i++) {
        if (Double.isNaN(day[i])) {
          continue;
        }
        double[] row = factor[count];
        fillRow(matrix[i], known, inverses, count);
        double rest = matrix[i][i] - Kernel.PLAIN.dot(row, row, count);
        inverses[count] = 1 / Math.sqrt(rest);
        whitened[count] =
            (day[i] * Math.sqrt(matrix[i][i]) - Kernel.PLAIN.dot(row, whitened, count))
                * inverses[count];
        known[count++] = i;
        product *= rest / matrix[i][i];
        if (product < 1e-200) {
          logDeterminant += Math.log(product);
          product = 1;
        }
      }
      return scale.logJointDensity(
          count, logDeterminant + Math.log(product), Kernel.PLAIN.dot(whitened, whitened, count));
    }

    /** Fills a row of the Cholesky factor, four entries at a time so that their sums overlap. */
    private void fillRow(double[] source, int[] known, double[] inverses, int count) {
      double[] row = factor[count];
      int k = 0;
      for (; k + 4 <= count; k += 4) {
        double[] first = factor[k];
        double[] second = factor[k + 1];
        double[] third = factor[k + 2];
        double[] fourth = factor[k + 3];
        double a = source[known[k]];
        double b = source[known[k + 1]];
        double c = source[known[k + 2]];
        double d = source[known[k + 3]];
        for (int j = 0; j < k; j++) {
          a -= row[j] * first[j];
          b -= row[j] * second[j];
          c -= row[j] * third[j];
          d -= row[j] * fourth[j];
        }
        a *= inverses[k];
        b = (b - a * second[k]) * inverses[k + 1];
        c = (c - a * third[k] - b * third[k + 1]) * inverses[k + 2];
        row[k] = a;
        row[k + 1] = b;
        row[k + 2] = c;
        row[k + 3] = (d - a * fourth[k] - b * fourth[k + 1] - c * fourth[k + 2]) * inverses[k + 3];
      }
      for (; k < count; k++) {
        row[k] = (source[known[k]] - Kernel.PLAIN.dot(row, factor[k], k)) * inverses[k];
      }
    }

    void update(double[] day) {
      if (reaction > 0) {
        pull(memory);
        imputer.addProduct(Matrices.scaled(day, scale.standardiser()), reaction, matrix);
      }
    }

    /** Moves on with the day's product at its expected value. */
    void skip() {
      pull(reaction + memory);
    }

    private void pull(double kept) {
      double share = 1 - reaction - memory;
      for (int i = 0; i < matrix.length; i++) {
        double[] row = matrix[i];
        double[] goal = target[i];
        for (int j = 0; j <= i; j++) {
          row[j] = kept * row[j] + share * goal[j];
        }
      }
    }

    /**
     * Each day's joint log-density. With {@code parts} above one, only every such day's from number
     * {@code part} on.
     */
    double[] run(double[][] days, int part, int parts) {
      double[] terms = new double[days.length];
      for (int t = 0; t < days.length; t++) {
        Cancellation.check();
        terms[t] = t % parts == part ? logJointDensity(days[t]) : 0;
        update(days[t]);
      }
      return terms;
    }
  }
}
