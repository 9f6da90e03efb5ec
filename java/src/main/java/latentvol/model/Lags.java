package latentvol.model;

import java.util.Arrays;
import latentvol.optim.Matrices;

/** Arithmetic on the past returns in a mean equation. They are kept with the latest first. */
public final class Lags {
  private Lags() {}

  /** What they add to the mean. A coefficient of zero ignores even a lag that has no value. */
  public static double effect(double[] coefficients, double[] lags) {
    double sum = 0;
    for (int k = 0; k < coefficients.length; k++) {
      sum += coefficients[k] == 0 ? 0 : coefficients[k] * lags[k];
    }
    return sum;
  }

  /** The same on a simulated path. */
  public static double effect(double[] coefficients, SimulatedPath path) {
    double sum =
        coefficients.length == 0 || coefficients[0] == 0 ? 0 : coefficients[0] * path.lag(0);
    for (int k = 1; k < coefficients.length; k++) {
      sum += coefficients[k] == 0 ? 0 : coefficients[k] * path.lag(k);
    }
    return sum;
  }

  /** Puts a new value first, and drops the oldest. */
  public static void push(double[] lags, double value) {
    if (lags.length > 0) {
      System.arraycopy(lags, 0, lags, 1, lags.length - 1);
      lags[0] = value;
    }
  }

  /**
   * Whether shocks die out. They do if every partial autocorrelation is below one in size. Those
   * come from the Durbin-Levinson recursion, run backwards.
   */
  public static boolean areStationary(double[] coefficients) {
    double[] own = coefficients;
    for (int order = own.length; order > 0; order--) {
      double partial = own[order - 1];
      if (!(Math.abs(partial) < 1)) {
        return false;
      }
      double[] lower = new double[order - 1];
      for (int k = 0; k < lower.length; k++) {
        lower[k] = (own[k] + partial * own[order - 2 - k]) / (1 - partial * partial);
      }
      own = lower;
    }
    return true;
  }

  /**
   * The effect of a shock on its own day and on later ones, until it has fallen below {@code
   * negligible} for good or has reached {@code most} days.
   */
  public static double[] responses(double[] coefficients, double negligible, int most) {
    double[] responses = new double[most + 1];
    double[] recent = new double[coefficients.length];
    responses[0] = 1;
    int last = 0;
    for (int day = 1; day <= most; day++) {
      push(recent, responses[day - 1]);
      if (Matrices.maxAbs(recent) < negligible) {
        break;
      }
      responses[day] = effect(coefficients, recent);
      last = Math.abs(responses[day]) < negligible ? last : day;
    }
    return Arrays.copyOf(responses, last + 1);
  }
}
