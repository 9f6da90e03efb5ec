package latentvol.portfolio;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import latentvol.dist.TabulatedErrors;
import latentvol.filter.StateDistribution;
import latentvol.forecast.Distribution;
import latentvol.forecast.Forecast;
import latentvol.forecast.ScaleMixture;
import latentvol.optim.CubicCurve;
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
  private final FactorMap map;
  private final Forecast[] components;
  private final ScaleMixture[] mixtures;
  final double[][] correlation;
  private final CubicCurve[] curves;
  private final int threads;

  /** The standard deviation of the part of each component that is linear in its copula variable. */
  private final double[] linear;

  /** For each component, the variance of its log-variance if that is normal, and otherwise NaN. */
  private final double[] normalSpreads;

  private double[] means;
  private AssetCovariance spread;
  private AssetCovariance rough;
  private AssetCovariance squaredScales;
  private double[][] covariance;
  private CorrelatedNormals normals;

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
      QuantileCurves[] curves,
      LinearShares[] shares) {
    static Nodes of(CopulaScale scale, int components) {
      double[] along = scale.fromScores(LineSampledSum.SCORES);
      double[] across = new CopulaScale(scale.df() + 1).fromScores(ACROSS);
      return new Nodes(
          scale,
          along,
          Arrays.stream(along).map(x -> Math.sqrt(scale.df() + x * x)).toArray(),
          Matrices.scaled(across, 1 / Math.sqrt(scale.df() + 1)),
          Stream.generate(QuantileCurves::new).limit(components).toArray(QuantileCurves[]::new),
          Stream.generate(LinearShares::new).limit(components).toArray(LinearShares[]::new));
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
    this.map = map;
    this.mixtures = margins.stream().map(SvFilterState::mixture).toArray(ScaleMixture[]::new);
    this.components = new Forecast[mixtures.length];
    Arrays.setAll(components, k -> margins.get(k).forecast(mixtures[k]));
    this.correlation = correlation;
    this.curves = new CubicCurve[components.length];
    this.linear = new double[components.length];
    this.normalSpreads = margins.stream().mapToDouble(SvFilterState::normalSpread).toArray();
  }

  /** A component's quantile, as a function of its copula variable. */
  CubicCurve curve(int k) {
    if (curves[k] == null) {
      curves[k] = nodes.curves[k].of(mixtures[k], nodes.scale::fromTail);
    }
    return curves[k];
  }

  /** The standard deviation of the part of a component that is linear in its copula variable. */
  double linearSd(int k) {
    if (linear[k] == 0) {
      double sd = Math.sqrt(components[k].variance());
      boolean tabulated = !Double.isNaN(normalSpreads[k]) && Double.isFinite(sd);
      linear[k] =
          Math.min(
              sd,
              tabulated
                  ? sd * nodes.shares[k].at(normalSpreads[k], spread -> linearShare(k, spread))
                  : linearSd(curve(k)));
    }
    return linear[k];
  }

  private double linearSd(CubicCurve curve) {
    double product = 0;
    for (int i = 0; i < ALONG_WEIGHTS.length; i++) {
      product += ALONG_WEIGHTS[i] * nodes.along[i] * curve.value(nodes.along[i]);
    }
    return product * nodes.scale.standardiser();
  }

  /** The linear share of a component whose log-variance is normal, with this variance. */
  private double linearShare(int k, double variance) {
    TabulatedErrors errors = mixtures[k].errors();
    StateDistribution state = StateDistribution.normal(0, Math.sqrt(variance)).thinned();
    double[] scales = new double[state.size()];
    Arrays.setAll(scales, i -> Math.exp(0.5 * state.logVariance(i)));
    ScaleMixture mixture =
        new ScaleMixture(errors, state.probabilities(), new double[scales.length], scales);
    double sd = Math.sqrt(errors.exact().variance() * Math.exp(0.5 * variance));
    return linearSd(nodes.curves[k].of(mixture, nodes.scale::fromTail)) / sd;
  }

  Forecast component(int k) {
    return components[k];
  }

  /**
   * The assets' covariance matrix. Each component is split into a part that is linear in its copula
   * variable, and a rest that is mostly cubic. The linear parts have the copula's correlations, and
   * the rests their cubes. That keeps it positive definite, with exact variances.
   */
  AssetCovariance spread() {
    if (spread == null) {
      int size = correlation.length;
      double[] rest = new double[size];
      Parallel.map(size, threads, k -> linearSd(k));
      for (int k = 0; k < size; k++) {
        rest[k] = Math.sqrt(Math.max(0, components[k].variance() - linear[k] * linear[k]));
      }
      double[][] own = new double[size][size];
      for (int i = 0; i < size; i++) {
        fillCovariances(own[i], correlation[i], linear[i], rest[i], rest);
      }
      spread = AssetCovariance.of(map, own, each(Forecast::variance));
    }
    return spread;
  }

  private void fillCovariances(
      double[] row, double[] correlations, double ownLinear, double ownRest, double[] rest) {
    for (int j = 0; j < row.length; j++) {
      double r = correlations[j];
      row[j] = r * (ownLinear * linear[j]) + r * r * r * (ownRest * rest[j]);
    }
  }

  private double[] each(ToDoubleFunction<Forecast> value) {
    return Arrays.stream(components).mapToDouble(value).toArray();
  }

  double[][] covariance() {
    if (covariance == null) {
      covariance = spread().matrix();
    }
    return covariance;
  }

  /**
   * The assets' covariances if the components had the copula's own correlations. They are a little
   * above the true ones, and need none of their quantiles.
   */
  AssetCovariance rough() {
    if (rough == null) {
      rough = AssetCovariance.ofCorrelations(map, correlation, each(Forecast::variance));
    }
    return rough;
  }

  /** The assets' means, to match. */
  double[] roughMeans() {
    return map.toAssets(componentMeans());
  }

  private double[] componentMeans() {
    return Arrays.stream(components, 0, correlation.length).mapToDouble(Forecast::mean).toArray();
  }

  FactorMap matchedMap() {
    return map.hasLeftOut() ? spread().map() : map;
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
    int[] used = AssetCovariance.used(loadings);
    double variance = spread().variance(loadings, used);
    // The more terms a sum has, the less its lines differ and the more each costs.
    int least = Math.min(ASSET_EFFORT, FEW_TERMS * ASSET_EFFORT / used.length);
    Distribution distribution =
        isOneComponent(loadings, used)
            ? mixtures[used[0]].times(loadings[used[0]])
            : new LazySum(
                () -> lines(loadings, used, least, () -> FIXED.stream(0)),
                () -> lines(loadings, used, ASSET_EFFORT, () -> FIXED.stream(0)),
                true);
    if (squaredScales == null) {
      squaredScales =
          AssetCovariance.ofCorrelations(
              map, correlation, each(own -> Math.exp(own.logVariance())));
    }
    return new Forecast(
        means()[series],
        variance,
        Math.log(squaredScales.variance(weights)),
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
    int[] used = AssetCovariance.used(loadings);
    int[] held = AssetCovariance.used(weights);
    double mean = Matrices.dot(Matrices.select(weights, held), Matrices.select(means(), held));
    double variance = spread().variance(loadings, used);
    Distribution distribution;
    if (isOneComponent(loadings, used)) {
      distribution = mixtures[used[0]].times(loadings[used[0]]);
    } else {
      Supplier<Lines> lines = () -> lines(loadings, used, effort, random);
      distribution =
          new LazySum(null, lines, StatUtils.min(weights) >= 0 || StatUtils.max(weights) <= 0);
    }
    return new Forecast(mean, variance, Math.log(variance), distribution, used.length > 2);
  }

  private static boolean isOneComponent(double[] loadings, int[] used) {
    return used.length == 1 && loadings[used[0]] > 0;
  }

  /** Sums draw their lines when first asked, which may be from any thread. */
  private synchronized Lines lines(
      double[] loadings, int[] used, int effort, Supplier<RandomGenerator> source) {
    double[][] own =
        used.length == correlation.length ? correlation : Matrices.select(correlation, used);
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
    normals = normals == null ? new CorrelatedNormals(correlation) : normals;
    double[] drawn = new double[correlation.length];
    double[][] rests = new double[2 * pairs][];
    for (int j = 0; j < pairs; j++) {
      normals.draw(random, drawn);
      double[] normal = Matrices.select(drawn, used);
      double size = 1 / Math.sqrt(CopulaScale.chiSquare(nodes.scale.df() + 1, random));
      rests[2 * j] =
          Matrices.scaled(Matrices.add(normal, -Matrices.dot(slopes, normal), direction), size);
      rests[2 * j + 1] = Matrices.scaled(rests[2 * j], -1);
    }
    return rests;
  }
}
