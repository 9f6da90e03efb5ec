package latentvol.dist;

import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.special.Gamma;

/**
 * The slash distribution: a normal whose precision is Beta(nu, 1). With I(a) the integral of u^(a -
 * 1) exp(-u z^2 / 2) over (0, 1), its density is nu I(nu + 1/2) / sqrt(2 pi).
 */
record Slash(double nu) implements NormalMixture {
  /** The logarithm of I(a): a lower incomplete gamma function, scaled so as not to underflow. */
  private static double logIntegral(double a, double z) {
    double x = 0.5 * z * z;
    if (x < a + 1) {
      double term = 1 / a;
      double sum = term;
      for (double n = 1; term > 1e-17 * sum; n++) {
        term *= x / (a + n);
        sum += term;
      }
      return Math.log(sum) - x;
    }
    double complete = Gamma.logGamma(a) - a * (2 * Math.log(Math.abs(z)) + Normal.LOG_HALF);
    boolean negligibleRest = x > a + 45 + 10 * Math.sqrt(a);
    return negligibleRest ? complete : complete + Math.log(1 - Gamma.regularizedGammaQ(a, x));
  }

  @Override
  public double logDensity(double z) {
    return Math.log(nu) - Normal.LOG_ROOT_TWO_PI + logIntegral(nu + 0.5, z);
  }

  @Override
  public double logDensitySlope(double z) {
    return -z * Math.exp(logIntegral(nu + 1.5, z) - logIntegral(nu + 0.5, z));
  }

  @Override
  public double logTail(double z) {
    return LogSpace.sum(Normal.logCdf(-z), Math.log(0.5 * z / nu) + logDensity(z));
  }

  @Override
  public double lowerMean(double z) {
    return nu <= 0.5
        ? Double.NEGATIVE_INFINITY
        : -nu * Math.exp(logIntegral(nu - 0.5, z) - Normal.LOG_ROOT_TWO_PI);
  }

  @Override
  public double scaleMoment(int order) {
    return 2 * nu > order ? nu / (nu - 0.5 * order) : Double.POSITIVE_INFINITY;
  }

  @Override
  public double drawVariance(RandomGenerator random) {
    return Math.pow(1 - random.nextDouble(), -1 / nu);
  }
}
