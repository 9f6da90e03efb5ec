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
      logVariances[t] = h;
      returns[t] = nextReturn(model.drift(regressors, t), t == 0 ? lag : returns[t - 1], h, error);
      h = nextLogVariance(h, error, random);
    }
    return new Path(returns, logVariances);
  }

  public double nextReturn(double drift, double lag, double h, double error) {
    double scale = Math.exp(0.5 * h);
    return drift
        + (model.spec().lag() ? model.beta1() * lag : 0)
        + scale * (model.beta2() * scale + error);
  }

  public double nextLogVariance(double h, double error, RandomGenerator random) {
    double leverage =
        normalScore == null ? 0 : model.sigma() * model.rho() * normalScore.value(error);
    return model.mu()
        + model.phi() * (h - model.mu())
        + leverage
        + model.shockSd() * random.nextGaussian();
  }
}
