package latentvol.dist;

import org.apache.commons.math3.random.RandomGenerator;

/**
 * Fernandez and Steel's skewed t, shifted to mean zero. Before the shift, its right half is a t
 * stretched by {@code skew} and its left half a t shrunk by it.
 */
final class SkewT implements ErrorDistribution {
  private final StudentT t;
  private final double skew;
  private final double leftMass;
  private final double rightMass;
  private final double mode;

  SkewT(double nu, double skew) {
    this.t = new StudentT(nu, 1);
    this.skew = skew;
    this.leftMass = 1 / (1 + skew * skew);
    this.rightMass = skew * skew * leftMass;
    this.mode = -unshiftedMoment(1);
  }

  /** The stretch of the half that holds z. */
  private double stretch(double z) {
    return z >= mode ? skew : 1 / skew;
  }

  private double toT(double z) {
    return (z - mode) / stretch(z);
  }

  @Override
  public double logDensity(double z) {
    return Math.log(2 * skew * leftMass) + t.logDensity(toT(z));
  }

  @Override
  public double logDensitySlope(double z) {
    return t.logDensitySlope(toT(z)) / stretch(z);
  }

  @Override
  public double logLowerTail(double z) {
    return z < mode
        ? Math.log(2 * leftMass) + t.logLowerTail(toT(z))
        : LogSpace.complement(logUpperTail(z));
  }

  @Override
  public double logUpperTail(double z) {
    return z >= mode
        ? Math.log(2 * rightMass) + t.logUpperTail(toT(z))
        : LogSpace.complement(logLowerTail(z));
  }

  /** The mean is zero, so E[error; error &lt;= z] is minus E[error; error &gt; z]. */
  @Override
  public double lowerMean(double z) {
    double tailPart = 2 * stretch(z) * t.lowerMean(toT(z));
    return z < mode
        ? leftMass * tailPart + mode * Math.exp(logLowerTail(z))
        : rightMass * tailPart - mode * Math.exp(logUpperTail(z));
  }

  private double unshiftedMoment(int order) {
    double[] absoluteNormal = {1, Math.sqrt(2 / Math.PI), 1, 2 * Math.sqrt(2 / Math.PI), 3};
    return absoluteNormal[order]
        * t.scaleMoment(order)
        * (rightMass * Math.pow(skew, order) + leftMass * Math.pow(-1 / skew, order));
  }

  @Override
  public double moment(int order) {
    if (order == 1 || !Double.isFinite(t.scaleMoment(order))) {
      return t.moment(order);
    }
    double sum = 0;
    double choose = 1;
    for (int j = 0; j <= order; j++) {
      sum += choose * unshiftedMoment(j) * Math.pow(mode, order - j);
      choose *= (order - j) / (j + 1.0);
    }
    return sum;
  }

  @Override
  public double draw(RandomGenerator random) {
    double size = Math.abs(t.draw(random));
    return mode + (random.nextDouble() < leftMass ? -size / skew : size * skew);
  }

  @Override
  public TableLayout layout() {
    return TableLayout.SYMMETRIC.withFinest(Math.min(skew, 1 / skew)).around(mode);
  }
}
