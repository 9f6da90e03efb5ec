package latentvol.estimate;

import java.util.stream.IntStream;
import latentvol.filter.Likelihood;
import latentvol.optim.Ascent;
import latentvol.optim.Cholesky;
import latentvol.optim.Curvature;
import latentvol.optim.Matrices;
import latentvol.optim.QuasiNewton;

/**
 * A sharp peak, followed from one sample to the next. Where a few days are added, the gradient of
 * the last days alone says where the peak moves, and the whole series is filtered only once it has
 * moved some way.
 *
 * @param checked the peak when the whole series was last filtered
 * @param measured whether the search's metric is a measured Hessian
 */
public record Trail(Search search, double[] checked, boolean measured) {
  /**
   * A step that gains this is 0.03 standard errors long, and a fair metric misses by a tenth of
   * that.
   */
  private static final double UNCHECKED_GAIN = 4e-4;

  private static final double UNCHECKED_STEP = 0.01;

  /**
   * A move that gains this is 0.17 standard errors long, and a measured Hessian misses by 3% of
   * that.
   */
  private static final double DRIFT_GAIN = 0.015;

  private static final double DRIFT_STEP = 0.05;

  /** With more new days than this at a time, measuring the Hessian does not repay its cost. */
  private static final int FEW_DAYS = 3;

  private static final double FORGOTTEN = 0.003;
  private static final double LONGEST_MOVE = 0.2;

  static Trail of(Search search) {
    return new Trail(search, search.ascent().point(), false);
  }

  /** The peak of a likelihood of nearly the same data. */
  Trail follow(Likelihood likelihood, SearchSettings settings) {
    LikelihoodObjective next = search.objective().on(likelihood);
    int known = search.objective().days();
    int added = next.days() - known;
    int first = likelihood.firstRemembered(search.model(), Math.min(known, next.days()), FORGOTTEN);
    double[] point = search.ascent().point();
    if (added <= 0 || 4 * (next.days() - first) > known) {
      return climb(next, point, search.ascent().metric(), false, likelihood, settings);
    }
    boolean drifting = added <= FEW_DAYS;
    double[][] metric =
        Matrices.scaled(
            drifting && !measured ? hessian() : search.ascent().metric(),
            (double) next.days() / known);
    double[] before = new double[point.length];
    double[] after = new double[point.length];
    next.on(likelihood.slice(first, known)).evaluate(point, before);
    next.on(likelihood.slice(first, next.days())).evaluate(point, after);
    double[] move = Cholesky.orNaN(metric).solve(Matrices.add(after, -1, before));
    double[] moved = Matrices.maxAbs(move) < LONGEST_MOVE ? Matrices.add(point, 1, move) : point;
    double[] drift = Matrices.add(Matrices.add(point, 1, move), -1, checked);
    if (drifting
        && Matrices.maxAbs(drift) < DRIFT_STEP
        && 0.5 * Matrices.dot(drift, Matrices.times(metric, drift)) < DRIFT_GAIN
        && isInside(moved)) {
      return new Trail(at(next, moved, search.value(), metric), checked, true);
    }
    return climb(next, moved, metric, drifting, likelihood, settings);
  }

  private double[][] hessian() {
    Ascent ascent = search.ascent();
    double[][] observed =
        Curvature.observed(
            search.objective().standIn(search.ascent().point()),
            ascent,
            IntStream.range(0, ascent.point().length).toArray(),
            1);
    return Cholesky.of(observed).isPresent() ? observed : ascent.metric();
  }

  /**
   * The last, tiny step is taken without looking where it ends. A climb that needs more steps loses
   * trust in its metric.
   */
  private Trail climb(
      LikelihoodObjective next,
      double[] start,
      double[][] metric,
      boolean trusted,
      Likelihood likelihood,
      SearchSettings settings) {
    Ascent near =
        QuasiNewton.maximise(
            next, search.space().box(), start, metric, UNCHECKED_GAIN, settings.maxIterations());
    double[] step = Cholesky.orNaN(near.metric()).solve(near.gradient());
    double[] peak = Matrices.add(near.point(), 1, step);
    if (!near.converged() || !(Matrices.maxAbs(step) < UNCHECKED_STEP) || !isInside(peak)) {
      return of(new Search(search.space(), next, near).resume(likelihood, settings));
    }
    double value = near.value() + 0.5 * Matrices.dot(step, near.gradient());
    return new Trail(
        at(next, peak, value, near.metric()), peak, trusted && near.evaluations() == 1);
  }

  private boolean isInside(double[] point) {
    return search.space().box().surrounds(point);
  }

  private Search at(LikelihoodObjective next, double[] peak, double value, double[][] metric) {
    return new Search(
        search.space(), next, new Ascent(peak, value, new double[peak.length], metric, true, 0));
  }
}
