package latentvol.portfolio;

import java.util.Arrays;
import java.util.function.IntFunction;
import latentvol.model.SimulatedPath;
import org.apache.commons.math3.random.RandomGenerator;

/** A path of a {@link PortfolioFit}, stretched on each step and mapped to the user's series. */
final class MappedPath implements SimulatedPath {
  private final SimulatedPath plain;
  private final IntFunction<Stretch> stretches;
  private final SeriesMap map;
  private final double[] last;
  private double[] logVariances;
  private int step;

  MappedPath(SimulatedPath plain, IntFunction<Stretch> stretches, SeriesMap map) {
    this.plain = plain;
    this.stretches = stretches;
    this.map = map;
    this.last = new double[map.leaders().length];
  }

  /** The margins' own log-variance, before the stretch. */
  @Override
  public double hidden(int series) {
    if (logVariances == null) {
      double[] own = new double[last.length];
      Arrays.setAll(own, plain::hidden);
      logVariances = map.logVariancesOf(own);
    }
    return logVariances[series];
  }

  @Override
  public double last(int series) {
    return last[series];
  }

  @Override
  public void draw(RandomGenerator random) {
    plain.draw(random);
    for (int s = 0; s < last.length; s++) {
      last[s] = plain.last(s);
    }
    stretches.apply(step++).apply(last);
    map.turnToSeries(last);
    logVariances = null;
  }
}
