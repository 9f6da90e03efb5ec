package latentvol.portfolio;

import java.util.function.Supplier;
import latentvol.dist.Normal;
import latentvol.forecast.Distribution;

/**
 * An asset's return under a market, or a sum of assets with weights of one sign. Its lines nearly
 * all rise, and are tabulated only once more than a pseudo-residual is asked for.
 */
final class RisingSum implements Distribution {
  /** Within this normal score, the far ends of the lines weigh too little to matter. */
  private static final double MODERATE = 3;

  private final Supplier<Lines> few;
  private final Supplier<Lines> all;

  private LineSampledSum whole;

  /** {@code few} gives the lines that are enough for a moderate return. */
  RisingSum(Supplier<Lines> few, Supplier<Lines> all) {
    this.few = few;
    this.all = all;
  }

  private synchronized LineSampledSum whole() {
    if (whole == null) {
      whole = all.get().tabulate();
    }
    return whole;
  }

  @Override
  public double normalScore(double y) {
    double score = Normal.inverseLogCdf(Math.log(few.get().lowerTail(y)));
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
    return whole == null ? all.get().roughQuantile(score) : whole.roughQuantile(score);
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
