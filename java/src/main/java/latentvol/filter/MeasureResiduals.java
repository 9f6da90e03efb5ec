package latentvol.filter;

import java.util.Arrays;
import latentvol.dist.Normal;
import latentvol.grid.Depth;
import latentvol.grid.Strip;
import latentvol.model.RealizedMeasure;
import latentvol.model.SvModel;
import latentvol.task.Cancellation;

/** The pseudo-residuals of a realized measure, given the earlier days and its own day's return. */
public final class MeasureResiduals {
  private MeasureResiduals() {}

  /** Each day's pseudo-residual, or NaN on a day without a measure. */
  public static double[] of(Likelihood likelihood, SvModel model) {
    Depth depth = likelihood.require(model).depth().deeper();
    Filter filter = Filter.of(model, likelihood.data(), likelihood.grid(), depth);
    RealizedMeasure.Density measure =
        new RealizedMeasure.Density(filter.evidence.returns(), model.spec().measureIndex());
    Strip weights = filter.density;
    Strip errors = new Strip();
    double[] residuals = new double[likelihood.data().length()];
    Arrays.fill(residuals, Double.NaN);
    for (int day = 0; day < residuals.length; day++) {
      Cancellation.check();
      if (measure.covers(day)) {
        filter.logScore(day);
        measure.errors(day, errors.reset(weights.first, weights.last()));
        double below = 0;
        double above = 0;
        for (int j = 0; j < weights.size; j++) {
          double probability =
              weights.values[j] * filter.predicted.values[j] / filter.evidence.total();
          below += probability * Normal.cdf(errors.values[j]);
          above += probability * Normal.cdf(-errors.values[j]);
        }
        residuals[day] =
            Math.signum(above - below) * Normal.inverseLogCdf(Math.log(Math.min(below, above)));
      }
      filter.step(day);
    }
    return residuals;
  }
}
