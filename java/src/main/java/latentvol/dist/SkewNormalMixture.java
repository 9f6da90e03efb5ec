package latentvol.dist;

import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.util.CombinatoricsUtils;

/**
 * A scale mixture of the skew normal, shifted to mean zero: X - E[X], where X = Z sqrt(W) for a
 * {@link SkewNormal} Z. Each function of it is an expectation over W.
 */
final class SkewNormalMixture implements ErrorDistribution {
  /** Arguments are clamped to this range, so that their squares neither underflow nor overflow. */
  private static final double TINY = 1e-100;

  private static final double HUGE = 1e100;

  private final NormalMixture symmetric;
  private final Mixing mixing;
  private final SkewNormal core;
  private final double mean;

  /**
   * A table of the skew normal's normal scores, which gives its tails without an integral. It needs
   * no lock: threads that race only build it twice.
   */
  private CubicTable scores;

  /** {@code mixing} is the distribution of the variance of {@code symmetric}. */
  SkewNormalMixture(NormalMixture symmetric, Mixing mixing, double slant) {
    this.symmetric = symmetric;
    this.mixing = mixing;
    this.core = new SkewNormal(slant);
    this.mean = core.moment(1) * symmetric.scaleMoment(1);
  }

  private double unshifted(double z) {
    return Math.copySign(Math.min(HUGE, Math.max(TINY, Math.abs(z + mean))), z + mean);
  }

  /**
   * The logarithm of E[W^power exp(log(x / sqrt W))], for a function that falls as the core's
   * density does.
   */
  private double logMean(double x, double power, DoubleUnaryOperator log) {
    return logMean(x, x * core.slant() < 0 ? core.stretch() : 1, power, log);
  }

  /**
   * The same, for a function that falls as the normal density at {@code stretch} times its
   * argument.
   */
  private double logMean(double x, double stretch, double power, DoubleUnaryOperator log) {
    return mixing.logExpectation(
        Math.abs(x) * stretch,
        logVariance -> power * logVariance + log.applyAsDouble(x * Math.exp(-0.5 * logVariance)));
  }

  @Override
  public double logDensity(double z) {
    return logMean(unshifted(z), -0.5, core::logDensity);
  }

  @Override
  public double logDensitySlope(double z) {
    return logDensitySlope(z, logDensity(z));
  }

  @Override
  public double logDensitySlope(double z, double logDensity) {
    double x = unshifted(z);
    double stretch = core.stretch();
    double bySlant = logMean(x, stretch, -1, y -> -0.5 * (stretch * y) * (stretch * y));
    return core.slant() / Math.PI * Math.exp(bySlant - logDensity)
        - x * Math.exp(logMean(x, -1.5, core::logDensity) - logDensity);
  }

  private double coreScore(double y) {
    if (symmetric instanceof Normal) {
      return core.normalScore(y);
    }
    if (scores == null) {
      scores = new CubicTable(core, Curve.NORMAL_SCORE, 1);
    }
    return scores.value(y);
  }

  /** The logarithm of the probability that X is beyond x, away from zero. */
  private double logOuterTail(double x) {
    return logMean(x, 0, y -> Normal.logCdf(-Math.signum(x) * coreScore(y)));
  }

  @Override
  public double logLowerTail(double z) {
    return logTail(z, -1);
  }

  @Override
  public double logUpperTail(double z) {
    return logTail(z, 1);
  }

  private double logTail(double z, int side) {
    double x = unshifted(z);
    return side * x > 0 ? logOuterTail(x) : LogSpace.complement(logOuterTail(x));
  }

  @Override
  public double normalScore(double z) {
    double x = unshifted(z);
    return -Math.signum(x) * Normal.inverseLogCdf(logOuterTail(x));
  }

  /** The mean is zero, so E[error; error &lt;= z] is minus E[error; error &gt; z]. */
  @Override
  public double lowerMean(double z) {
    double x = unshifted(z);
    double stretch = core.stretch();
    double bySlant =
        core.moment(1)
            * Math.exp(logMean(x, stretch, 0.5, y -> Normal.logCdf(-stretch * Math.abs(y))));
    return Math.signum(x) * (mean * Math.exp(logOuterTail(x)) - bySlant)
        - Math.exp(logMean(x, 0.5, core::logDensity));
  }

  @Override
  public double moment(int order) {
    if (order == 1 || !Double.isFinite(symmetric.scaleMoment(order))) {
      return symmetric.moment(order);
    }
    double sum = 0;
    for (int j = 0; j <= order; j++) {
      sum +=
          CombinatoricsUtils.binomialCoefficientDouble(order, j)
              * core.moment(j)
              * symmetric.scaleMoment(j)
              * Math.pow(-mean, order - j);
    }
    return sum;
  }

  @Override
  public double draw(RandomGenerator random) {
    return core.draw(random) * Math.sqrt(symmetric.drawVariance(random)) - mean;
  }

  @Override
  public TableLayout layout() {
    TableLayout layout = symmetric.layout();
    return layout.withFinest(layout.finest() * core.layout().finest()).around(-mean);
  }
}
