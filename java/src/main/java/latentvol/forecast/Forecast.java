package latentvol.forecast;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import latentvol.optim.Matrices;

/**
 * The forecast of one series, or of one weighted sum of them, on one day.
 *
 * @param mean NaN if the errors have none
 * @param variance infinite if the errors have none
 * @param logVariance what is reported as the volatility, exp(logVariance / 2)
 * @param sampled whether the distribution rests on random draws, of paths or of parameters
 * @param measure the mean of the day's realized measure, or NaN if the model has none
 */
public record Forecast(
    double mean,
    double variance,
    double logVariance,
    Distribution distribution,
    boolean sampled,
    double measure) {
  /** A return that is surely zero. */
  public static final Forecast NO_RISK =
      new Forecast(
          0, 0, Double.NEGATIVE_INFINITY, new Discrete(new double[1], new double[] {1}), false);

  public Forecast(
      double mean,
      double variance,
      double logVariance,
      Distribution distribution,
      boolean sampled) {
    this(mean, variance, logVariance, distribution, sampled, Double.NaN);
  }

  public Forecast withMeasure(double expected) {
    return new Forecast(mean, variance, logVariance, distribution, sampled, expected);
  }

  /** The forecast of this value plus a constant. */
  public Forecast plus(double shift) {
    if (shift == 0) {
      return this;
    }
    Distribution moved =
        distribution instanceof Discrete few
            ? few.plus(shift)
            : new Rescaled(distribution, 1, shift);
    return new Forecast(mean + shift, variance, logVariance, moved, sampled, measure);
  }

  /** The forecast of this value times a positive factor. */
  public Forecast times(double factor) {
    return factor == 1
        ? this
        : new Forecast(
            factor * mean,
            factor * factor * variance,
            logVariance + 2 * Math.log(factor),
            new Rescaled(distribution, factor, 0),
            sampled);
  }

  public static Forecast of(double mean, double variance, double logVariance, Distribution exact) {
    return new Forecast(mean, variance, logVariance, exact, false);
  }

  /**
   * A weighted sum of series with these means and covariances. Its volatility is its standard
   * deviation.
   */
  public static Forecast ofSum(
      double[] weights,
      double[] means,
      double[][] covariance,
      Distribution distribution,
      boolean sampled) {
    int[] held = IntStream.range(0, weights.length).filter(i -> weights[i] != 0).toArray();
    double[] own = Matrices.select(weights, held);
    double variance = Matrices.dot(own, Matrices.times(Matrices.select(covariance, held), own));
    return new Forecast(
        Matrices.dot(own, Matrices.select(means, held)),
        variance,
        Math.log(variance),
        distribution,
        sampled);
  }

  /**
   * The mixture of some forecasts. Different models scale their errors differently, so the
   * volatility of their mixture is its standard deviation. Its measure is that of the members that
   * have one.
   */
  public static Forecast pool(List<Forecast> each, MixtureWeights weights) {
    if (each.size() == 1 || each.stream().allMatch(member -> member.variance == 0)) {
      return each.get(0);
    }
    double[] means = weights.winsorised(each.stream().mapToDouble(Forecast::mean).toArray());
    double mean = weights.mean(means);
    double between = weights.mean(Arrays.stream(means).map(m -> (m - mean) * (m - mean)).toArray());
    double within =
        weights.mean(weights.winsorised(each.stream().mapToDouble(Forecast::variance).toArray()));
    double variance = within + (Double.isNaN(mean) ? 0 : between);
    return new Forecast(
        mean,
        variance,
        weights.areSampled() || Double.isInfinite(variance)
            ? weights.mean(each.stream().mapToDouble(Forecast::logVariance).toArray())
            : Math.log(variance),
        each.stream().allMatch(member -> member.distribution instanceof Discrete)
            ? Discrete.merged(
                each.stream().map(member -> (Discrete) member.distribution).toList(),
                weights.weights())
            : new Mixture(each, weights),
        weights.areSampled() || each.stream().anyMatch(Forecast::sampled),
        weights.meanOfKnown(
            weights.winsorised(each.stream().mapToDouble(Forecast::measure).toArray())));
  }
}
