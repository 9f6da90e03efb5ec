package latentvol.forecast;

/**
 * A quantile of a return, and the return's mean below it.
 *
 * @param shortfall minus infinity when the errors have no mean
 */
public record TailRisk(double valueAtRisk, double shortfall) {
  public static TailRisk of(Mixture mixture, double alpha) {
    double quantile = mixture.quantile(alpha);
    return new TailRisk(quantile, quantile - mixture.meanLossBelow(quantile) / alpha);
  }
}
