package latentvol.estimate;

import java.util.Arrays;
import java.util.stream.IntStream;
import latentvol.dist.SplineFamily;
import latentvol.filter.Decoder;
import latentvol.filter.Likelihood;
import latentvol.model.SvModel;
import latentvol.model.Zeros;
import latentvol.task.EngineException;
import org.apache.commons.math3.analysis.polynomials.PolynomialFunction;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.math3.stat.StatUtils;

/**
 * Where a spline fit starts: a fit with t errors. Its errors, which have about unit scale in any
 * units, place the knots and set the width of the density.
 *
 * @param errors those of the days that have a return
 * @param moves those of the days whose return is not exactly zero
 */
public record SplineSetup(SvModel pilot, double[] errors, double[] moves) {
  /** The knots reach MARGIN times as far as the furthest error, and at least LEAST_REACH. */
  private static final double MARGIN = 1.4;

  private static final double LEAST_REACH = 7;

  /**
   * Knots at quantiles do not reach into the tails, so this many more lie beyond them on each side.
   */
  private static final int OUTER = 4;

  /** The knots of the splines, and the width at which their mixture is held. */
  public record Placement(double[] knots, double width) {}

  /** Fits {@code problem}, which has t errors. */
  public static SplineSetup of(Problem problem) {
    Likelihood likelihood = problem.likelihood();
    Fit fit = MaximumLikelihood.fit(problem);
    if (fit.ending() == Fit.Ending.RAN_AWAY) {
      throw Zeros.in(likelihood.data().series()).refusal();
    }
    SvModel pilot = fit.model();
    double[] errors = likelihood.data().residuals(pilot.values());
    Decoder.of(likelihood, pilot)
        .forEachDay(
            Decoder.Given.SMOOTHED,
            (day, state, slow) -> errors[day] = pilot.error(errors[day], state.mean()));
    double[] returns = likelihood.data().series().returns();
    return new SplineSetup(
        pilot,
        Arrays.stream(errors).filter(error -> !Double.isNaN(error)).toArray(),
        IntStream.range(0, errors.length)
            .filter(day -> !Double.isNaN(errors[day]) && returns[day] != 0)
            .mapToDouble(day -> errors[day])
            .toArray());
  }

  private double reach(double centre) {
    double furthest = Math.max(StatUtils.max(errors) - centre, centre - StatUtils.min(errors));
    return Math.max(LEAST_REACH, MARGIN * furthest);
  }

  /** Knots for 2k + 1 splines that widen towards the tails. */
  public Placement widening(int k) {
    double centre = StatUtils.percentile(errors, 50);
    double[] knots = SplineFamily.knots(k, centre, reach(centre));
    SplineFamily family = new SplineFamily(knots, SplineFamily.Smoothing.NONE);
    return new Placement(knots, family.widthOf(pilot.errors()));
  }

  /**
   * Knots for 2k + 1 splines. The inner ones lie in the middles of equal shares of the errors, and
   * the outer ones carry the tails as far as the widening knots reach. Zero returns and ties are
   * left out, since knots that crowd onto them would fit a spike.
   */
  public Placement atQuantiles(int k) {
    double[] distinct = Arrays.stream(moves).sorted().distinct().toArray();
    int size = 2 * k + 5 - 2 * OUTER;
    if (distinct.length < 2 * size) {
      throw new EngineException(
          "`y` has too few distinct returns for knots at quantiles. Use a smaller `k` in"
              + " `svm_spline()`, or `family = \"t\"`.");
    }
    double[] knots = new double[2 * k + 5];
    for (int i = 0; i < size; i++) {
      knots[OUTER + i] = StatUtils.percentile(distinct, 100 * (i + 0.5) / size);
    }
    double centre = knots[k + 2];
    addOuter(knots, OUTER, -1, centre - reach(centre));
    addOuter(knots, OUTER + size - 1, 1, centre + reach(centre));
    return at(knots);
  }

  /**
   * Continues the knots from the {@code last} inner one to {@code end}, with gaps that grow by one
   * factor. A sudden wide gap would put a shoulder into the density.
   */
  private static void addOuter(double[] knots, int last, int side, double end) {
    double gap = knots[last] - knots[last - side];
    double[] powers = new double[OUTER + 1];
    Arrays.fill(powers, 1);
    double gaps = (end - knots[last]) / gap;
    powers[0] = -gaps;
    double factor =
        new BrentSolver(1e-12)
            .solve(1000, new PolynomialFunction(powers), 0, 1 + Math.pow(gaps, 1.0 / OUTER));
    for (int i = 1; i <= OUTER; i++) {
      knots[last + side * i] = knots[last + side * (i - 1)] + gap * Math.pow(factor, i);
    }
  }

  /**
   * Any knots. The width is that of the errors themselves, as weights that follow a density's
   * heights misjudge it where the spacing is uneven.
   */
  public Placement at(double[] knots) {
    return new Placement(
        knots, new SplineFamily(knots, SplineFamily.Smoothing.NONE).widthOf(errors));
  }
}
