package latentvol.forecast;

import latentvol.filter.StateDistribution;
import latentvol.model.SvModel;

/**
 * All that a forecast needs from the past.
 *
 * @param state the log-variance of the first day to forecast
 * @param lag the last return, or zero if it is missing
 */
public record Origin(SvModel model, StateDistribution state, double lag) {
  /** The mean of the terms of a return that involve the volatility. */
  static double volatilityMean(SvModel model, StateDistribution state) {
    double errorMean = model.errors().moment(1);
    return (model.beta2() == 0 ? 0 : model.beta2() * state.expMoment(1))
        + (errorMean == 0 ? 0 : errorMean * state.expMoment(0.5));
  }

  /** The variance of those terms. */
  static double volatilityVariance(SvModel model, StateDistribution state) {
    double square = model.errors().moment(2) * state.expMoment(1);
    if (Double.isInfinite(square)) {
      return square;
    }
    double premium = model.beta2();
    if (premium != 0) {
      square +=
          premium
              * (premium * state.expMoment(2)
                  + 2 * model.errors().moment(1) * state.expMoment(1.5));
    }
    return square - Math.pow(volatilityMean(model, state), 2);
  }
}
