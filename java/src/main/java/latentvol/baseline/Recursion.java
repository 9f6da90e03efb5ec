package latentvol.baseline;

import latentvol.dist.Normal;
import org.apache.commons.math3.random.RandomGenerator;

/**
 * A variance that follows from the days before it, as it stands before one day. It can carry its
 * derivatives by the model's parameters along, which makes the likelihood's gradient exact.
 */
public abstract class Recursion {
  /** The derivatives of the coming day's log standard deviation. Empty unless they are carried. */
  final double[] logSdSlopes;

  /** The gradient of the log-likelihood so far. {@link #advance} adds the measure's part. */
  final double[] gradient;

  /** {@code slopes} is the number of parameters, or zero to carry no derivatives. */
  Recursion(int slopes) {
    this.logSdSlopes = new double[slopes];
    this.gradient = new double[slopes];
  }

  /** The coming day's standard deviation. */
  abstract double sd();

  /**
   * Takes in a day, and returns the log-density of its log measure, or zero. What is missing is
   * NaN, and its expected value takes its place.
   */
  abstract double advance(double value, double logMeasure);

  /** The numbers from which {@link Equation.Bound#resume} carries on with this recursion. */
  abstract double[] state();

  /** The mean of the coming day's measure, or NaN. */
  double expectedMeasure() {
    return Double.NaN;
  }

  /** Takes in a simulated return, and returns the measure that it has drawn with it, or NaN. */
  double simulate(double value, RandomGenerator random) {
    advance(value, Double.NaN);
    return Double.NaN;
  }

  /**
   * The normal log-density of a log measure that lies {@code gap} above its mean. It adds to the
   * gradient, given the derivatives of that mean and the position of the noise's parameter.
   */
  final double measureDensity(double gap, double noise, double[] meanSlopes, int noiseIndex) {
    double u = gap / noise;
    for (int k = 0; k < gradient.length; k++) {
      gradient[k] += (u * meanSlopes[k] + (k == noiseIndex ? u * u - 1 : 0)) / noise;
    }
    return Normal.STANDARD.logDensity(u) - Math.log(noise);
  }
}
