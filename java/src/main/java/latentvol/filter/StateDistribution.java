package latentvol.filter;

import java.util.Arrays;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;
import latentvol.dist.Normal;
import latentvol.grid.FastExp;
import latentvol.grid.Lattice;
import latentvol.grid.Strip;
import latentvol.model.Level;
import latentvol.model.SvModel;
import latentvol.optim.Matrices;
import org.apache.commons.math3.random.RandomGenerator;

/**
 * A smooth distribution of the log-variance, as probabilities at evenly spaced points. Sums over
 * the points are a quadrature rule that is exact for smooth functions.
 */
public record StateDistribution(double first, double step, double[] probabilities)
    implements HiddenState {
  /**
   * The step and the reach of a new grid, in standard deviations. With this step, a sum over the
   * points errs by about exp(-55).
   */
  private static final double STEP = 0.6;

  private static final double REACH = 12;

  // Steps in h are also capped, to resolve the return's density; thinning uses the filter's cap.
  private static final double LARGEST_STEP = 0.3;
  private static final double THINNED_STEP = 0.42;
  private static final double NEGLIGIBLE = 1e-12;

  private static final double[] RUNGS = {1, Math.pow(2, 0.25), Math.sqrt(2), Math.pow(2, 0.75)};

  static StateDistribution of(Lattice lattice, Strip strip) {
    return normalised(
        lattice.logVariance(strip.first), lattice.step(), Arrays.copyOf(strip.values, strip.size));
  }

  private static StateDistribution normalised(double first, double step, double[] weights) {
    double sum = Matrices.sum(weights);
    for (int i = 0; i < weights.length; i++) {
      weights[i] /= sum;
    }
    return new StateDistribution(first, step, weights);
  }

  /**
   * A normal distribution, with a point at its mean. Its step is a power of the fourth root of two,
   * so that forecasts of different days share their steps, and with them their tables.
   */
  public static StateDistribution normal(double mean, double sd) {
    double widest = Math.min(LARGEST_STEP, STEP * sd);
    double power = Math.scalb(1.0, Math.getExponent(widest));
    int rung = RUNGS.length - 1;
    while (power * RUNGS[rung] > widest) {
      rung--;
    }
    double step = power * RUNGS[rung];
    int below = (int) (REACH * sd / step);
    double[] weights = new double[below + (int) (highest(sd) / step) + 2];
    addNormal(weights, below, 0, step / sd, 1, 0);
    return normalised(mean - below * step, step, weights);
  }

  /** How far above its mean a normal is kept. Moments of the variance tilt it by up to 2 sd^2. */
  private static double highest(double sd) {
    return REACH * sd + Math.min(2 * sd * sd, 20 * sd);
  }

  /** The reverse of {@link #flat}. */
  public static StateDistribution from(double[] flat) {
    return new StateDistribution(flat[0], flat[1], Arrays.copyOfRange(flat, 2, flat.length));
  }

  @Override
  public double[] flat() {
    double[] flat = Arrays.copyOf(new double[] {first, step}, 2 + size());
    System.arraycopy(probabilities, 0, flat, 2, size());
    return flat;
  }

  @Override
  public StateDistribution total() {
    return this;
  }

  @Override
  public Supplier<Level> draws(RandomGenerator random) {
    DoubleSupplier sampler = sampler(random);
    return () -> new Level(sampler.getAsDouble(), 0);
  }

  @Override
  public StateDistribution shifted(double offset) {
    return offset == 0 ? this : new StateDistribution(first + offset, step, probabilities);
  }

  /** This distribution on as few points as keep a return's distribution to about seven digits. */
  public StateDistribution thinned() {
    int stride = (int) Math.max(1, Math.min(THINNED_STEP, STEP * sd() * 1.3) / step);
    int from = 0;
    int to = size() - 1;
    while (probabilities[from] < NEGLIGIBLE) {
      from++;
    }
    while (probabilities[to] < NEGLIGIBLE) {
      to--;
    }
    double[] kept = new double[(to - from) / stride + 1];
    for (int i = 0; i < kept.length; i++) {
      kept[i] = probabilities[from + i * stride];
    }
    return normalised(logVariance(from), stride * step, kept);
  }

  public int size() {
    return probabilities.length;
  }

  public double logVariance(int i) {
    return first + i * step;
  }

  public double mean() {
    double sum = 0;
    for (int i = 0; i < probabilities.length; i++) {
      sum += i * probabilities[i];
    }
    return first + step * sum;
  }

  public double sd() {
    double centre = (mean() - first) / step;
    double sum = 0;
    for (int i = 0; i < probabilities.length; i++) {
      sum += (i - centre) * (i - centre) * probabilities[i];
    }
    return step * Math.sqrt(sum);
  }

  /** E[exp(power * h)]. */
  public double expMoment(double power) {
    double sum = 0;
    double factor = Math.exp(power * first);
    double ratio = Math.exp(power * step);
    for (double probability : probabilities) {
      sum += probability * factor;
      factor *= ratio;
    }
    return sum;
  }

  /**
   * The quantile of the smooth distribution. Running sums, read halfway between the points and
   * interpolated on the normal scale, describe it but for a variance that is step^2 / 12 too small.
   */
  public double quantile(double probability) {
    boolean upper = probability > 0.5;
    double tail = upper ? 1 - probability : probability;
    return quantile(tail, Normal.roughInverseCdf(tail), upper, mean(), sd());
  }

  /** The quantile, given the moments and z, the tail's {@link Normal#roughInverseCdf}. */
  double quantile(double tail, double z, boolean upper, double mean, double sd) {
    int last = probabilities.length - 1;
    double before = 0;
    int count = 0;
    while (count < last && before + probabilities[upper ? last - count : count] < tail) {
      before += probabilities[upper ? last - count : count];
      count++;
    }
    double after = before + probabilities[upper ? last - count : count];
    double share = (tail - before) / (after - before);
    if (before > 0 && after < 1 - 1e-12) {
      double low = Normal.roughInverseCdf(before);
      share = (z - low) / (Normal.roughInverseCdf(after) - low);
    }
    double position = count - 0.5 + share;
    double raw = first + step * (upper ? last - position : position);
    double variance = Math.max(0.25, Math.pow(sd / step, 2));
    return mean + (raw - mean) * Math.sqrt(variance / (variance - 1.0 / 12));
  }

  /**
   * The log-variance {@code days} later, with no return seen meanwhile. Leverage does not matter:
   * the shock is standard normal once the return is integrated out.
   */
  @Override
  public StateDistribution after(int days, SvModel model) {
    if (days == 0) {
      return this;
    }
    if (model.isRandomWalk()) {
      return blurred(0, 1, model.sigma() * Math.sqrt(days));
    }
    double pull = Math.pow(model.phi(), days);
    return blurred(
        (1 - pull) * model.mu(), pull, model.stationarySd() * Math.sqrt((1 - pull) * (1 + pull)));
  }

  /** The distribution of {@code shift + slope * h} plus normal noise. */
  private StateDistribution blurred(double shift, double slope, double sd) {
    double spacing = Math.min(LARGEST_STEP, STEP * sd);
    double oneEnd = shift + slope * first;
    double otherEnd = shift + slope * logVariance(size() - 1);
    double lowest = Math.min(oneEnd, otherEnd) - REACH * sd;
    double highest = Math.max(oneEnd, otherEnd) + highest(sd);
    double least = Math.exp(-0.5 * Math.pow(REACH + 1 + Math.min(2 * sd, 20), 2));
    double[] weights = new double[(int) ((highest - lowest) / spacing) + 2];
    for (int i = 0; i < size(); i++) {
      double mean = shift + slope * logVariance(i);
      int nearest = (int) Math.round((mean - lowest) / spacing);
      addNormal(
          weights,
          nearest,
          (lowest + nearest * spacing - mean) / sd,
          spacing / sd,
          probabilities[i],
          least);
    }
    return normalised(lowest, spacing, weights);
  }

  /**
   * Adds a normal curve whose point {@code nearest} lies {@code offset} from its mean, in standard
   * deviations. From one point to the next the curve's ratio changes by a constant factor, so few
   * exponentials are needed.
   */
  private static void addNormal(
      double[] weights, int nearest, double offset, double spacing, double height, double least) {
    double peak = height * FastExp.exp(-0.5 * offset * offset);
    double shrink = FastExp.exp(-spacing * spacing);
    weights[nearest] += peak;
    for (int side = -1; side <= 1; side += 2) {
      double value = peak;
      double ratio = FastExp.exp(-spacing * (side * offset + 0.5 * spacing));
      for (int j = nearest + side;
          j >= 0 && j < weights.length && value > least * height + 1e-290;
          j += side) {
        value *= ratio;
        ratio *= shrink;
        weights[j] += value;
      }
    }
  }

  /** Continuous draws: a point, spread over its cell and shrunk so as to keep the variance. */
  public DoubleSupplier sampler(RandomGenerator random) {
    double mean = mean();
    double shrink = sd() / Math.hypot(sd(), step / Math.sqrt(12));
    double[] cumulative = probabilities.clone();
    for (int i = 1; i < cumulative.length; i++) {
      cumulative[i] += cumulative[i - 1];
    }
    return () -> {
      int found = Arrays.binarySearch(cumulative, random.nextDouble());
      double point = logVariance(Math.min(size() - 1, found < 0 ? -found - 1 : found + 1));
      return mean + shrink * (point + step * (random.nextDouble() - 0.5) - mean);
    };
  }

  /** The first of {@code count} positions at which the running sum passes {@code target}. */
  public static int pick(double[] weights, int count, double target) {
    double sum = weights[0];
    int position = 0;
    while (sum <= target && position < count - 1) {
      sum += weights[++position];
    }
    return position;
  }
}
