package latentvol.model;

import java.util.Arrays;
import latentvol.optim.Matrices;

/**
 * A series as one model sees it.
 *
 * @param response the returns, NaN on each day that the likelihood does not score
 * @param design one array for each linear term of the mean
 */
public record Observations(ModelSpec spec, Series series, double[] response, double[][] design) {
  /** Prepares a series. For each of its lags, a model conditions on one first return, unscored. */
  public static Observations of(ModelSpec spec, Series series) {
    double[] response = series.returns().clone();
    int conditioned = 0;
    for (int t = 0; conditioned < spec.mean().lags() && t < response.length; t++) {
      if (!Double.isNaN(response[t])) {
        response[t] = Double.NaN;
        conditioned++;
      }
    }
    return new Observations(spec, series, response, spec.mean().design(series));
  }

  /** Days {@code from} up to, but not including, {@code to}, each as it stands in the whole. */
  public Observations slice(int from, int to) {
    return new Observations(
        spec,
        series.slice(from, to),
        Arrays.copyOfRange(response, from, to),
        Matrices.slice(design, from, to));
  }

  public int length() {
    return response.length;
  }

  /** The number of days that the likelihood scores. */
  public int count() {
    int count = 0;
    for (double value : response) {
      count += Double.isNaN(value) ? 0 : 1;
    }
    return count;
  }

  /** Each return less the linear part of its mean. */
  public double[] residuals(double[] values) {
    return addTerms(response.clone(), values, -1, true);
  }

  /** The part of each day's mean that depends on neither the lags nor the volatility. */
  public double[] drifts(double[] values) {
    return addTerms(new double[length()], values, 1, false);
  }

  private double[] addTerms(double[] sums, double[] values, int sign, boolean withLags) {
    MeanEquation mean = spec.mean();
    for (int k = 0; k < design.length; k++) {
      boolean wanted = withLags || k < mean.firstLagIndex() || k >= mean.inMeanIndex();
      double coefficient = wanted ? sign * values[mean.linearIndex(k)] : 0;
      double[] column = design[k];
      for (int t = 0; t < sums.length; t++) {
        sums[t] += coefficient * column[t];
      }
    }
    return sums;
  }

  /** What each day adds to h to make its log-variance. */
  public double[] offsets(double[] values) {
    double[] offsets = new double[length()];
    for (int k = 0; k < spec.parts().size(); k++) {
      spec.parts().get(k).addOffsets(spec.own(k, values), series, offsets);
    }
    return offsets;
  }

  /** These observations with only the days whose flag equals {@code kept} scored. */
  public Observations keeping(boolean[] flags, boolean kept) {
    double[] part = new double[response.length];
    Arrays.setAll(part, t -> flags[t] == kept ? response[t] : Double.NaN);
    return new Observations(spec, series, part, design);
  }
}
