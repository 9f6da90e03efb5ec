package latentvol.bridge;

import java.util.List;
import latentvol.dist.Families;
import latentvol.filter.Likelihood;
import latentvol.grid.Depth;
import latentvol.grid.Grid;
import latentvol.model.MeanEquation;
import latentvol.model.ModelSpec;
import latentvol.model.Observations;
import latentvol.model.Series;
import latentvol.model.SvModel;

/**
 * A few passes over made-up returns, on the core that is idle while R checks the first input. The
 * filter's classes are then loaded, and its loops on their way to the compiler, before the first
 * fit needs them.
 */
final class WarmUp extends Thread {
  private static final int DAYS = 500;
  private static final int PASSES = 6;

  WarmUp() {
    super("latentvol-warm-up");
    setDaemon(true);
  }

  @Override
  public void run() {
    try {
      double[] returns = new double[DAYS];
      for (int t = 0; t < DAYS; t++) {
        returns[t] = Math.sin(t * t) * Math.exp(Math.sin(0.02 * t));
      }
      ModelSpec spec =
          new ModelSpec(
              new MeanEquation(true, 1, true, List.of()), Families.named("t"), false, List.of());
      SvModel model = SvModel.of(spec, new double[] {0.1, 0.1, -0.1, 0, 0.98, 0.15, 10});
      model.errors().spread();
      Likelihood likelihood =
          new Likelihood(Observations.of(spec, Series.of(returns)), Grid.AUTOMATIC.rough());
      for (int pass = 0; pass < PASSES; pass++) {
        likelihood.evaluate(model, Depth.ROUGH, true);
      }
    } catch (RuntimeException | OutOfMemoryError ignored) {
      // A real job will meet the same trouble, and report it.
    }
  }
}
