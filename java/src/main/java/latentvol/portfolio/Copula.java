package latentvol.portfolio;

import java.util.Arrays;
import java.util.List;
import latentvol.optim.Indices;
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
    private double[][] factor = {};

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
      Indices present = new Indices(day.length);
      for (int i = 0; i < day.length; i++) {
        present.addIf(!Double.isNaN(day[i]), i);
      }
      int[] known = present.toArray();
      int count = known.length;
      factor = factor.length == count ? factor : new double[count][count];
      double[] whitened = new double[count];
      for (int i = 0; i < count; i++) {
        double[] row = matrix[known[i]];
        whitened[i] = day[known[i]] * Math.sqrt(row[known[i]]);
        for (int j = 0; j <= i; j++) {
          factor[j][i] = row[known[j]];
        }
      }
      UpperFactor upper = new UpperFactor(factor);
      if (!upper.factorise()) {
        return Double.NaN;
      }
      upper.whiten(whitened);
      double logDeterminant = 0;
      for (int i = 0; i < count; i++) {
        logDeterminant += Math.log(factor[i][i] * factor[i][i] / matrix[known[i]][known[i]]);
      }
      return scale.logJointDensity(count, logDeterminant, Matrices.dot(whitened, whitened));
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
