package latentvol.scaled;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import latentvol.dist.TabulatedErrors;
import latentvol.forecast.FilterState;
import latentvol.forecast.Forecast;
import latentvol.forecast.PooledFilterState;
import latentvol.model.SimulatedPath;
import latentvol.optim.Matrices;
import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.util.MathArrays;

/** A {@link ScaledFit} before one day. */
final class ScaledFilterState implements FilterState {
  private final ScaledFit fit;
  private final FilterState plain;
  private final Scaler scaler;

  /** The number of days over which this state can still move. */
  private int left;

  private ScaledPath.Ahead ahead;

  private ScaledFilterState(ScaledFit fit, FilterState plain, Scaler scaler, int left) {
    this.fit = fit;
    this.plain = plain;
    this.scaler = scaler;
    this.left = left;
  }

  /** A pool stays a pool, of scaled members, so that each is still forecast in its own way. */
  static FilterState of(ScaledFit fit, FilterState plain, Scaler scaler, int left) {
    return plain instanceof PooledFilterState pool
        ? pool.mapped(member -> of(fit, member, scaler.copy(), left))
        : new ScaledFilterState(fit, plain, scaler, left);
  }

  private double[] scales() {
    double[] scales = new double[fit.data().size()];
    Arrays.setAll(scales, scaler::scale);
    return scales;
  }

  @Override
  public Forecast next(int series) {
    return deferred(series).get();
  }

  @Override
  public Supplier<Forecast> deferred(int series) {
    double scale = scaler.scale(series);
    double measureScale = scaler.measureScale(series);
    Supplier<Forecast> source = plain.deferred(series);
    return () -> {
      Forecast forecast = source.get();
      return forecast.times(scale).withMeasure(measureScale * forecast.measure());
    };
  }

  /**
   * With own news among the holdings, the sum keeps the shape that it would have at the usual
   * correlations, and takes the variance that it has at the lower ones.
   */
  @Override
  public Supplier<Forecast> combined(double[] weights, int effort, RandomGenerator random) {
    Supplier<Forecast> source =
        plain.combined(MathArrays.ebeMultiply(weights, scales()), effort, random);
    double[] own = scaler.events().own();
    if (IntStream.range(0, own.length).noneMatch(s -> own[s] > 1 && weights[s] != 0)) {
      return source;
    }
    double variance = Matrices.dot(weights, Matrices.times(covariance(), weights));
    return () -> {
      Forecast forecast = source.get();
      double factor = Math.sqrt(variance / forecast.variance());
      return Double.isFinite(factor) ? forecast.times(factor) : forecast;
    };
  }

  @Override
  public double[][] covariance() {
    double[][] covariance = Matrices.rescaled(plain.covariance(), scales());
    DayScales events = scaler.events();
    for (int i = 0; Matrices.maxAbs(events.own()) > 1 && i < covariance.length; i++) {
      for (int j = 0; j < covariance.length; j++) {
        covariance[i][j] *= events.correlationFactor(i, j, fit.data().firms());
      }
    }
    return covariance;
  }

  /** R asks this only of a day without events. */
  @Override
  public double[] expectedGiven(double[] shocks) {
    return MathArrays.ebeMultiply(
        plain.expectedGiven(MathArrays.ebeDivide(shocks, scales())), scales());
  }

  @Override
  public TabulatedErrors pathErrors() {
    return plain.pathErrors();
  }

  /** The density of several series leaves their correlations as they are. */
  @Override
  public double logScore() {
    return plain.logScore() - scaler.logJacobian();
  }

  @Override
  public double update() {
    double term = plain.update() - scaler.logJacobian();
    scaler.update();
    moveOn();
    return term;
  }

  @Override
  public boolean takeIn() {
    scaler.update();
    moveOn();
    return plain.takeIn();
  }

  @Override
  public void skip(List<SimulatedPath> paths) {
    plain.skip(paths.stream().map(path -> ((ScaledPath) path).plain).toList());
    scaler.skip();
    moveOn();
  }

  private void moveOn() {
    left--;
    ahead = null;
  }

  @Override
  public FilterState copy(int steps) {
    return new ScaledFilterState(fit, plain.copy(steps), scaler.copy(), steps);
  }

  @Override
  public List<SimulatedPath> paths(int count, RandomGenerator random) {
    if (ahead == null) {
      List<DayScales> days = new ArrayList<>();
      for (Scaler later = scaler.copy(); days.size() < left; later.skip()) {
        days.add(later.events());
      }
      double[] sizes = new double[fit.data().size()];
      Arrays.setAll(sizes, s -> scaler.usualSize(s) / scaler.impliedScale(s));
      ahead = new ScaledPath.Ahead(days, fit.implied(), sizes, fit.data().firms());
    }
    return plain.paths(count, random).stream()
        .<SimulatedPath>map(path -> new ScaledPath(path, ahead, scaler.level()))
        .toList();
  }

  /** That of the plain model. The scaler's is kept apart. */
  @Override
  public double[] state() {
    return plain.state();
  }
}
