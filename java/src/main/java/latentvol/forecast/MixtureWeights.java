package latentvol.forecast;

import java.util.Arrays;
import latentvol.dist.LogSpace;
import latentvol.filter.StateDistribution;
import latentvol.optim.Matrices;
import org.apache.commons.math3.random.RandomGenerator;

/**
 * How the members of a mixture count in an average.
 *
 * @param weights they sum to one
 * @param groups for draws from a posterior, numbered from zero: draws in different groups are as
 *     good as independent. Empty for members that were chosen, and not sampled
 */
public record MixtureWeights(double[] weights, int[] groups) {
  /** A point estimate. */
  public static final MixtureWeights SINGLE = new MixtureWeights(new double[] {1}, new int[0]);

  /** Fewer draws than this cannot show which of them are wild. */
  private static final int FEW = 20;

  private static final double TAIL = 0.05;

  /**
   * A value is wild if it lies beyond the tail's quantile by more than this many times that
   * quantile's distance from the median.
   */
  private static final double FENCE = 4;

  public boolean areSampled() {
    return groups.length > 0;
  }

  public int size() {
    return weights.length;
  }

  /** A draw without weight does not count, whatever its value. */
  public double mean(double[] values) {
    double sum = 0;
    for (int i = 0; i < values.length; i++) {
      sum += weights[i] == 0 ? 0 : weights[i] * values[i];
    }
    return sum;
  }

  /** The mean over the members whose value is not NaN. It is NaN if there are none. */
  double meanOfKnown(double[] values) {
    return mean(Matrices.withoutNaN(new double[][] {values})[0])
        / mean(Arrays.stream(values).map(value -> Double.isNaN(value) ? 0 : 1).toArray());
  }

  /** A member, picked by its weight. */
  public int pick(RandomGenerator random) {
    return StateDistribution.pick(weights, weights.length, random.nextDouble());
  }

  /** The logarithm of the mean of exponentials. */
  double logMean(double[] logs) {
    double[] terms = new double[logs.length];
    Arrays.setAll(terms, i -> Math.log(weights[i]) + logs[i]);
    return LogSpace.sum(terms);
  }

  /** Bayes' rule, given each draw's log-likelihood of new data. */
  MixtureWeights updated(double[] logLikelihoods) {
    double total = logMean(logLikelihoods);
    double[] next = new double[weights.length];
    Arrays.setAll(next, i -> Math.exp(Math.log(weights[i]) + logLikelihoods[i] - total));
    return new MixtureWeights(next, groups);
  }

  /** The Monte Carlo error of {@link #mean}. */
  public double meanError(double[] values) {
    double mean = mean(values);
    double[] sums = new double[Arrays.stream(groups).max().orElse(0) + 1];
    for (int i = 0; i < values.length; i++) {
      sums[groups[i]] += weights[i] * (values[i] - mean);
    }
    return Math.sqrt(Matrices.dot(sums, sums) * sums.length / (sums.length - 1));
  }

  /**
   * The values, with wild ones drawn in to a fence. A diffuse prior leaves a little mass where a
   * moment is huge or does not exist, and without this the draws that happen to land there would
   * decide it. If more than 5% are infinite or NaN, none is changed.
   */
  public double[] winsorised(double[] values) {
    if (values.length < FEW || !areSampled()) {
      return values;
    }
    int[] order = Matrices.order(values);
    return fenced(
        values,
        quantile(values, order, TAIL),
        quantile(values, order, 0.5),
        quantile(values, order, 1 - TAIL));
  }

  /** The mean of the {@link #winsorised} values of draws that have equal weights. */
  public static double winsorisedMean(double[] values) {
    double[] sorted = values.clone();
    Arrays.sort(sorted);
    int last = sorted.length - 1;
    int tail = (int) (TAIL * last);
    return Matrices.sum(
            sorted.length < FEW
                ? sorted
                : fenced(sorted, sorted[tail], sorted[last / 2], sorted[last - tail]))
        / sorted.length;
  }

  private static double[] fenced(double[] values, double low, double median, double high) {
    double floor = low - FENCE * (median - low);
    double ceiling = high + FENCE * (high - median);
    return Double.isFinite(ceiling - floor)
        ? Arrays.stream(values)
            .map(x -> Double.isNaN(x) ? median : Math.max(floor, Math.min(ceiling, x)))
            .toArray()
        : values;
  }

  private double quantile(double[] values, int[] order, double share) {
    int position = 0;
    for (double sum = weights[order[0]]; sum < share && position < order.length - 1; ) {
      sum += weights[order[++position]];
    }
    return values[order[position]];
  }
}
