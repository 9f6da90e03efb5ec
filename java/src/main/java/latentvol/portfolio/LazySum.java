package latentvol.portfolio;

import java.util.function.Supplier;
import latentvol.dist.Normal;
import latentvol.forecast.Distribution;

/**
 * A sum of components, whose lines are drawn only when they are first needed. If they nearly all
 * rise, as for one asset under a market or for weights of one sign, a pseudo-residual needs no
 * table.
 */
final class LazySum implements Distribution {
  /** Within this normal score, the far ends of the lines weigh too little to matter. */
  private static final double MODERATE = 3;

  private final Supplier<Lines> few;
  private final Supplier<Lines> all;

  private final boolean rising;
  private Lines lines;
  private LineSampledSum whole;

  /**
   * {@code few} gives the lines that are enough for a moderate return. If it is null, all serve.
   */
  LazySum(Supplier<Lines> few, Supplier<Lines> all, boolean rising) {
    this.few = few;
    this.all = all;
    this.rising = rising;
  }

  private synchronized Lines lines() {
    if (lines == null) {
      lines = all.get();
    }
    return lines;
  }

  private synchronized LineSampledSum whole() {
    if (whole == null) {
      whole = lines().tabulate();
    }
    return whole;
  }

  @Override
  public double normalScore(double y) {
    if (!rising) {
      return whole().normalScore(y);
    }
    double score = Normal.inverseLogCdf(Math.log((few == null ? lines() : few.get()).lowerTail(y)));
    return Math.abs(score) < MODERATE ? score : whole().normalScore(y);
  }

  @Override
  public double logDensity(double y) {
    return whole().logDensity(y);
  }

  @Override
  public double tail(double y, boolean lower) {
    return whole().tail(y, lower);
  }

  @Override
  public synchronized double roughQuantile(double score) {
    return whole == null && rising ? lines().roughQuantile(score) : whole().roughQuantile(score);
  }

  @Override
  public double quantile(double probability, boolean lower) {
    return whole().quantile(probability, lower);
  }

  @Override
  public double meanExcess(double y, boolean lower) {
    return whole().meanExcess(y, lower);
  }

  @Override
  public Sampled sampled(double y, boolean lower) {
    return whole().sampled(y, lower);
  }
}
