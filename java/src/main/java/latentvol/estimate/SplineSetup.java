package latentvol.estimate;

import java.util.Arrays;
import latentvol.dist.SplineFamily;
import latentvol.filter.Decoder;
import latentvol.filter.Likelihood;
import latentvol.model.SvModel;
import org.apache.commons.math3.stat.StatUtils;

/**
 * Where a spline fit starts: a fit with t errors. Its mu becomes the spline model's fixed level, so
 * that the errors have about unit scale in any units, and its errors place the knots.
 */
public record SplineSetup(SvModel pilot, double[] knots) {
  /** The knots reach this many times as far as the furthest error, and at least this far. */
  private static final double MARGIN = 1.4;

  private static final double LEAST_REACH = 7;

  /** {@code likelihood} is that of the t model. */
  public static SplineSetup of(
      Likelihood likelihood, double[] fixed, double[] start, int k, SearchSettings settings) {
    SvModel pilot = MaximumLikelihood.fit(likelihood, fixed, start, settings).model();
    double[] errors = likelihood.data().residuals(pilot.values());
    new Decoder(likelihood, pilot)
        .forEachDay(
            Decoder.Given.SMOOTHED,
            (state, day) -> errors[day] = pilot.error(errors[day], state.mean()));
    double[] known = Arrays.stream(errors).filter(error -> !Double.isNaN(error)).toArray();
    double centre = StatUtils.percentile(known, 50);
    double furthest = Math.max(StatUtils.max(known) - centre, centre - StatUtils.min(known));
    return new SplineSetup(
        pilot, SplineFamily.knots(k, centre, Math.max(LEAST_REACH, MARGIN * furthest)));
  }
}
