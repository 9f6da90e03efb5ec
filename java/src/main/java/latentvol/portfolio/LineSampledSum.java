package latentvol.portfolio;

import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import latentvol.dist.Normal;
import latentvol.forecast.Distribution;
import org.apache.commons.math3.stat.StatUtils;

/**
 * The distribution of a sum of variables, by line sampling. Each line runs in the direction that
 * mostly decides the sum, with all else held fixed, and tabulates the sum at evenly spaced normal
 * scores. Linear interpolation gives a line's distribution in closed form, so only the small
 * differences between lines are sampled.
 *
 * @param values a row for each line. Sampled lines come in mirrored pairs
 */
record LineSampledSum(double[][] values, double[] weights) implements Distribution {
  static final double STEP = 0.25;

  /** The normal scores, from -6 to 6. */
  static final double[] SCORES =
      IntStream.rangeClosed(-24, 24).mapToDouble(k -> k * STEP).toArray();

  private static final int LAST = SCORES.length - 2;

  /** The ends of a line's segments. The first and the last segment are unbounded. */
  private static final double[] ENDS =
      IntStream.rangeClosed(0, LAST + 1)
          .mapToDouble(k -> k % (LAST + 1) == 0 ? SCORES[k] * Double.POSITIVE_INFINITY : SCORES[k])
          .toArray();

  private static final double[] MASSES =
      IntStream.rangeClosed(0, LAST).mapToDouble(k -> mass(ENDS[k], ENDS[k + 1])).toArray();
  private static final double[] MOMENTS =
      IntStream.rangeClosed(0, LAST)
          .mapToDouble(k -> height(ENDS[k]) - height(ENDS[k + 1]))
          .toArray();

  /** What one line has at a value: its density, and the probability and mean excess beyond. */
  private record Cut(double density, double tail, double excess) {}

  private static double mass(double from, double to) {
    return from + to > 0 ? Normal.cdf(-from) - Normal.cdf(-to) : Normal.cdf(to) - Normal.cdf(from);
  }

  private static double height(double score) {
    return Math.exp(Normal.STANDARD.logDensity(score));
  }

  /** Cuts a line at y. Its tail lies below that if {@code sign} is 1, and above if -1. */
  private static Cut cut(double[] line, double y, int sign) {
    double density = 0;
    double tail = 0;
    double excess = 0;
    for (int k = 0; k <= LAST; k++) {
      double gap = sign * (y - line[k]);
      double next = sign * (y - line[k + 1]);
      boolean startsInside = (k == 0 && gap != next) ? gap > next : gap > 0;
      boolean endsInside = (k == LAST && gap != next) ? next > gap : next > 0;
      if (!startsInside && !endsInside) {
        continue;
      }
      double slope = (next - gap) / STEP;
      double mass = MASSES[k];
      double moment = MOMENTS[k];
      if (startsInside != endsInside) {
        double crossing = SCORES[k] - gap / slope;
        double from = startsInside ? ENDS[k] : crossing;
        double to = startsInside ? crossing : ENDS[k + 1];
        density += height(crossing) / Math.abs(slope);
        mass = mass(from, to);
        moment = height(from) - height(to);
      }
      tail += mass;
      excess += (gap - slope * SCORES[k]) * mass + slope * moment;
    }
    return new Cut(density, tail, excess);
  }

  static double lowerTail(double[] line, double y) {
    return cut(line, y, 1).tail;
  }

  private Cut[] cuts(double y, boolean lower) {
    Cut[] cuts = new Cut[values.length];
    Arrays.setAll(cuts, j -> cut(values[j], y, lower ? 1 : -1));
    return cuts;
  }

  private double mean(Cut[] cuts, ToDoubleFunction<Cut> part) {
    double sum = 0;
    for (int j = 0; j < cuts.length; j++) {
      sum += weights[j] * part.applyAsDouble(cuts[j]);
    }
    return sum;
  }

  private static double error(Cut[] cuts, ToDoubleFunction<Cut> part) {
    double[] pairs = new double[cuts.length / 2];
    Arrays.setAll(
        pairs, j -> 0.5 * (part.applyAsDouble(cuts[2 * j]) + part.applyAsDouble(cuts[2 * j + 1])));
    return Math.sqrt(StatUtils.variance(pairs) / pairs.length);
  }

  @Override
  public double logDensity(double y) {
    return Math.log(mean(cuts(y, true), Cut::density));
  }

  @Override
  public double tail(double y, boolean lower) {
    return mean(cuts(y, lower), Cut::tail);
  }

  @Override
  public Edge edge(double y, boolean lower) {
    Cut[] cuts = cuts(y, lower);
    return new Edge(mean(cuts, Cut::tail), mean(cuts, Cut::density));
  }

  @Override
  public double roughQuantile(double score) {
    return at(values[values.length / 2], score);
  }

  /** A line's value at a normal score. */
  static double at(double[] line, double score) {
    int near = (int) Math.max(0, Math.min(LAST, (score - SCORES[0]) / STEP));
    return line[near] + (line[near + 1] - line[near]) * (score - SCORES[near]) / STEP;
  }

  /** Quantiles need no more accuracy: each evaluation is slow, and the lines err far more. */
  @Override
  public double tolerance() {
    return 2.5e-9;
  }

  @Override
  public double meanExcess(double y, boolean lower) {
    return mean(cuts(y, lower), Cut::excess);
  }

  @Override
  public Sampled sampled(double y, boolean lower) {
    Cut[] cuts = cuts(y, lower);
    return new Sampled(
        mean(cuts, Cut::tail),
        mean(cuts, Cut::density),
        mean(cuts, Cut::excess),
        error(cuts, Cut::tail),
        error(cuts, Cut::excess));
  }
}
