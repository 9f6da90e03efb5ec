package latentvol.regime;

import java.util.Arrays;
import java.util.stream.IntStream;
import latentvol.optim.Matrices;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.DecompositionSolver;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.stat.StatUtils;

/**
 * A stationary Markov chain on a few states.
 *
 * @param transition a row for each state that is left
 */
public record MarkovChain(double[][] transition) {
  static int size(int states) {
    return states * (states - 1);
  }

  /** The chain whose probabilities of switching stand row by row at the start of {@code values}. */
  static MarkovChain of(double[] values, int states) {
    double[][] transition = Matrices.diagonal(states, 1);
    int at = 0;
    for (int i = 0; i < states; i++) {
      for (int j = 0; j < states; j++) {
        if (j != i) {
          transition[i][j] = values[at];
          transition[i][i] -= values[at++];
        }
      }
      transition[i][i] = Math.max(0, transition[i][i]);
    }
    return new MarkovChain(transition);
  }

  /** The entries off the diagonal, row by row. */
  static double[] offDiagonal(double[][] matrix) {
    return IntStream.range(0, matrix.length)
        .boxed()
        .flatMapToDouble(
            i ->
                IntStream.range(0, matrix.length)
                    .filter(j -> j != i)
                    .mapToDouble(j -> matrix[i][j]))
        .toArray();
  }

  /** Values that stand in a block for each state, with old block {@code order[i]} in place i. */
  static double[] reorder(double[] values, int[] order, int block) {
    double[] result = values.clone();
    for (int i = 0; i < order.length; i++) {
      System.arraycopy(values, order[i] * block, result, i * block, block);
    }
    return result;
  }

  public int states() {
    return transition.length;
  }

  /** The inverse of I - transition + 1 1'. Its column sums are the stationary distribution. */
  private double[][] fundamental() {
    double[][] matrix =
        Matrices.plusDiagonal(Matrices.add(Matrices.filled(states(), 1), -1, transition), 1);
    DecompositionSolver solver =
        new LUDecomposition(new Array2DRowRealMatrix(matrix, false), 1e-14).getSolver();
    return solver.isNonSingular()
        ? solver.getInverse().getData()
        : Matrices.filled(states(), Double.NaN);
  }

  public double[] stationary() {
    return Arrays.stream(Matrices.transpose(fundamental()))
        .mapToDouble(column -> Math.max(0, StatUtils.sum(column)))
        .toArray();
  }

  /** The distribution a day later. */
  public double[] advance(double[] state) {
    double[] next = new double[state.length];
    for (int i = 0; i < state.length; i++) {
      for (int j = 0; j < state.length; j++) {
        next[j] += state[i] * transition[i][j];
      }
    }
    return next;
  }

  /**
   * The derivatives by the probabilities of switching, given those by each entry on its own and
   * those by the stationary distribution.
   */
  double[] score(double[][] byEntry, double[] byStationary) {
    double[] stationary = stationary();
    double[] through = Matrices.times(fundamental(), byStationary);
    double[][] total = new double[states()][];
    for (int i = 0; i < total.length; i++) {
      double[] row = Matrices.add(byEntry[i], stationary[i], through);
      double staying = row[i];
      total[i] = Arrays.stream(row).map(value -> value - staying).toArray();
    }
    return offDiagonal(total);
  }
}
