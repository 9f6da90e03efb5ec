package latentvol.multivariate;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import latentvol.dist.Normal;
import latentvol.dist.TabulatedErrors;
import latentvol.filter.StateDistribution;
import latentvol.forecast.FilterState;
import latentvol.forecast.Forecast;
import latentvol.forecast.ScaleMixture;
import latentvol.model.SimulatedPath;
import latentvol.optim.Cholesky;
import latentvol.optim.Matrices;
import latentvol.task.RandomStreams;
import org.apache.commons.math3.random.RandomGenerator;

/**
 * The multivariate model before one day. Its log-variances are normal, as the Kalman filter has
 * them.
 */
final class MultivariateFilterState implements FilterState {
  private static final TabulatedErrors NORMAL = new TabulatedErrors(Normal.STANDARD, 0);

  /** One draw of the log-variances counts as this many draws of returns; see combined(). */
  private static final int RETURNS_PER_DRAW = 12;

  /** A fixed seed makes the scores repeat. */
  private static final RandomStreams STREAMS = new RandomStreams(1);

  private final MultivariateFit fit;
  private final MultivariateModel model;

  /** Null if there are no days to take in. */
  private final VectorKalman filter;

  private NormalState state;
  private int day;

  MultivariateFilterState(MultivariateFit fit, VectorKalman filter, NormalState state, int day) {
    this.fit = fit;
    this.model = fit.model();
    this.filter = filter;
    this.state = state;
    this.day = day;
  }

  @Override
  public Forecast next(int series) {
    double level = model.mu(series) + state.mean()[series];
    double spread = state.covariance()[series][series];
    double mean = fit.means()[series];
    return Forecast.of(
        mean,
        Math.exp(level + 0.5 * spread),
        level,
        ScaleMixture.of(
            model.margin(series),
            NORMAL,
            StateDistribution.normal(level, Math.sqrt(spread)),
            mean));
  }

  @Override
  public double[][] covariance() {
    return model.returnCovariance(state);
  }

  /**
   * Given the log-variances, the weighted sum is normal. So only the log-variances are drawn, and
   * each such draw is worth many draws of the returns.
   */
  @Override
  public Supplier<Forecast> combined(double[] weights, int effort, RandomGenerator random) {
    NormalState coming = state;
    return () -> {
      Cholesky root = Cholesky.ofCovariance(coming.covariance());
      double[][] correlation = model.errorCorrelation();
      double[] scales = new double[Math.max(100, effort / RETURNS_PER_DRAW)];
      for (int k = 0; k < scales.length; k++) {
        double[] exposures = root.draw(random);
        Arrays.setAll(
            exposures,
            s -> weights[s] * Math.exp(0.5 * (model.mu(s) + coming.mean()[s] + exposures[s])));
        scales[k] = Math.sqrt(Matrices.dot(exposures, Matrices.times(correlation, exposures)));
      }
      double[] shares = new double[scales.length];
      Arrays.fill(shares, 1.0 / shares.length);
      double[] locations = new double[scales.length];
      Arrays.fill(locations, Matrices.dot(weights, fit.means()));
      return Forecast.ofSum(
          weights,
          fit.means(),
          model.returnCovariance(coming),
          new ScaleMixture(NORMAL, shares, locations, scales),
          true);
    };
  }

  @Override
  public TabulatedErrors pathErrors() {
    return NORMAL;
  }

  @Override
  public double logScore() {
    int[] known =
        IntStream.range(0, model.size())
            .filter(s -> !Double.isNaN(fit.returns()[s][day]))
            .toArray();
    if (known.length == 0) {
      return 0;
    }
    return new JointDensity(
            Arrays.stream(known).mapToDouble(s -> fit.returns()[s][day] - fit.means()[s]).toArray(),
            Arrays.stream(known).mapToDouble(s -> model.mu(s) + state.mean()[s]).toArray(),
            Matrices.select(state.covariance(), known),
            Matrices.select(model.errorCorrelation(), known))
        .logDensity(STREAMS.stream(day));
  }

  @Override
  public double update() {
    state = filter.predictedState(++day - fit.firstDay());
    return filter.pointwise()[day - 1 - fit.firstDay()];
  }

  @Override
  public void skip(List<SimulatedPath> paths) {
    state = model.advance(state);
    day++;
  }

  @Override
  public List<SimulatedPath> paths(int count, RandomGenerator random) {
    MultivariateSimulator simulator = new MultivariateSimulator(model, fit.means(), state);
    return Stream.generate(() -> simulator.path(random)).limit(count).toList();
  }

  @Override
  public FilterState copy(int steps) {
    return new MultivariateFilterState(fit, filter, state, day);
  }

  @Override
  public double[] state() {
    return state.flat();
  }
}
