package latentvol.kalman;

import java.util.function.Function;
import latentvol.optim.Curvature;
import latentvol.optim.Matrices;
import latentvol.optim.Maximum;

/** The covariance of sums of autocorrelated series, with Bartlett's weights (Newey and West). */
final class LongRunCovariance {
  private LongRunCovariance() {}

  /**
   * The weights are those of two overlapping windows, so moving sums give the result at a cost that
   * does not grow with the bandwidth.
   *
   * @param series each with mean zero
   */
  static double[][] of(double[][] series, int bandwidth) {
    int size = series.length;
    double[][] covariance = new double[size][size];
    double[] sums = new double[size];
    for (int t = 0; size > 0 && t < series[0].length + bandwidth; t++) {
      for (int i = 0; i < size; i++) {
        sums[i] +=
            (t < series[i].length ? series[i][t] : 0)
                - (t >= bandwidth ? series[i][t - bandwidth] : 0);
        for (int j = 0; j <= i; j++) {
          covariance[i][j] += sums[i] * sums[j] / bandwidth;
        }
      }
    }
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < i; j++) {
        covariance[j][i] = covariance[i][j];
      }
    }
    return covariance;
  }

  /**
   * Kalman innovations are only uncorrelated, not independent, so their scores have a short memory.
   */
  static int kalmanBandwidth(int days) {
    return (int) Math.ceil(Math.cbrt(days));
  }

  /** The sandwich covariance of a maximum, on the working scale. It keeps the inverse's NaN. */
  static double[][] sandwich(
      Maximum maximum, Function<double[], double[]> pointwise, int bandwidth, int threads) {
    double[][] bread = maximum.partialCovariance();
    if (bread.length == 0) {
      return bread;
    }
    double[][] scores = Curvature.scores(pointwise, maximum.ascent().point(), threads);
    double[][] covariance = Matrices.sandwich(Matrices.withoutNaN(bread), of(scores, bandwidth));
    return Matrices.add(covariance, 0, bread);
  }
}
