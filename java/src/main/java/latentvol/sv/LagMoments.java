package latentvol.sv;

import java.util.Arrays;
import latentvol.model.Lags;
import latentvol.optim.Matrices;

/**
 * The means and covariances of the past returns in a mean equation, while a forecast moves over
 * days that it has not seen. A return is their effect plus a <em>rest</em>, which has the constant,
 * the variance in the mean and the error.
 */
final class LagMoments {
  private final double[] coefficients;
  private final double[] means;

  /** Null while every lag is known. */
  private double[][] covariance;

  /** The covariance of each lag with the coming rest, which runs through the volatility. */
  private final double[] withRest;

  LagMoments(double[] coefficients, double[] known) {
    this.coefficients = coefficients;
    this.means = known;
    this.withRest = new double[known.length];
  }

  double[] means() {
    return means;
  }

  boolean matter() {
    return Matrices.maxAbs(coefficients) > 0;
  }

  double effectOf(double[] lags) {
    return Lags.effect(coefficients, lags);
  }

  /** The variance of the coming return, given that of its rest. */
  double variance(double ofRest) {
    if (covariance == null || !Double.isFinite(ofRest)) {
      return ofRest;
    }
    return ofRest + effectOf(withReturn()) + effectOf(withRest);
  }

  /** The covariance of each lag with the coming return. */
  private double[] withReturn() {
    double[] sums = withRest.clone();
    for (int k = 0; covariance != null && k < sums.length; k++) {
      sums[k] += effectOf(covariance[k]);
    }
    return sums;
  }

  /** Moves on over a return that is not seen, and has this mean and variance. */
  void skip(double mean, double variance) {
    double[] shared = withReturn();
    double[][] next = new double[means.length][means.length];
    next[0][0] = variance;
    for (int k = 1; k < means.length; k++) {
      next[0][k] = shared[k - 1];
      next[k][0] = shared[k - 1];
      if (covariance != null) {
        System.arraycopy(covariance[k - 1], 0, next[k], 1, means.length - 1);
      }
    }
    covariance = next;
    Lags.push(means, mean);
    Arrays.fill(withRest, 0);
  }

  /** Counts a simulated path, on which the mean of the rest lies {@code gap} above its own mean. */
  void addPath(double[] lags, double gap, double probability) {
    for (int k = 0; k < lags.length; k++) {
      withRest[k] += (lags[k] - means[k]) * gap * probability;
    }
  }
}
