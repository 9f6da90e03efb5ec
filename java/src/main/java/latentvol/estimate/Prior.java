package latentvol.estimate;

import latentvol.dist.LogSpace;
import latentvol.dist.Normal;
import latentvol.optim.Parameter;
import org.apache.commons.math3.special.Beta;
import org.apache.commons.math3.special.Gamma;

/**
 * The prior of one parameter, as a density on its working scale.
 *
 * @param a the mean, or the first shape
 * @param b the standard deviation, the second shape, the rate or the scale
 * @param power for the gamma kinds, the power of the parameter that has the distribution
 * @param lower where its range begins, if that is above the parameter's own lower end
 */
public record Prior(Kind kind, double a, double b, double power, double lower) {
  /**
   * A typical prior is normal within this many standard deviations. Beyond them its density falls
   * only as the ninth power of the distance, so that data which clearly disagree with it have their
   * way.
   */
  static final double KNEE = 3;

  private static final double TYPICAL_LOG_AREA =
      Math.log(
          1
              - 2 * Normal.cdf(-KNEE)
              + 2 * Math.exp(Normal.STANDARD.logDensity(KNEE)) * KNEE / (KNEE * KNEE - 1));

  public Prior(Kind kind, double a, double b, double power) {
    this(kind, a, b, power, Double.NEGATIVE_INFINITY);
  }

  public static Prior typical(double mean, double sd) {
    return new Prior(Kind.TYPICAL, mean, sd, 1);
  }

  Prior above(double least) {
    return new Prior(kind, a, b, power, least);
  }

  /**
   * A normal and a typical prior are for the working value. A beta is for the range, rescaled to
   * run from 0 to 1. The gamma kinds are for a power of the distance from the range's lower end.
   */
  public enum Kind {
    NORMAL,
    TYPICAL,
    BETA,
    GAMMA,
    INVERSE_GAMMA
  }

  /**
   * This prior, which is given in the natural units of an unbounded parameter, on that parameter's
   * working scale.
   */
  public Prior inUnitsOf(Parameter parameter) {
    return new Prior(kind, parameter.toWorking(a), b / parameter.unit(), power, lower);
  }

  public double logDensity(double w) {
    return switch (kind) {
      case NORMAL -> Normal.STANDARD.logDensity((w - a) / b) - Math.log(b);
      case TYPICAL -> {
        double z = Math.abs(w - a) / b;
        yield Normal.STANDARD.logDensity(Math.min(z, KNEE))
            - KNEE * KNEE * Math.log(Math.max(1, z / KNEE))
            - Math.log(b)
            - TYPICAL_LOG_AREA;
      }
      case BETA -> a * w - (a + b) * LogSpace.sum(0, w) - Beta.logBeta(a, b);
      case GAMMA -> logGammaDensity(power * w);
      case INVERSE_GAMMA -> logGammaDensity(-power * w);
    };
  }

  private double logGammaDensity(double logValue) {
    return a * (Math.log(b) + logValue)
        - b * Math.exp(logValue)
        - Gamma.logGamma(a)
        + Math.log(power);
  }

  public double slope(double w) {
    return switch (kind) {
      case NORMAL -> (a - w) / (b * b);
      case TYPICAL -> (a - w) / Math.max(b * b, Math.pow((a - w) / KNEE, 2));
      case BETA -> a - (a + b) / (1 + Math.exp(-w));
      case GAMMA -> power * (a - b * Math.exp(power * w));
      case INVERSE_GAMMA -> -power * (a - b * Math.exp(-power * w));
    };
  }
}
