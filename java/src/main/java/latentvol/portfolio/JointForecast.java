package latentvol.portfolio;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import latentvol.forecast.Distribution;
import latentvol.forecast.Forecast;
import latentvol.forecast.ScaleMixture;
import latentvol.optim.Cholesky;
import latentvol.optim.CubicCurve;
import latentvol.optim.Indices;
import latentvol.optim.Matrices;
import latentvol.sv.SvFilterState;
import latentvol.task.Parallel;
import latentvol.task.RandomStreams;
import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;

/**
 * One day's forecasts of all the components, tied by the copula. It serves one thread at a time.
 */
final class JointForecast {
  /** One line of a {@link LineSampledSum} is as precise as at least this many plain draws. */
  private static final int DRAWS_PER_LINE = 200;

  /** An asset's own forecast must repeat, so its lines have a fixed seed. */
  private static final RandomStreams FIXED = new RandomStreams(1);

  private static final int ASSET_EFFORT = 50_000;

  /** A pseudo-residual takes that whole effort for a sum of up to this many terms. */
  private static final int FEW_TERMS = 4;

  /** The normal scores of the quadrature across the lines of a sum of two. */
  static final double[] ACROSS = IntStream.rangeClosed(-9, 9).mapToDouble(k -> 0.5 * k).toArray();

  final Nodes nodes;
  private final FactorMap plainMap;

  /** The same, matched to the omitted residual's variance once the covariance is known. */
  private FactorMap map;

  private final Forecast[] components;
  private final ScaleMixture[] mixtures;
  final double[][] correlation;
  private final CubicCurve[] curves;
  private final int threads;

  /** The standard deviation of the part of each component that is linear in its copula variable. */
  private final double[] linear;

  private double[] means;
  private double[][] covariance;
  private double[][] squaredScales;

  /**
   * The quadrature nodes that all days share: the t variable along each line of a {@link
   * LineSampledSum}, and the conditional t variable across the lines of a sum of two components.
   * Each component has its own {@code curves}.
   */
  record Nodes(
      CopulaScale scale,
      double[] along,
      double[] stretch,
      double[] across,
      QuantileCurves[] curves) {
    static Nodes of(CopulaScale scale, int components) {
      double[] along = scale.fromScores(LineSampledSum.SCORES);
      double[] across = new CopulaScale(scale.df() + 1).fromScores(ACROSS);
      return new Nodes(
          scale,
          along,
          Arrays.stream(along).map(x -> Math.sqrt(scale.df() + x * x)).toArray(),
          Matrices.scaled(across, 1 / Math.sqrt(scale.df() + 1)),
          Stream.generate(QuantileCurves::new).limit(components).toArray(QuantileCurves[]::new));
    }
  }

  private static final double[] ALONG_WEIGHTS = normalWeights(LineSampledSum.SCORES);
  static final double[] ACROSS_WEIGHTS = normalWeights(ACROSS);

  private static double[] normalWeights(double[] scores) {
    return MathArrays.normalizeArray(
        Arrays.stream(scores).map(q -> Math.exp(-0.5 * q * q)).toArray(), 1);
  }

  /** The components' quantiles are tabulated on so many {@code threads}. */
  JointForecast(
      Nodes nodes,
      FactorMap map,
      List<SvFilterState> margins,
      double[][] correlation,
      int threads) {
    this.threads = threads;
    this.nodes = nodes;
    this.plainMap = map;
    this.map = map;
    this.mixtures = margins.stream().map(SvFilterState::mixture).toArray(ScaleMixture[]::new);
    this.components = new Forecast[mixtures.length];
    Arrays.setAll(components, k -> margins.get(k).forecast(mixtures[k]));
    this.correlation = correlation;
    this.curves = new CubicCurve[components.length];
    this.linear = new double[components.length];
  }

  /** A component's quantile, as a function of its copula variable. */
  CubicCurve curve(int k) {
    if (curves[k] == null) {
      curves[k] = nodes.curves[k].of(mixtures[k], nodes.scale::fromTail);
      double product = 0;
      for (int i = 0; i < ALONG_WEIGHTS.length; i++) {
        product += ALONG_WEIGHTS[i] * nodes.along[i] * curves[k].value(nodes.along[i]);
      }
      linear[k] =
          Math.min(Math.sqrt(components[k].variance()), product * nodes.scale.standardiser());
    }
    return curves[k];
  }

  /** The standard deviation of the part of a component that is linear in its copula variable. */
  double linearSd(int k) {
    curve(k);
    return linear[k];
  }

  Forecast component(int k) {
    return components[k];
  }

  /**
   * The assets' covariance matrix. Each component is split into a part that is linear in its copula
   * variable, and a rest that is mostly cubic. The linear parts have the copula's correlations, and
   * the rests their cubes. That keeps it positive definite, with exact variances.
   */
  double[][] covariance() {
    if (covariance == null) {
      int size = correlation.length;
      double[] rest = new double[size];
      Parallel.map(size, threads, this::curve);
      for (int k = 0; k < size; k++) {
        rest[k] = Math.sqrt(Math.max(0, components[k].variance() - linear[k] * linear[k]));
      }
      double[][] own = Matrices.rescaled(correlation, Arrays.copyOf(linear, size));
      for (int i = 0; i < size; i++) {
        for (int j = 0; j < size; j++) {
          own[i][j] +=
              correlation[i][j] * correlation[i][j] * correlation[i][j] * (rest[i] * rest[j]);
        }
      }
      map = map.hasLeftOut() ? map.matched(own, components[size].variance()) : map;
      covariance = map.toAssets(own);
    }
    return covariance;
  }

  /**
   * The assets' covariance matrix if the components had the copula's own correlations. It is a
   * little above the true one, and needs none of their quantiles.
   */
  double[][] roughCovariance() {
    return plainMap.toAssets(
        Arrays.stream(components).mapToDouble(own -> Math.log(own.variance())).toArray(),
        correlation);
  }

  /** The assets' means, to match. */
  double[] roughMeans() {
    return plainMap.toAssets(componentMeans());
  }

  private double[] componentMeans() {
    return Arrays.stream(components, 0, correlation.length).mapToDouble(Forecast::mean).toArray();
  }

  FactorMap matchedMap() {
    if (map.hasLeftOut()) {
      covariance();
    }
    return map;
  }

  double[] means() {
    if (means == null) {
      means = matchedMap().toAssets(componentMeans());
    }
    return means;
  }

  Forecast asset(int series) {
    if (!map.hasMarket()) {
      return components[series];
    }
    double[] weights = new double[correlation.length];
    weights[series] = 1;
    double[] loadings = matchedMap().loadings(weights);
    int[] used = used(loadings);
    double variance = covariance()[series][series];
    // The more terms a sum has, the less its lines differ and the more each costs.
    int least = Math.min(ASSET_EFFORT, FEW_TERMS * ASSET_EFFORT / used.length);
    Distribution distribution =
        isOneComponent(loadings, used)
            ? mixtures[used[0]].times(loadings[used[0]])
            : new RisingSum(
                () -> lines(loadings, used, least, () -> FIXED.stream(0)),
                () -> lines(loadings, used, ASSET_EFFORT, () -> FIXED.stream(0)));
    if (squaredScales == null) {
      squaredScales =
          map.toAssets(
              Arrays.stream(components).mapToDouble(Forecast::logVariance).toArray(), correlation);
    }
    return new Forecast(
        means()[series],
        variance,
        Math.log(squaredScales[series][series]),
        distribution,
        used.length > 2);
  }

  /** The forecast of a weighted sum that stands for one series, and so must repeat. */
  Forecast repeatable(double[] weights) {
    return sum(weights, ASSET_EFFORT, () -> FIXED.stream(0));
  }

  /** Forecasts a weighted sum: exactly for one component, by quadrature for two, else sampled. */
  Forecast sum(double[] weights, int effort, Supplier<RandomGenerator> random) {
    double[] loadings = matchedMap().loadings(weights);
    int[] used = used(loadings);
    if (isOneComponent(loadings, used)) {
      return Forecast.ofSum(
          weights, means(), covariance(), mixtures[used[0]].times(loadings[used[0]]), false);
    }
    Lines lines = lines(loadings, used, effort, random);
    boolean hedged = StatUtils.min(weights) < 0 && StatUtils.max(weights) > 0;
    return Forecast.ofSum(
        weights,
        means(),
        covariance(),
        hedged ? lines.tabulate() : new RisingSum(() -> lines, () -> lines),
        used.length > 2);
  }

  private static int[] used(double[] loadings) {
    Indices used = new Indices(loadings.length);
    for (int k = 0; k < loadings.length; k++) {
      used.addIf(loadings[k] != 0, k);
    }
    return used.toArray();
  }

  private static boolean isOneComponent(double[] loadings, int[] used) {
    return used.length == 1 && loadings[used[0]] > 0;
  }

  private Lines lines(double[] loadings, int[] used, int effort, Supplier<RandomGenerator> source) {
    double[][] own = Matrices.select(correlation, used);
    CubicCurve[] terms = new CubicCurve[used.length];
    Arrays.setAll(terms, k -> curve(used[k]));
    double[] slopes =
        MathArrays.ebeMultiply(Matrices.select(loadings, used), Matrices.select(linear, used));
    slopes =
        Matrices.scaled(slopes, 1 / Math.sqrt(Matrices.dot(slopes, Matrices.times(own, slopes))));
    double[] direction = Matrices.times(own, slopes);
    double[][] rests;
    double[] weights;
    if (used.length <= 2) {
      double width = used.length == 1 ? 0 : Math.sqrt(1 - own[0][1] * own[0][1]);
      rests =
          Matrices.outer(
              nodes.across, new double[] {width * slopes[used.length - 1], -width * slopes[0]});
      weights = ACROSS_WEIGHTS;
    } else {
      rests =
          sampledRests(
              used, slopes, direction, Math.max(16, effort / (2 * DRAWS_PER_LINE)), source.get());
      weights = new double[rests.length];
      Arrays.fill(weights, 1.0 / rests.length);
    }
    return new Lines(nodes, terms, Matrices.select(loadings, used), direction, rests, weights);
  }

  /**
   * Every component is drawn, held or not, so that two portfolios with one seed meet the same
   * draws.
   */
  private double[][] sampledRests(
      int[] used, double[] slopes, double[] direction, int pairs, RandomGenerator random) {
    Cholesky root = Cholesky.ofCovariance(correlation);
    double[][] rests = new double[2 * pairs][];
    for (int j = 0; j < pairs; j++) {
      double[] normal = Matrices.select(root.draw(random), used);
      double size = 1 / Math.sqrt(CopulaScale.chiSquare(nodes.scale.df() + 1, random));
      rests[2 * j] =
          Matrices.scaled(Matrices.add(normal, -Matrices.dot(slopes, normal), direction), size);
      rests[2 * j + 1] = Matrices.scaled(rests[2 * j], -1);
    }
    return rests;
  }
}
