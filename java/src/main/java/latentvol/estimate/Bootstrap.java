package latentvol.estimate;

import latentvol.estimate.Estimator.Estimate;
import latentvol.model.Series;
import latentvol.model.Simulator;
import latentvol.model.SvModel;
import org.apache.commons.math3.random.RandomGenerator;

/** The parametric bootstrap. */
public final class Bootstrap {
  private Bootstrap() {}

  /** Estimates from a series simulated with the gaps and regressors of {@code original}. */
  public static Estimate replicate(
      SvModel model, Series original, Estimator estimator, RandomGenerator random) {
    double[] returns =
        new Simulator(model).stationary(original.length(), original.regressors(), random).returns();
    for (int t = 0; t < returns.length; t++) {
      returns[t] = Double.isNaN(original.returns()[t]) ? Double.NaN : returns[t];
    }
    return estimator.attempt(original.withReturns(returns), null);
  }
}
