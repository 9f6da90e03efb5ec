package latentvol.baseline;

import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import latentvol.dist.TabulatedErrors;
import latentvol.forecast.Distribution;
import latentvol.forecast.FilterState;
import latentvol.forecast.Forecast;
import latentvol.forecast.ScaleMixture;
import latentvol.model.SimulatedPath;
import org.apache.commons.math3.random.RandomGenerator;

/** A baseline with a recursion, before one day. */
final class RecursionFilterState implements FilterState {
  private final RecursionFit fit;
  private final Recursion recursion;
  private int day;

  /**
   * Simulated paths through the days that were skipped. They are kept only if the recursion alone
   * cannot give the means after such days.
   */
  private List<SimulatedPath> drawn = List.of();

  RecursionFilterState(RecursionFit fit, Recursion recursion, int day) {
    this.fit = fit;
    this.recursion = recursion;
    this.day = day;
  }

  private double mean(ToDoubleFunction<Recursion> quantity) {
    double sum = 0;
    for (SimulatedPath path : drawn) {
      sum += quantity.applyAsDouble(((RecursionPath) path).recursion);
    }
    return drawn.isEmpty() ? quantity.applyAsDouble(recursion) : sum / drawn.size();
  }

  @Override
  public Forecast next(int series) {
    double variance = mean(own -> Math.pow(own.sd(), 2));
    double[] scale = {Math.sqrt(variance) / fit.errors.spread()};
    Distribution distribution =
        new ScaleMixture(fit.tables, new double[] {1}, new double[] {fit.model.mean()}, scale);
    return Forecast.of(fit.model.mean(), variance, Math.log(variance), distribution)
        .withMeasure(mean(Recursion::expectedMeasure));
  }

  @Override
  public TabulatedErrors pathErrors() {
    return fit.tables;
  }

  @Override
  public double logScore() {
    double value = fit.sample.returns()[day];
    double sd = recursion.sd();
    return Double.isNaN(value)
        ? 0
        : fit.errors.logDensity((value - fit.model.mean()) / sd) - Math.log(sd);
  }

  @Override
  public double update() {
    double term =
        logScore() + recursion.advance(fit.sample.returns()[day], fit.sample.logMeasures()[day]);
    day++;
    return term;
  }

  @Override
  public FilterState copy(int steps) {
    return fit.resume(state(), day);
  }

  @Override
  public void skip(List<SimulatedPath> paths) {
    recursion.advance(Double.NaN, Double.NaN);
    drawn = fit.model.isLinear() ? List.of() : paths;
    day++;
  }

  @Override
  public List<SimulatedPath> paths(int count, RandomGenerator random) {
    double[] state = state();
    return Stream.<SimulatedPath>generate(() -> new RecursionPath(fit, fit.model.resume(state)))
        .limit(count)
        .toList();
  }

  @Override
  public double[] state() {
    return recursion.state();
  }
}
