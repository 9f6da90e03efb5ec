package latentvol.dist;

import java.util.function.DoubleUnaryOperator;

/**
 * Integrals over the real line of a smooth function with one peak. Their error falls exponentially
 * with the step.
 */
final class Trapezoid {
  private Trapezoid() {}

  /**
   * The logarithm of the integral of exp(exponent). The nodes spread out from a point near the
   * peak.
   */
  static double logIntegral(DoubleUnaryOperator exponent, double peak, double step) {
    double top = exponent.applyAsDouble(peak);
    // Beyond this size the sum no longer shows in the exponent's digits.
    if (!(Math.abs(top) < 1e13)) {
      return top;
    }
    double sum = 1;
    for (int side = -1; side <= 1; side += 2) {
      double term = 1;
      double lastRatio = Double.POSITIVE_INFINITY;
      for (int n = 1; term > 1e-17 * sum; n++) {
        double ratio = Math.exp(exponent.applyAsDouble(peak + side * n * step) - top) / term;
        term *= ratio;
        sum += term;
        // A tail that has become geometric is summed at once, however slowly it falls.
        if (ratio < 1
            && term * Math.abs(ratio - lastRatio) < 1e-14 * sum * Math.pow(1 - ratio, 2)) {
          sum += term * ratio / (1 - ratio);
          break;
        }
        lastRatio = ratio;
      }
    }
    return top + Math.log(sum * step);
  }
}
