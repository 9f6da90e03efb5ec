package latentvol.sv;

import java.util.Arrays;
import latentvol.forecast.Moments;
import latentvol.model.Component;
import latentvol.model.Lags;
import latentvol.model.PairState;
import latentvol.model.SvModel;
import latentvol.optim.Matrices;
import latentvol.task.Cancellation;
import latentvol.task.EngineException;
import org.apache.commons.math3.analysis.UnivariateFunction;

/**
 * The stationary moments of returns with two components, without simulation. A return less its
 * constant is a weighted sum of past u, with u = beta2 exp(g) + exp(g / 2) error. A product of such
 * u is lognormal but for its errors, which leverage ties to the later days' g. So each moment is a
 * short series of closed forms.
 */
final class PairMoments {
  /** Products whose lags weigh less than this are left out. */
  private static final double NEGLIGIBLE = 1e-7;

  /** Beyond this size of beta1, the fourth moments would take millions of terms each. */
  private static final double LARGEST_LAG = 0.5;

  private final SvModel model;
  private final PairState limit;

  /** The weight of each past u, the latest first. */
  private final double[] responses;

  /** E[error^j] when the error's normal score has a mean other than zero. */
  private final UnivariateFunction[] powers;

  private PairMoments(SvModel model, int order) {
    this.model = model;
    this.limit = PairState.stationary(model);
    this.responses = Lags.responses(model.lagCoefficients(), NEGLIGIBLE, 2000);
    this.powers = ErrorPowers.givenShift(model, order);
  }

  /**
   * As {@link ImpliedMoments#of}. If {@code lags} is zero, only the mean and the variance are
   * computed.
   */
  static Moments of(SvModel model, double drift, int lags) {
    double[] autocorrelations = new double[lags];
    Arrays.fill(autocorrelations, Double.NaN);
    int order = Math.min(lags == 0 ? 2 : 4, ImpliedMoments.finiteOrder(model));
    if (order == 4 && Math.abs(model.beta1()) > LARGEST_LAG) {
      throw new EngineException(
          "With two components, the moments are computed only for a `beta1` between -0.5 and 0.5. Take them from a long `simulate()`.");
    }
    PairMoments terms = new PairMoments(model, order);
    double constant = drift / (1 - Matrices.sum(model.lagCoefficients()));
    double[] raw = {1, Double.NaN, Double.POSITIVE_INFINITY, Double.NaN, Double.POSITIVE_INFINITY};
    for (int k = 1; k <= (order == 3 ? 2 : order); k++) {
      raw[k] = terms.product(constant, new int[k]);
    }
    if (order < 4) {
      return ImpliedMoments.withoutFourth(raw, order, autocorrelations);
    }
    Arrays.setAll(
        autocorrelations,
        i ->
            (terms.product(constant, new int[] {0, 0, -1 - i, -1 - i}) - raw[2] * raw[2])
                / (raw[4] - raw[2] * raw[2]));
    return Moments.of(raw, autocorrelations);
  }

  /** The mean of the product of the returns of these days. */
  private double product(double constant, int[] days) {
    Cancellation.check();
    int longestLag = responses.length - 1;
    return expand(constant, days, 0, longestLag, new int[days.length], new double[days.length]);
  }

  /**
   * Sums over the terms of each return from {@code k} on. A term has a day, and a power of exp(g):
   * one for the variance in the mean, a half for the error, and zero for the constant.
   */
  private double expand(
      double constant, int[] days, int k, int lagsLeft, int[] at, double[] power) {
    if (k == days.length) {
      return closedForm(at, power);
    }
    power[k] = 0;
    double sum = constant == 0 ? 0 : constant * expand(constant, days, k + 1, lagsLeft, at, power);
    for (int lag = 0; lag <= lagsLeft; lag++) {
      at[k] = days[k] - lag;
      power[k] = 0.5;
      double term = expand(constant, days, k + 1, lagsLeft - lag, at, power);
      power[k] = 1;
      term +=
          model.beta2() == 0
              ? 0
              : model.beta2() * expand(constant, days, k + 1, lagsLeft - lag, at, power);
      sum += responses[lag] * term;
    }
    return sum;
  }

  /**
   * Weighing by exp(sum of power g) shifts each earlier day's normal score by its covariance with
   * that sum.
   */
  private double closedForm(int[] at, double[] power) {
    Component fast = model.fast();
    Component slow = model.slow();
    double exponent = 0;
    double factor = 1;
    for (int i = 0; i < at.length && factor != 0; i++) {
      exponent += power[i] * model.mu();
      double shift = 0;
      int errors = 0;
      boolean first = true;
      for (int j = 0; power[i] > 0 && j < at.length; j++) {
        int gap = Math.abs(at[j] - at[i]);
        exponent +=
            0.5
                * power[i]
                * power[j]
                * (Math.pow(fast.phi(), gap) * (limit.fastVariance() + limit.covariance())
                    + Math.pow(slow.phi(), gap) * (limit.slowVariance() + limit.covariance()));
        if (at[j] > at[i]) {
          shift +=
              power[j]
                  * (fast.slope() * Math.pow(fast.phi(), gap - 1)
                      + slow.slope() * Math.pow(slow.phi(), gap - 1));
        } else if (gap == 0 && power[j] == 0.5) {
          errors++;
          first &= j >= i;
        }
      }
      if (power[i] == 0.5 && first) {
        factor *= shift == 0 ? model.errors().moment(errors) : powers[errors].value(shift);
      }
    }
    return factor * Math.exp(exponent);
  }
}
