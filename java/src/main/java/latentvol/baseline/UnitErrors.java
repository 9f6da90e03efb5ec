package latentvol.baseline;

import java.util.function.DoubleUnaryOperator;
import latentvol.dist.ErrorDistribution;
import latentvol.optim.Matrices;
import org.apache.commons.math3.random.RandomGenerator;

/**
 * An error distribution divided by its standard deviation, {@code spread}. The families in use all
 * have a mean of zero.
 */
public record UnitErrors(ErrorDistribution raw, double spread, double logSpread) {
  /**
   * Where an error moves a log-variance that is forecast or simulated, it counts as at most this
   * many standard deviations. Under t errors the variance of any later day would otherwise be
   * infinite. About three days in a thousand lie beyond it.
   */
  static final double LARGEST_SHOCK = 4;

  // The trapezoid rule in log |z|, which converges fast even for heavy tails.
  private static final double STEP = 0.1;
  private static final int FIRST_NODE = -120;
  private static final int LAST_NODE = 300;

  static UnitErrors of(ErrorDistribution raw) {
    double spread = Math.sqrt(raw.variance());
    return new UnitErrors(raw, spread, Math.log(spread));
  }

  static double limited(double z) {
    return Math.max(-LARGEST_SHOCK, Math.min(LARGEST_SHOCK, z));
  }

  double logDensity(double z) {
    return raw.logDensity(z * spread) + logSpread;
  }

  double logDensitySlope(double z) {
    return spread * raw.logDensitySlope(z * spread);
  }

  double draw(RandomGenerator random) {
    return raw.draw(random) / spread;
  }

  double kurtosis() {
    return raw.moment(4) / Math.pow(spread, 4);
  }

  /** The mean of |z|^power over the rises, and over the falls, with the other side as zero. */
  double[] sideMoments(double power) {
    double[] sides = new double[2];
    for (int node = FIRST_NODE; node <= LAST_NODE; node++) {
      double size = Math.exp(node * STEP);
      sides[0] += STEP * Math.exp((power + 1) * node * STEP + logDensity(size));
      sides[1] += STEP * Math.exp((power + 1) * node * STEP + logDensity(-size));
    }
    // Very heavy tails reach beyond the last node. The second and fourth moments are known exactly,
    // so the two sides are rescaled to add up to those.
    double total = power == 2 ? 1 : power == 4 ? kurtosis() : Matrices.sum(sides);
    return Matrices.scaled(sides, total / Matrices.sum(sides));
  }

  /** The mean of a function of the {@link #limited} error, by Simpson's rule. */
  double meanOfLimited(DoubleUnaryOperator function) {
    int cells = 400;
    double width = 2 * LARGEST_SHOCK / cells;
    double sum =
        Math.exp(raw.logLowerTail(-LARGEST_SHOCK * spread)) * function.applyAsDouble(-LARGEST_SHOCK)
            + Math.exp(raw.logUpperTail(LARGEST_SHOCK * spread))
                * function.applyAsDouble(LARGEST_SHOCK);
    for (int i = 0; i <= cells; i++) {
      double z = i * width - LARGEST_SHOCK;
      double weight = i == 0 || i == cells ? 1 : 2 + 2 * (i % 2);
      sum += weight * width / 3 * Math.exp(logDensity(z)) * function.applyAsDouble(z);
    }
    return sum;
  }
}
