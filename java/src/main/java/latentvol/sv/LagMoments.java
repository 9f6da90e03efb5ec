package latentvol.sv;

import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import latentvol.model.Lags;
import latentvol.model.SimulatedPath;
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

  /**
   * Estimates from simulated paths how the lags move with the coming rest.
   *
   * @param gap gives how far a path's expected return lies above the mean of the rest
   */
  void measure(List<SimulatedPath> paths, ToDoubleFunction<SimulatedPath> gap) {
    double latest = 0;
    for (SimulatedPath path : paths) {
      double share = (gap.applyAsDouble(path) - Lags.effect(coefficients, path)) / paths.size();
      latest += (path.lag(0) - means[0]) * share;
      for (int k = 1; k < means.length; k++) {
        withRest[k] += (path.lag(k) - means[k]) * share;
      }
    }
    withRest[0] = latest;
  }
}
