package latentvol.sv;

import java.util.Arrays;
import java.util.List;
import latentvol.dist.Normal;
import latentvol.forecast.Moments;
import latentvol.model.Lags;
import latentvol.model.MeanEquation;
import latentvol.model.ModelSpec;
import latentvol.model.Observations;
import latentvol.model.Series;
import latentvol.model.SimulatedPath;
import latentvol.model.Simulator;
import latentvol.model.SlowComponent;
import latentvol.model.SvModel;
import latentvol.task.Cancellation;
import latentvol.task.EngineException;
import latentvol.task.RandomStreams;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.util.CombinatoricsUtils;
import org.apache.commons.math3.util.MathArrays;

/**
 * The stationary moments of returns, without simulation. On a grid of log-variances, the vectors
 * E[y[t-1]^k; h[t] = h] obey a linear recursion, whatever the mean equation and the leverage.
 */
public final class ImpliedMoments {
  /** The shocks that a transition covers, in standard deviations. */
  static final double SHOCK_REACH = 12;

  // The days of a simulated path, and those at its start that are not used.
  private static final int LONG_PATH = 1_000_000;
  private static final int BURN_IN = 5000;

  private final SvModel model;
  private final double drift;
  private final int order;
  private final double[] logVariances;
  private final int[] firstTargets;

  /** For each power j and state: E[error^j; next state], over the states in reach. */
  private final double[][][] kernels;

  private ImpliedMoments(SvModel model, double drift, int order) {
    this.model = model;
    this.drift = drift;
    this.order = order;
    double sd = model.stationarySd();
    double step = Math.min(0.3, 0.7 * model.sigma());
    // The fourth power of the mean's variance term tilts h upwards by 4 sd^2.
    double lowest = model.mu() - 8 * sd;
    logVariances = new double[(int) (sd * (16 + 4 * Math.min(sd, 6)) / step) + 2];
    Arrays.setAll(logVariances, i -> lowest + i * step);
    firstTargets = new int[logVariances.length];
    kernels = new double[order + 1][logVariances.length][];
    UnivariateFunction[] powers = ErrorPowers.givenShock(model, order);
    for (int i = 0; i < logVariances.length; i++) {
      double mean = model.nextMean(logVariances[i], 0);
      int first =
          (int) Math.max(0, Math.ceil((mean - SHOCK_REACH * model.sigma() - lowest) / step));
      int last =
          (int)
              Math.min(
                  logVariances.length - 1,
                  Math.floor((mean + SHOCK_REACH * model.sigma() - lowest) / step));
      firstTargets[i] = first;
      for (int j = 0; j <= order; j++) {
        UnivariateFunction power = powers[j];
        kernels[j][i] = new double[Math.max(0, last - first + 1)];
        Arrays.setAll(
            kernels[j][i],
            k -> {
              double shock = (logVariances[first + k] - mean) / model.sigma();
              return power.value(shock)
                  * Math.exp(Normal.STANDARD.logDensity(shock))
                  * step
                  / model.sigma();
            });
      }
    }
  }

  /**
   * The moments of a model.
   *
   * @param drift the constant that stands for the intercept and the regressors
   */
  public static Moments of(SvModel model, double drift, int lags) {
    if (model.isRandomWalk()) {
      throw new EngineException(
          "With `phi` = 1 the log-variance is a random walk, so the returns have no stationary moments. Use `predict()` for the coming days, or estimate `phi`.");
    }
    if (model.spec().mean().lags() > 1) {
      return withFurtherLags(model, drift, lags);
    }
    // Without a lag, the moments of one day have the closed form that two components use.
    if (model.spec().hasTwoComponents() || (lags == 0 && model.beta1() == 0)) {
      return PairMoments.of(model, drift, lags);
    }
    double[] autocorrelations = new double[lags];
    Arrays.fill(autocorrelations, Double.NaN);
    int order = finiteOrder(model);
    ImpliedMoments recursion = new ImpliedMoments(model, drift, order);
    double[][] moments = recursion.stationary();
    double[] raw = {1, Double.NaN, Double.POSITIVE_INFINITY, Double.NaN, Double.POSITIVE_INFINITY};
    for (int k = 1; k <= order; k++) {
      raw[k] = recursion.total(moments, k);
    }

    if (order < 4) {
      return withoutFourth(raw, order, autocorrelations);
    }

    // Weighted by one day's square, the same recursion gives its product with later squares.
    double[][] weighted = Arrays.copyOfRange(moments, 2, 5);
    for (int lag = 0; lag < lags; lag++) {
      autocorrelations[lag] =
          (recursion.total(weighted, 2) - raw[2] * raw[2]) / (raw[4] - raw[2] * raw[2]);
      weighted = recursion.advance(weighted);
    }
    return Moments.of(raw, autocorrelations);
  }

  /**
   * The recursion would need the joint moments of all the lags. So the mean and the variance have
   * their closed form, and the fourth moments come from a long path.
   */
  private static Moments withFurtherLags(SvModel model, double drift, int lags) {
    Moments exact = PairMoments.of(model, drift, 0);
    double[] autocorrelations = new double[lags];
    Arrays.fill(autocorrelations, Double.NaN);
    if (lags == 0 || finiteOrder(model) < 4) {
      return new Moments(exact.mean(), exact.variance(), exact.kurtosis(), autocorrelations);
    }
    SvModel plain = withoutInputs(model, drift);
    RandomGenerator random = new RandomStreams(0).stream(0);
    Observations days = Observations.of(plain.spec(), Series.of(new double[LONG_PATH]));
    SimulatedPath path = new Simulator(plain, days).stationary(random);
    path.draw(BURN_IN, 1, random);
    Moments drawn = Moments.ofSample(path.draw(LONG_PATH - BURN_IN, 1, random).values()[0], lags);
    return new Moments(exact.mean(), exact.variance(), drawn.kurtosis(), drawn.autocorrelations());
  }

  /** The same model of the returns alone, with this intercept. */
  private static SvModel withoutInputs(SvModel model, double drift) {
    ModelSpec own = model.spec();
    ModelSpec spec =
        new ModelSpec(
            new MeanEquation(true, own.mean().lags(), true, List.of()),
            own.family(),
            own.leverage(),
            own.others().stream().filter(SlowComponent.class::isInstance).toList());
    int end = own.muIndex() + spec.size() - spec.muIndex();
    return SvModel.of(
        spec,
        MathArrays.concatenate(
            new double[] {drift},
            model.lagCoefficients(),
            new double[] {model.beta2()},
            Arrays.copyOfRange(model.values(), own.muIndex(), end)));
  }

  /** The highest order, up to four, at which the returns have a moment. */
  static int finiteOrder(SvModel model) {
    int order = 0;
    while (order < 4
        && Double.isFinite(model.errors().moment(order + 1))
        && Lags.areStationary(model.lagCoefficients())) {
      order++;
    }
    return order;
  }

  static Moments withoutFourth(double[] raw, int order, double[] autocorrelations) {
    return new Moments(
        raw[1],
        order < 2 ? raw[2] : raw[2] - raw[1] * raw[1],
        order < 2 ? Double.NaN : raw[4],
        autocorrelations);
  }

  private double[][] stationary() {
    double[][] moments = new double[order + 1][logVariances.length];
    double sd = model.stationarySd();
    double step = logVariances[1] - logVariances[0];
    Arrays.setAll(
        moments[0],
        i -> Math.exp(Normal.STANDARD.logDensity((logVariances[i] - model.mu()) / sd)) * step / sd);
    double memory = order == 0 ? 0 : -30 / Math.log(Math.abs(model.beta1()));
    for (int day = 0; day <= Math.min(memory, 1e5); day++) {
      moments = advance(moments);
    }
    return moments;
  }

  /** The coefficient of error^j in E[y^k; state i], given the moments of the last return. */
  private double coefficient(double[][] moments, int i, int k, int j) {
    double scale = Math.exp(0.5 * logVariances[i]);
    double level = model.location(drift, scale);
    double sum = 0;
    for (int lagged = 0; lagged <= k - j; lagged++) {
      sum +=
          CombinatoricsUtils.binomialCoefficientDouble(k - j, lagged)
              * Math.pow(level, k - j - lagged)
              * Math.pow(model.beta1(), lagged)
              * moments[lagged][i];
    }
    return CombinatoricsUtils.binomialCoefficientDouble(k, j) * Math.pow(scale, j) * sum;
  }

  /** The coming return's moment of order k. */
  private double total(double[][] moments, int k) {
    double sum = 0;
    for (int j = 0; j <= k; j++) {
      double errorMoment = j == 0 ? 1 : model.errors().moment(j);
      for (int i = 0; i < logVariances.length; i++) {
        sum += errorMoment * coefficient(moments, i, k, j);
      }
    }
    return sum;
  }

  private double[][] advance(double[][] moments) {
    Cancellation.check();
    double[][] next = new double[moments.length][logVariances.length];
    for (int k = 0; k < moments.length; k++) {
      for (int j = 0; j <= k; j++) {
        for (int i = 0; i < logVariances.length; i++) {
          double weight = coefficient(moments, i, k, j);
          double[] kernel = kernels[j][i];
          for (int target = 0; target < kernel.length; target++) {
            next[k][firstTargets[i] + target] += weight * kernel[target];
          }
        }
      }
    }
    return next;
  }
}
