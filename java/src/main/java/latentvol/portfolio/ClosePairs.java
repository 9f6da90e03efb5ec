package latentvol.portfolio;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import latentvol.model.Series;
import latentvol.optim.Matrices;

/**
 * Finds the series that another nearly explains, such as a second class of a share or the next
 * maturity of a yield. Such a <em>follower</em> is modelled as its residual on its <em>leader</em>.
 * Their spread then has a volatility of its own. As the difference of two modelled series it would
 * take in every error in their variances and in their correlation.
 */
final class ClosePairs {
  /** From this correlation on, a hedge leaves under a fifth of a series' variance. */
  private static final double CLOSE = 0.9;

  /** A leader has returns on at least this share of its follower's days. */
  private static final double COVERED = 0.9;

  private ClosePairs() {}

  /**
   * Each series' leader, or -1. The closest pair is linked first, as in a maximum spanning tree, so
   * the yields of a curve form a chain. Each tree starts from its longest series.
   */
  static int[] leaders(double[][] returns) {
    int size = returns.length;
    double[][] closeness = closeness(returns);
    int[] leaders = new int[size];
    Arrays.fill(leaders, -1);
    double[] best = new double[size];
    Arrays.fill(best, CLOSE);
    boolean[] placed = new boolean[size];
    List<Integer> longestFirst =
        IntStream.range(0, size)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> -Matrices.sum(known(returns[i]))))
            .toList();
    for (int count = 0; count < size; count++) {
      int next = -1;
      for (int i : longestFirst) {
        next = !placed[i] && (next < 0 || best[i] > best[next]) ? i : next;
      }
      placed[next] = true;
      for (int i = 0; i < size; i++) {
        if (!placed[i] && closeness[next][i] > best[i]) {
          best[i] = closeness[next][i];
          leaders[i] = next;
        }
      }
    }
    return leaders;
  }

  private static double[] known(double[] returns) {
    return Arrays.stream(returns).map(y -> Double.isNaN(y) ? 0 : 1).toArray();
  }

  /** For each leader and follower, the size of their correlation, or zero if it cannot lead. */
  private static double[][] closeness(double[][] returns) {
    double[][] known = Arrays.stream(returns).map(ClosePairs::known).toArray(double[][]::new);
    double[][] centred = new double[returns.length][];
    double[][] squares = new double[returns.length][];
    for (int i = 0; i < returns.length; i++) {
      double mean = Series.mean(returns[i]);
      centred[i] = Arrays.stream(returns[i]).map(y -> Double.isNaN(y) ? 0 : y - mean).toArray();
      squares[i] = Arrays.stream(centred[i]).map(y -> y * y).toArray();
    }
    double[][] products = Matrices.timesTransposed(centred, centred);
    double[][] sharedSquares = Matrices.timesTransposed(squares, known);
    double[][] sharedDays = Matrices.timesTransposed(known, known);
    for (int i = 0; i < returns.length; i++) {
      for (int j = 0; j < returns.length; j++) {
        double sds = Math.sqrt(sharedSquares[i][j]) * Math.sqrt(sharedSquares[j][i]);
        boolean covers = sharedDays[i][j] >= COVERED * sharedDays[j][j];
        products[i][j] = covers ? Math.abs(products[i][j]) / sds : 0;
      }
    }
    return products;
  }
}
