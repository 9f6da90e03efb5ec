package latentvol.portfolio;

import java.util.Arrays;
import java.util.function.IntFunction;
import latentvol.model.SimulatedPath;
import org.apache.commons.math3.random.RandomGenerator;

/**
 * A path of a {@link PortfolioFit}, stretched on each step and mapped to the user's series. There
 * may be very many, so none keeps returns of its own.
 */
final class MappedPath implements SimulatedPath {
  private final SimulatedPath plain;
  private final IntFunction<Stretch> stretches;
  private final SeriesMap map;
  private double[] logVariances;
  private int step;

  /** The last step's stretch moved the values by {@code shift} times these. */
  private double[] betas;

  private double shift;

  MappedPath(SimulatedPath plain, IntFunction<Stretch> stretches, SeriesMap map) {
    this.plain = plain;
    this.stretches = stretches;
    this.map = map;
  }

  /** The margins' own log-variance, before the stretch. */
  @Override
  public double hidden(int series) {
    if (logVariances == null) {
      double[] own = new double[map.leaders().length];
      Arrays.setAll(own, plain::hidden);
      logVariances = map.logVariancesOf(own);
    }
    return logVariances[series];
  }

  @Override
  public double last(int series) {
    double own = map.ownPart(series, plain.last(series) + shift * betas[series]);
    return map.isFollower(series) ? own + map.slopes()[series] * last(map.leaders()[series]) : own;
  }

  @Override
  public void draw(RandomGenerator random) {
    plain.draw(random);
    Stretch stretch = stretches.apply(step++);
    betas = stretch.betas();
    double factor = -stretch.centre();
    for (int s = 0; s < betas.length; s++) {
      factor += stretch.weights()[s] * plain.last(s);
    }
    shift = stretch.ratio() == 1 ? 0 : (stretch.ratio() - 1) * factor;
    logVariances = null;
  }
}
