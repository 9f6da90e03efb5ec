package latentvol.validate;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import latentvol.dist.ErrorDistribution;
import latentvol.dist.Families;
import latentvol.optim.Matrices;
import latentvol.task.RandomStreams;
import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.stat.descriptive.rank.Percentile;

/**
 * The exceptions of a long record of right forecasts, whose stretches stand for backtests under the
 * null hypothesis. The seed is fixed, so a p-value is the same in every run.
 *
 * <p>One-day exceptions are independent under any right model. Those of overlapping spans come in
 * runs, whose length depends a little on the returns' tails. Here the days are independent draws
 * from a t distribution, which lies between normal returns and those of a clustered market.
 */
public record RightForecasts(Exceptions exceptions, int rows) {
  private static final double TAIL_INDEX = 6;

  /** Resampling this many draws is as good as drawing afresh, and far quicker. */
  private static final int DISTINCT_DAYS = 1 << 16;

  /** The red zone starts at a probability of 1 in 10,000, so its count needs many stretches. */
  private static final int COUNTED = 50_000;

  /** The series and periods of one backtest share their records, so the last few are kept. */
  private static final int KEPT = 4;

  private static final Map<List<Number>, RightForecasts> RECENT = new LinkedHashMap<>();

  /**
   * A record for backtests of so many rows. It holds 2,000 such backtests end to end if that is
   * cheap, and else 200. Memory limits it to about a million exceptions, or ten million overlapping
   * rows.
   */
  public static synchronized RightForecasts of(double alpha, int horizon, int length) {
    double wanted =
        Math.max(200.0 * length, horizon == 1 ? Math.min(2000.0 * length, 1e5 / alpha) : 2e6);
    int rows =
        (int)
            Math.min(
                wanted, horizon == 1 ? Math.min(1e9, Math.max(10.0 * length, 1e6 / alpha)) : 1e7);
    List<Number> key = List.of(alpha, horizon, rows);
    if (!RECENT.containsKey(key)) {
      if (RECENT.size() == KEPT) {
        RECENT.remove(RECENT.keySet().iterator().next());
      }
      SplittableRandom random = new SplittableRandom(1);
      RECENT.put(
          key,
          new RightForecasts(
              horizon == 1
                  ? independent(alpha, rows, random)
                  : overlapping(alpha, horizon, rows, random),
              rows));
    }
    return RECENT.get(key);
  }

  /** Quantiles of the number of exceptions in so many rows. */
  public double[] countQuantiles(int length, double[] probabilities) {
    int[] counts = new int[probabilities.length == 0 ? 0 : COUNTED];
    Arrays.setAll(
        counts,
        k -> exceptions.count(start(k, COUNTED, length), start(k, COUNTED, length) + length));
    Arrays.sort(counts);
    return Arrays.stream(probabilities)
        .map(p -> counts[(int) Math.ceil(p * COUNTED) - 1])
        .toArray();
  }

  /**
   * The waits between exceptions are geometric. An excess is exponential, which lies between that
   * of a normal tail and that of a t.
   */
  private static Exceptions independent(double alpha, int rows, SplittableRandom random) {
    IntStream.Builder found = IntStream.builder();
    double logMiss = Math.log1p(-alpha);
    for (double day = -1;
        day < rows;
        day += 1 + Math.floor(Math.log(1 - random.nextDouble()) / logMiss)) {
      if (day >= 0) {
        found.add((int) day);
      }
    }
    int[] days = found.build().toArray();
    double[] depths = new double[days.length];
    double[] excesses = new double[days.length];
    for (int i = 0; i < days.length; i++) {
      depths[i] = random.nextDouble();
      excesses[i] = -Math.log(1 - depths[i]);
    }
    return new Exceptions(days, depths, excesses);
  }

  private static Exceptions overlapping(
      double alpha, int horizon, int rows, SplittableRandom random) {
    double[] sums = spanSums(horizon, rows, random);
    double limit = new Percentile().evaluate(sums, 100 * alpha);
    int[] days = IntStream.range(0, rows).filter(t -> sums[t] < limit).toArray();
    double[] excesses = Arrays.stream(days).mapToDouble(t -> limit - sums[t]).toArray();
    double[] sorted = excesses.clone();
    Arrays.sort(sorted);
    double[] depths =
        Arrays.stream(excesses)
            .map(excess -> (Arrays.binarySearch(sorted, excess) + 0.5) / sorted.length)
            .toArray();
    return new Exceptions(
        days, depths, Matrices.scaled(excesses, days.length / Matrices.sum(excesses)));
  }

  private static double[] spanSums(int horizon, int rows, SplittableRandom random) {
    ErrorDistribution errors = Families.named("t").at(new double[] {TAIL_INDEX});
    RandomGenerator source = new RandomStreams(1).stream(0);
    double[] distinct = new double[DISTINCT_DAYS];
    Arrays.setAll(distinct, i -> errors.draw(source));
    double[] span = new double[horizon];
    double[] sums = new double[rows];
    double sum = 0;
    for (int t = -horizon; t < rows; t++) {
      int slot = (t + horizon) % horizon;
      sum -= span[slot];
      span[slot] = distinct[random.nextInt(DISTINCT_DAYS)];
      sum += span[slot];
      sums[Math.max(0, t)] = sum;
    }
    return sums;
  }

  /**
   * The first row of stretch {@code k} out of {@code count}. They overlap if the record is short.
   */
  int start(int k, int count, int length) {
    return (int) ((long) k * (rows - length) / count);
  }
}
