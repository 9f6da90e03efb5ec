package latentvol.regime;

import latentvol.estimate.Fit.Status;
import latentvol.estimate.StandardErrors;

/**
 * A Markov chain on one series of zeros and ones. Its values are the probabilities of a one after
 * each history of {@code order} days, read as a binary number with the oldest day first.
 */
public record ObservedChain(int order) {
  private static final double LEAST = 1 / (1 + Math.exp(RegimeSpace.LARGEST_LOGIT));

  /** A logit that makes an outcome certain to double precision. */
  private static final double CERTAIN = 700;

  /** As a regime model, whose state is the history and shows the day's value without error. */
  public RegimeModel at(double[] values) {
    int states = 1 << order;
    double[][] transition = new double[states][states];
    double[] logits = new double[states];
    for (int history = 0; history < states; history++) {
      transition[history][2 * history % states] = 1 - values[history];
      transition[history][2 * history % states + 1] = values[history];
      logits[history] = history % 2 == 1 ? CERTAIN : -CERTAIN;
    }
    return new RegimeModel(new MarkovChain(transition), new BernoulliEmissions(states, 1, logits));
  }

  /** Conditional maximum likelihood, from the days whose history is known. */
  public RegimeSearch.Result fit(double[] series) {
    int states = 1 << order;
    double[][] counts = new double[states][2];
    for (int t = order; t < series.length; t++) {
      double history = 0;
      for (int lag = order; lag > 0; lag--) {
        history = 2 * history + series[t - lag];
      }
      if (!Double.isNaN(history + series[t])) {
        counts[(int) history][(int) series[t]]++;
      }
    }
    double[] values = new double[states];
    StandardErrors errors = StandardErrors.allFixed(states);
    for (int i = 0; i < states; i++) {
      double days = counts[i][0] + counts[i][1];
      values[i] = days == 0 ? 0.5 : Math.min(1 - LEAST, Math.max(LEAST, counts[i][1] / days));
      Status limit = counts[i][1] == 0 ? Status.LOWER : Status.UPPER;
      errors.statuses()[i] =
          days == 0 ? Status.FLAT : counts[i][0] * counts[i][1] == 0 ? limit : Status.ESTIMATED;
      for (int j = 0; j <= i; j++) {
        if (errors.statuses()[i] == Status.ESTIMATED && errors.statuses()[j] == Status.ESTIMATED) {
          errors.covariance()[i][j] = i == j ? values[i] * (1 - values[i]) / days : 0;
          errors.covariance()[j][i] = errors.covariance()[i][j];
        }
      }
    }
    return new RegimeSearch.Result(values, errors, true);
  }
}
