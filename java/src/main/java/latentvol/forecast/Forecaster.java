package latentvol.forecast;

import java.util.ArrayList;
import java.util.List;
import latentvol.task.Cancellation;
import latentvol.task.RandomStreams;

/** Forecasts, a step at a time, averaged over one or more equally likely origins. */
public final class Forecaster {
  private final List<Horizon> horizons = new ArrayList<>();

  /**
   * A forecaster that stands before the first step.
   *
   * @param paths the number to simulate in all; zero only if every step will be exact
   */
  public Forecaster(
      List<Origin> origins,
      double[][] regressors,
      boolean cumulative,
      int paths,
      RandomStreams streams) {
    int each = (paths + origins.size() - 1) / origins.size();
    for (Origin origin : origins) {
      horizons.add(
          new Horizon(origin, regressors, cumulative, each, streams.stream(horizons.size())));
    }
  }

  public void advance() {
    for (Horizon horizon : horizons) {
      Cancellation.check();
      horizon.advance();
    }
  }

  public boolean isSimulated() {
    return horizons.get(0).isSimulated();
  }

  public Mixture distribution() {
    return Mixture.pool(horizons.stream().map(Horizon::distribution).toList());
  }

  /** NaN if the errors have no mean. */
  public double mean() {
    double sum = 0;
    for (Horizon horizon : horizons) {
      sum += horizon.mean();
    }
    return sum / horizons.size();
  }

  /** Infinite if the errors have no variance. */
  public double sd() {
    double mean = mean();
    double sum = 0;
    for (Horizon horizon : horizons) {
      sum += horizon.variance() + (Double.isNaN(mean) ? 0 : Math.pow(horizon.mean() - mean, 2));
    }
    return Math.sqrt(sum / horizons.size());
  }

  public double meanLogVariance() {
    double sum = 0;
    for (Horizon horizon : horizons) {
      sum += horizon.state().mean();
    }
    return sum / horizons.size();
  }
}
