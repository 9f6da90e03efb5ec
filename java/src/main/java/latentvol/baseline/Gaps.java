package latentvol.baseline;

import java.util.Arrays;
import java.util.stream.IntStream;
import latentvol.optim.Matrices;
import org.apache.commons.math3.stat.regression.SimpleRegression;

/**
 * Stand-ins for the returns that a series lacks while it is halted, or before it is listed. Zeros
 * there would pass for calm days on which it had nothing to do with the others.
 *
 * <p>The series is regressed on one index of the others. A regression on each of them would have
 * more slopes than a baseline's short memory has days.
 */
final class Gaps {
  /** The longest run of missing days that counts as a holiday. A longer one is a halt. */
  private static final int LONGEST_HOLIDAY = 6;

  /** With fewer known days than this, a slope on the index would be mostly noise. */
  private static final int FEWEST_FOR_SLOPE = 10;

  private Gaps() {}

  /**
   * The weight that another series has in the index, given its standard deviation and its
   * correlation with the missing series. This weight is the best if the others are independent
   * noisy readings of the missing series, so a near copy dominates.
   */
  private static double indexWeight(double correlation, double sd) {
    double weight = correlation / Math.max(1e-6, 1 - correlation * correlation) / sd;
    return Double.isFinite(weight) ? weight : 0;
  }

  /**
   * The expected cross products of a day's returns, given those that are not NaN. The result is
   * positive semidefinite.
   *
   * @param covariance that of the returns before the day
   * @param gaps the missing series that get a stand-in. Any others count as zero
   */
  static double[][] expectedProducts(double[] day, double[][] covariance, int[] gaps) {
    double[] known = Arrays.stream(day).map(y -> Double.isNaN(y) ? 0 : y).toArray();
    double[] filled = known.clone();
    double[][] residualLoadings = new double[gaps.length][];
    for (int k = 0; k < gaps.length; k++) {
      double[] slopes = slopes(gaps[k], day, covariance);
      filled[gaps[k]] = Matrices.dot(slopes, known);
      residualLoadings[k] = Matrices.scaled(slopes, -1);
      residualLoadings[k][gaps[k]] = 1;
    }
    double[][] products = Matrices.outer(filled, filled);
    for (int k = 0; k < gaps.length; k++) {
      double[] withResidual = Matrices.times(covariance, residualLoadings[k]);
      for (int j = 0; j < gaps.length; j++) {
        products[gaps[k]][gaps[j]] += Matrices.dot(residualLoadings[j], withResidual);
      }
    }
    return products;
  }

  /** The slopes of a missing series on those that the day has, by way of their index. */
  private static double[] slopes(int missing, double[] day, double[][] covariance) {
    double ownSd = Math.sqrt(covariance[missing][missing]);
    double[] weights = new double[day.length];
    for (int s = 0; s < day.length; s++) {
      double sd = Math.sqrt(covariance[s][s]);
      weights[s] = Double.isNaN(day[s]) ? 0 : indexWeight(covariance[missing][s] / sd / ownSd, sd);
    }
    double[] withIndex = Matrices.times(covariance, weights);
    double variance = Matrices.dot(weights, withIndex);
    return Matrices.scaled(weights, variance > 0 ? withIndex[missing] / variance : 0);
  }

  /**
   * Past days without gaps. A holiday counts as zero, since its move is in the next return. In a
   * longer gap a series follows the index, with the residuals of its own known days added in turn.
   */
  static double[][] filled(double[][] days) {
    double[][] filled = Matrices.withoutNaN(days);
    if (Arrays.deepEquals(days, filled)) {
      return filled;
    }
    double[][] columns = Matrices.transpose(days);
    int[][] gaps = Arrays.stream(columns).map(Gaps::longGaps).toArray(int[][]::new);
    int[] whole = IntStream.range(0, gaps.length).filter(s -> gaps[s].length == 0).toArray();
    for (int s = 0; s < gaps.length; s++) {
      if (gaps[s].length > 0 && gaps[s].length < days.length) {
        fill(filled, s, gaps[s], knownDays(columns[s]), whole);
      }
    }
    return filled;
  }

  private static int[] knownDays(double[] returns) {
    return IntStream.range(0, returns.length).filter(t -> !Double.isNaN(returns[t])).toArray();
  }

  /** The days of every run of missing returns that is too long for a holiday. */
  private static int[] longGaps(double[] returns) {
    IntStream.Builder days = IntStream.builder();
    int start = 0;
    for (int t = 0; t <= returns.length; t++) {
      if (t == returns.length || !Double.isNaN(returns[t])) {
        if (t - start > LONGEST_HOLIDAY) {
          IntStream.range(start, t).forEach(days);
        }
        start = t + 1;
      }
    }
    return days.build().toArray();
  }

  private static void fill(double[][] days, int series, int[] gap, int[] known, int[] others) {
    double[] weights = new double[days[0].length];
    double ownSd = rootMeanSquare(days, known, series);
    for (int s : others) {
      double sd = rootMeanSquare(days, known, s);
      weights[s] = indexWeight(meanProduct(days, known, series, s) / sd / ownSd, sd);
    }
    double[] index = Matrices.times(days, weights);
    SimpleRegression regression = new SimpleRegression(false);
    Arrays.stream(known).forEach(t -> regression.addData(index[t], days[t][series]));
    boolean sloped = known.length >= FEWEST_FOR_SLOPE && Double.isFinite(regression.getSlope());
    double slope = sloped ? regression.getSlope() : 0;
    for (int k = 0; k < gap.length; k++) {
      int donor = known[k % known.length];
      double residual = days[donor][series] - slope * index[donor];
      days[gap[k]][series] = slope * index[gap[k]] + residual;
    }
  }

  private static double meanProduct(double[][] days, int[] known, int one, int other) {
    double sum = 0;
    for (int t : known) {
      sum += days[t][one] * days[t][other];
    }
    return sum / known.length;
  }

  private static double rootMeanSquare(double[][] days, int[] known, int series) {
    return Math.sqrt(meanProduct(days, known, series, series));
  }
}
