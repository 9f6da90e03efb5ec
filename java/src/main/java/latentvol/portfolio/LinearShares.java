package latentvol.portfolio;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.DoubleUnaryOperator;

/**
 * For one margin, the share of its standard deviation that is linear in its copula variable. If its
 * log-variance is normal, as with two components, that share depends only on the log-variance's own
 * spread, and smoothly. So it is interpolated, and a day's covariance needs none of its quantiles.
 * Safe on several threads.
 */
final class LinearShares {
  /** The step between the variances of the table. With it, a share errs by about 1e-6. */
  private static final double STEP = 0.01;

  private final Map<Integer, Double> known = new ConcurrentHashMap<>();

  /** {@code exact} gives the share for any variance of the log-variance. */
  double at(double variance, DoubleUnaryOperator exact) {
    int below = Math.max(1, (int) (variance / STEP));
    double left = known.computeIfAbsent(below, node -> exact.applyAsDouble(node * STEP));
    double right = known.computeIfAbsent(below + 1, node -> exact.applyAsDouble(node * STEP));
    return left + (variance / STEP - below) * (right - left);
  }
}
