package latentvol.dist;

import org.apache.commons.math3.distribution.GammaDistribution;
import org.apache.commons.math3.random.RandomGenerator;

/** A scale mixture of normals: Z sqrt(W), for a standard normal Z and a positive W. */
interface NormalMixture extends ErrorDistribution {
  /** The logarithm of P(error &gt; z), for z &gt; 0. */
  double logTail(double z);

  /** E[W^(order / 2)], or infinity. */
  double scaleMoment(int order);

  double drawVariance(RandomGenerator random);

  @Override
  default double logUpperTail(double z) {
    if (z == 0) {
      return Normal.LOG_HALF;
    }
    return z > 0 ? logTail(z) : LogSpace.complement(logTail(-z));
  }

  @Override
  default double logLowerTail(double z) {
    return logUpperTail(-z);
  }

  @Override
  default double normalScore(double z) {
    return -Math.signum(z) * Normal.inverseLogCdf(logUpperTail(Math.abs(z)));
  }

  @Override
  default double moment(int order) {
    double scale = scaleMoment(order);
    if (order % 2 == 1) {
      return Double.isFinite(scale) ? 0 : Double.NaN;
    }
    return (order - 1) * scale;
  }

  @Override
  default double draw(RandomGenerator random) {
    return random.nextGaussian() * Math.sqrt(drawVariance(random));
  }

  /** A gamma variate with mean one. */
  static double drawGamma(double shape, RandomGenerator random) {
    return new GammaDistribution(random, shape, 1 / shape).sample();
  }
}
