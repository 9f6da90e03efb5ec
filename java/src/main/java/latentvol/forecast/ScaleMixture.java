package latentvol.forecast;

import latentvol.dist.CubicTable;
import latentvol.dist.LogSpace;
import latentvol.dist.Normal;
import latentvol.dist.TabulatedErrors;
import latentvol.filter.StateDistribution;
import latentvol.grid.FastExp;
import latentvol.model.SvModel;
import latentvol.optim.Indices;
import latentvol.optim.Matrices;
import latentvol.task.Cancellation;

/**
 * A mixture of one error distribution, shifted and scaled: {@code locations[i] + scales[i] *
 * error}, with weights that sum to one. Its components are the states of a filter, or simulated
 * paths.
 */
public record ScaleMixture(
    TabulatedErrors errors, double[] weights, double[] locations, double[] scales)
    implements Distribution {
  /** Below this a plain sum of probabilities may have lost terms to underflow. */
  static final double SMALLEST_SUM = 1e-280;

  /**
   * A filter carries states with less weight than this only for the sake of crashes. They are
   * skipped unless the tail probability is below FAR_TAIL.
   */
  private static final double LIGHT = 1e-18;

  private static final double FAR_TAIL = 1e-6;

  /** The quantile of more paths than this is first found from a 25th of them. */
  private static final int MANY_PATHS = 5000;

  /**
   * The quantile of more states than this is first found from a quarter of them, which is often
   * nearly exact.
   */
  private static final int MANY_STATES = 64;

  /** The distribution of a positive multiple. */
  public ScaleMixture times(double factor) {
    return new ScaleMixture(
        errors, weights, Matrices.scaled(locations, factor), Matrices.scaled(scales, factor));
  }

  /** A return whose log-variance follows {@code state} and whose linear mean is known. */
  public static ScaleMixture of(
      SvModel model, TabulatedErrors errors, StateDistribution state, double linearMean) {
    double[] scales = new double[state.size()];
    double[] locations = new double[state.size()];
    double ratio = Math.exp(0.5 * state.step());
    for (int i = 0; i < scales.length; i++) {
      scales[i] = i == 0 ? Math.exp(0.5 * state.first()) : ratio * scales[i - 1];
      locations[i] = model.location(linearMean, scales[i]);
    }
    return new ScaleMixture(errors, state.probabilities(), locations, scales);
  }

  /** A function of one component, given the error z at which it reaches some value. */
  private interface Term {
    double of(double z, double scale);
  }

  private double average(double y, Term term) {
    Cancellation.check();
    double sum = 0;
    for (int i = 0; i < weights.length; i++) {
      if (weights[i] > 0) {
        sum += weights[i] * term.of((y - locations[i]) / scales[i], scales[i]);
      }
    }
    return sum;
  }

  /** The logarithm of an average, found again from the terms' logarithms if it is tiny. */
  private double logAverage(double plain, double y, Term logTerm) {
    if (plain > SMALLEST_SUM) {
      return Math.log(plain);
    }
    double sum = Double.NEGATIVE_INFINITY;
    for (int i = 0; i < weights.length; i++) {
      sum =
          LogSpace.sum(
              sum, Math.log(weights[i]) + logTerm.of((y - locations[i]) / scales[i], scales[i]));
    }
    return sum;
  }

  /** Means over the components, of what each gives at one value, and of the squares of those. */
  private record Means(
      double tail, double squaredTail, double density, double excess, double squaredExcess) {}

  /** Which of the means are computed. Each choice includes those before it. */
  private enum Wanted {
    TAIL,
    DENSITY,
    EXCESS
  }

  private Means means(double y, boolean lower, Wanted wanted) {
    Means quick = means(y, lower, wanted, LIGHT);
    return quick.tail > FAR_TAIL ? quick : means(y, lower, wanted, 0);
  }

  /** The means over the components whose weight is above {@code least}. */
  private Means means(double y, boolean lower, Wanted wanted, double least) {
    Cancellation.check();
    boolean withExcess = wanted == Wanted.EXCESS;
    CubicTable scores = errors.normalScore();
    double mean = withExcess ? errors.exact().moment(1) : 0;
    CubicTable upperMeans =
        withExcess && mean == 0 && weights.length > 1 ? errors.logUpperMean() : null;
    double sign = lower ? 1 : -1;
    double tail = 0;
    double squaredTail = 0;
    double density = 0;
    double excess = 0;
    double squaredExcess = 0;
    for (int i = 0; i < weights.length; i++) {
      if (weights[i] <= least) {
        continue;
      }
      double inverse = 1 / scales[i];
      double z = (y - locations[i]) * inverse;
      double score = sign * scores.value(z);
      double height = FastExp.exp(-0.5 * score * score - Normal.LOG_ROOT_TWO_PI);
      double outer = height * Normal.millsRatio(Math.abs(score));
      double share = score < 0 ? outer : 1 - outer;
      tail += weights[i] * share;
      squaredTail += weights[i] * share * share;
      if (withExcess) {
        double below =
            upperMeans == null ? errors.exact().lowerMean(z) : -FastExp.exp(upperMeans.value(z));
        double own =
            scales[i] * (sign * z * share - below + (lower || Double.isNaN(mean) ? 0 : mean));
        excess += weights[i] * own;
        squaredExcess += weights[i] * own * own;
      }
      if (wanted != Wanted.TAIL && height > 0) {
        density += weights[i] * height * scores.slope(z) * inverse;
      }
    }
    return new Means(tail, squaredTail, density, excess, squaredExcess);
  }

  /** The standard error of a mean over components that are simulated paths. */
  private double error(double mean, double meanSquare) {
    return Math.sqrt(Math.max(0, meanSquare - mean * mean) / (weights.length - 1.0));
  }

  @Override
  public Edge edge(double y, boolean lower) {
    Means means = means(y, lower, Wanted.DENSITY);
    return new Edge(means.tail, means.density);
  }

  @Override
  public double logDensity(double y) {
    return logAverage(
        average(y, (z, scale) -> Math.exp(errors.logDensity().value(z)) / scale),
        y,
        (z, scale) -> errors.logDensity().value(z) - Math.log(scale));
  }

  @Override
  public double tail(double y, boolean lower) {
    return means(y, lower, Wanted.TAIL).tail;
  }

  @Override
  public double logTail(double y, boolean lower) {
    return logAverage(
        tail(y, lower),
        y,
        (z, scale) -> Normal.logCdf((lower ? 1 : -1) * errors.normalScore().value(z)));
  }

  /**
   * With many components, this is the quantile of a thinned mixture. Otherwise it is the quantile
   * that the heaviest component would have with a normal error.
   */
  @Override
  public double roughQuantile(double score) {
    boolean paths = weights.length > 1 && weights[0] == weights[1] && weights[0] > 0;
    int heaviest = 0;
    double most = 0;
    for (int i = 0; i < weights.length; i++) {
      if (weights[i] > most) {
        most = weights[i];
        heaviest = i;
      }
    }
    return score == 0 || weights.length <= (paths ? MANY_PATHS : MANY_STATES)
        ? locations[heaviest] + score * scales[heaviest]
        : every(paths ? 25 : 4, heaviest).quantile(Normal.cdf(-Math.abs(score)), score < 0);
  }

  /**
   * The mixture of one in every {@code stride} components, chosen to include number {@code kept}.
   * Those of negligible weight are left out.
   */
  private ScaleMixture every(int stride, int kept) {
    Indices some = new Indices(weights.length / stride + 1);
    for (int i = kept % stride; i < weights.length; i += stride) {
      some.addIf(weights[i] > LIGHT, i);
    }
    int[] chosen = some.toArray();
    double[] shares = Matrices.select(weights, chosen);
    return new ScaleMixture(
        errors,
        Matrices.scaled(shares, 1 / Matrices.sum(shares)),
        Matrices.select(locations, chosen),
        Matrices.select(scales, chosen));
  }

  @Override
  public double meanExcess(double y, boolean lower) {
    return means(y, lower, Wanted.EXCESS).excess;
  }

  @Override
  public Sampled sampled(double y, boolean lower) {
    Means means = means(y, lower, Wanted.EXCESS);
    return new Sampled(
        means.tail,
        means.density,
        means.excess,
        error(means.tail, means.squaredTail),
        error(means.excess, means.squaredExcess));
  }
}
