package latentvol.model;

import latentvol.dist.CubicTable;
import latentvol.dist.TabulatedErrors;
import latentvol.task.Cancellation;
import org.apache.commons.math3.random.RandomGenerator;

/** Draws paths from a model. */
public final class Simulator {
  private final SvModel model;

  /** Null without leverage. */
  private final CubicTable normalScore;

  /** Returns and the log-variances behind them. */
  public record Path(double[] returns, double[] logVariances) {}

  public Simulator(SvModel model) {
    this.model = model;
    this.normalScore =
        model.rho() == 0 ? null : new TabulatedErrors(model.errors(), 0).normalScore();
  }

  /** A path that starts from the stationary distribution, with a lag of zero. */
  public Path stationary(int length, double[][] regressors, RandomGenerator random) {
    return from(
        model.mu() + model.stationarySd() * random.nextGaussian(), 0, length, regressors, random);
  }

  /** A path whose first day has log-variance {@code first} and follows the return {@code lag}. */
  public Path from(
      double first, double lag, int length, double[][] regressors, RandomGenerator random) {
    double[] returns = new double[length];
    double[] logVariances = new double[length];
    double h = first;
    for (int t = 0; t < length; t++) {
      Cancellation.check();
      double error = model.errors().draw(random);
      double scale = Math.exp(0.5 * h);
      logVariances[t] = h;
      returns[t] = model.drift(regressors, t) + scale * (model.beta2() * scale + error);
      if (model.spec().lag()) {
        returns[t] += model.beta1() * (t == 0 ? lag : returns[t - 1]);
      }
      h = model.mu() + model.phi() * (h - model.mu()) + model.shockSd() * random.nextGaussian();
      if (normalScore != null) {
        h += model.sigma() * model.rho() * normalScore.value(error);
      }
    }
    return new Path(returns, logVariances);
  }
}
