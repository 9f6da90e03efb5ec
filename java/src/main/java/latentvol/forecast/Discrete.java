package latentvol.forecast;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import latentvol.dist.Normal;
import latentvol.filter.StateDistribution;
import latentvol.optim.Matrices;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;

/** A distribution on a few values, or on simulated ones. */
public final class Discrete implements Distribution {
  private final double[] values;
  private final double[] weights;

  private Kind kind = Kind.EXACT;

  private enum Kind {
    EXACT,
    /** Past values of something continuous, whose density they do not give. */
    EMPIRICAL,
    /**
     * Simulated values, of which a quantile is the mean of those near it. On the same paths, a
     * small change to a portfolio then changes it by its own mean, and not by its value on a single
     * path.
     */
    SMOOTHED
  }

  /**
   * A smoothed quantile covers this share of its tail to either side. That biases it by about 0.1%.
   */
  private static final double SMOOTHING = 0.15;

  /**
   * With at least this many values, of which most differ, they are a sample of something
   * continuous.
   */
  private static final int MANY = 100;

  private static Discrete equal(double[] sample, Kind kind) {
    double[] weights = new double[sample.length];
    Arrays.fill(weights, 1.0 / sample.length);
    Discrete distribution = new Discrete(sample, weights);
    distribution.kind = kind;
    return distribution;
  }

  /** The empirical distribution of past returns. */
  public static Discrete empirical(double[] sample) {
    return equal(sample, Kind.EMPIRICAL);
  }

  static Discrete smoothed(double[] sample) {
    return equal(sample, Kind.SMOOTHED);
  }

  /** A forecast with this distribution and its moments. */
  Forecast forecast(boolean sampled) {
    double mean = mean(x -> x);
    double variance = mean(x -> (x - mean) * (x - mean));
    return new Forecast(mean, variance, Math.log(variance), this, sampled);
  }

  Discrete plus(double shift) {
    Discrete moved = new Discrete(Arrays.stream(values).map(x -> x + shift).toArray(), weights);
    moved.kind = kind;
    return moved;
  }

  /** The mixture of several. */
  static Discrete merged(List<Discrete> parts, double[] shares) {
    double[][] weights = new double[shares.length][];
    Arrays.setAll(weights, k -> Matrices.scaled(parts.get(k).weights, shares[k]));
    Discrete whole =
        new Discrete(
            MathArrays.concatenate(
                parts.stream().map(part -> part.values).toArray(double[][]::new)),
            MathArrays.concatenate(weights));
    whole.kind = Collections.max(parts.stream().map(part -> part.kind).toList());
    return whole;
  }

  public Discrete(double[] unsorted, double[] weights) {
    this.values = unsorted.clone();
    this.weights = weights.clone();
    if (StatUtils.min(weights) == StatUtils.max(weights)) {
      Arrays.sort(values);
    } else {
      MathArrays.sortInPlace(values, this.weights);
    }
  }

  private double mean(DoubleUnaryOperator function) {
    double sum = 0;
    for (int i = 0; i < values.length; i++) {
      sum += weights[i] * function.applyAsDouble(values[i]);
    }
    return sum;
  }

  /** The density of a continuous sample is that of the nearest values to either side. */
  @Override
  public double logDensity(double y) {
    if (kind == Kind.EMPIRICAL) {
      return Double.NaN;
    }
    if (values.length < MANY || 2 * Arrays.stream(values).distinct().count() < values.length) {
      return Math.log(mean(x -> x == y ? 1 : 0));
    }
    double share = tail(y, true);
    double reach =
        Math.max(
            2.0 / values.length, 0.5 * Math.min(share, 1 - share) * Math.pow(values.length, -0.2));
    double from = Math.min(y, pick(share - reach));
    double to = Math.max(y, pick(share + reach));
    return Math.log((tail(to, true) - tail(from, true)) / (to - from));
  }

  @Override
  public double tail(double y, boolean lower) {
    return mean(x -> (x <= y) == lower ? 1 : 0);
  }

  @Override
  public double quantile(double probability, boolean lower) {
    double share = lower ? probability : 1 - probability;
    double reach = kind == Kind.SMOOTHED ? SMOOTHING * Math.min(share, 1 - share) : 0;
    if (reach == 0) {
      return pick(share);
    }
    double sum = 0;
    double below = 0;
    for (int i = 0; i < values.length && below < share + reach; i++) {
      sum +=
          values[i]
              * Math.max(
                  0, Math.min(below + weights[i], share + reach) - Math.max(below, share - reach));
      below += weights[i];
    }
    return sum / (2 * reach);
  }

  private double pick(double share) {
    return values[StateDistribution.pick(weights, weights.length, share - 1e-13)];
  }

  /**
   * The distribution function jumps at each value, so the score is that of the middle of the jump.
   * A value beyond the whole sample is scored as if it were one more member of it.
   */
  @Override
  public double normalScore(double y) {
    if (y < values[0] || y > values[values.length - 1]) {
      return Math.signum(values[0] - y) * Normal.inverseLogCdf(Math.log(0.5 / (values.length + 1)));
    }
    return Normal.inverseLogCdf(Math.log(mean(x -> 0.5 * (1 + Math.signum(y - x)))));
  }

  @Override
  public double meanExcess(double y, boolean lower) {
    return mean(x -> Math.max(0, lower ? y - x : x - y));
  }

  @Override
  public double roughQuantile(double score) {
    return quantile(Normal.cdf(score), true);
  }

  /**
   * The density is the slope between the quantiles that lie a binomial standard error to either
   * side.
   */
  @Override
  public Sampled sampled(double y, boolean lower) {
    double share = tail(y, true);
    double error = Math.sqrt(share * Math.max(0, 1 - share) / values.length);
    double excess = meanExcess(y, lower);
    return new Sampled(
        lower ? share : 1 - share,
        error == 0 ? 0 : 2 * error / (pick(share + error) - pick(share - error)),
        excess,
        error,
        Math.sqrt(
            mean(x -> Math.pow(Math.max(0, lower ? y - x : x - y) - excess, 2))
                / (values.length - 1.0)));
  }
}
