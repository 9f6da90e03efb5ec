package latentvol.estimate;

import java.util.Arrays;
import latentvol.estimate.Estimator.Estimate;
import latentvol.filter.Evaluation;
import latentvol.filter.Likelihood;
import latentvol.model.ModelSpec;
import latentvol.model.Series;
import latentvol.model.SvModel;
import latentvol.model.Zeros;
import latentvol.optim.Cholesky;
import latentvol.optim.Curvature;
import latentvol.optim.Matrices;
import latentvol.optim.Maximum;
import latentvol.optim.ParameterSpace;

/**
 * The maximum of a problem's penalised likelihood. One climb suffices when it ends at a sharp peak.
 * A flat one may have rivals, so it is compared with climbs from other starts and with constant
 * volatility.
 */
public final class MaximumLikelihood {
  /**
   * A search whose grid erred by more than this, for each 10,000 days, is repeated on a finer one.
   */
  private static final double SEARCH_ERROR = 2e-3;

  /**
   * A longer series starts from the fit of its first eighth. That saves four tenths of the time at
   * a million days.
   */
  private static final int LONG = 40_000;

  private static final int PILOT_SHARE = 8;

  /** After the pilot fit of a long series, a climb leaves this much gain to one Newton step. */
  private static final double NEAR_TOLERANCE = 0.01;

  private final Problem problem;
  private Search search;
  private Maximum maximum;
  private boolean clustered = true;

  private MaximumLikelihood(Problem problem, Search first) {
    this.problem = problem;
    adopt(first, first.rough());
    boolean sound = maximum.converged() && Cholesky.of(maximum.information()).isPresent();
    if (!sound || !search.isSharp(maximum.covariance())) {
      Search best = RivalPeaks.best(search, sound);
      if (best.value() > search.value() || search.ranAway() || first.rough()) {
        adopt(best, false);
      }
      tryConstantVolatility();
    } else if (first.rough() && hasFlatSide(maximum.covariance())) {
      adopt(search, false);
    }
  }

  public static Fit fit(Problem problem) {
    if (GeneralisedT.applies(problem)) {
      return GeneralisedT.fit(problem);
    }
    if (problem.space().dimension() == 0) {
      SvModel model = SvModel.of(problem.spec(), problem.space().toNatural(new double[0]));
      return new Fit(
          model,
          Likelihood.requireFinite(problem.likelihood().exact(model, problem.settings().threads())),
          StandardErrors.allFixed(problem.spec().size()),
          Fit.Ending.CONVERGED,
          true,
          0);
    }
    return new MaximumLikelihood(problem, firstSearch(problem).finishedUnlessSharp()).finish();
  }

  /**
   * As {@link #fit}, without the standard errors. A sharp peak then needs no Hessian.
   *
   * @param previous an estimate from nearly the same data, or null. If that was a sharp peak, it
   *     leads to this one in a single pass or less
   */
  public static Estimate estimate(Problem problem, Estimate previous) {
    if (GeneralisedT.applies(problem)) {
      return GeneralisedT.estimate(problem, previous);
    }
    if (previous != null && previous.warmStart() != null) {
      WarmStart next = previous.warmStart().follow(problem);
      if (next.search().ascent().converged() && next.search().looksSharp()) {
        return Estimate.of(next);
      }
    }
    Search first = firstSearch(problem).finished().ordered();
    if (first.ascent().converged() && first.looksSharp()) {
      return Estimate.of(WarmStart.of(first));
    }
    MaximumLikelihood fitter = new MaximumLikelihood(problem, first);
    if (fitter.search.ranAway()) {
      return Estimate.failed("exact zeros leave the likelihood without a maximum");
    }
    return fitter.maximum.converged()
        ? Estimate.of(fitter.search.model())
        : Estimate.failed(Maximum.NOT_CONVERGED);
  }

  private static Search firstSearch(Problem problem) {
    Series series = problem.data().series();
    Zeros.in(series).requireFew();
    Estimator estimator =
        (part, previous) -> estimate(problem.rescaledFor(problem.likelihood().of(part)), previous);
    WarmStart pilot =
        series.length() > LONG
            ? estimator.attempt(series.slice(0, series.length() / PILOT_SHARE), null).warmStart()
            : null;
    if (pilot == null) {
      return RivalPeaks.bySlant(Search.roughInHalves(problem));
    }
    Search early = pilot.search();
    return early
        .climb(
            problem,
            problem.space().toWorking(early.model().values()),
            Matrices.scaled(early.ascent().metric(), PILOT_SHARE),
            NEAR_TOLERANCE)
        .unfinished();
  }

  /** Whether a working standard error exceeds one. The rough grid's Hessian is then unreliable. */
  private static boolean hasFlatSide(double[][] covariance) {
    for (int k = 0; k < covariance.length; k++) {
      if (covariance[k][k] > 1) {
        return true;
      }
    }
    return false;
  }

  private void adopt(Search candidate, boolean roughly) {
    Search.Confirmed confirmed = candidate.ordered().confirm(roughly);
    search = confirmed.search();
    maximum = confirmed.maximum();
  }

  private void tryConstantVolatility() {
    ModelSpec spec = problem.spec();
    if (search.ranAway()
        || !problem.prior().isEmpty()
        || !problem.space().isFree(spec.sigmaIndex())
        || !problem.likelihood().grid().isAutomatic()) {
      return;
    }
    ParameterSpace constant = ConstantVolatility.space(spec, problem.space());
    // Persistent volatility does not stand in for heavy tails. So at such a peak the errors' shape
    // suits constant volatility too, and serves as the start for it.
    double[] start = search.model().values().clone();
    start[spec.muIndex()] = Double.NaN;
    if (RivalPeaks.isFarBelow(problem.within(constant).from(start), search)) {
      return;
    }
    Search rough = Search.rough(problem.within(constant).from(constant.fixed()));
    boolean beaten =
        rough.ascent().converged() && rough.value() < search.value() - RivalPeaks.DECISIVE_GAP;
    Search rival = beaten ? rough : rough.finished();
    clustered = search.value() - rival.value() >= ConstantVolatility.EVIDENCE;
    if (rival.value() > search.value() - RivalPeaks.TIE) {
      adopt(rival, false);
    }
  }

  private Fit finish() {
    Evaluation evaluation = confirmedLikelihood();
    // A cusp in the density ripples the likelihood on any grid, so a finer one would not help.
    int rounds = search.model().errors().layout().cusp() ? 0 : 2;
    for (int round = 0;
        round < rounds && !search.ranAway() && needsFinerGrid(evaluation);
        round++) {
      Likelihood coarse = search.problem().likelihood();
      adopt(search.resume(search.problem().on(coarse.on(coarse.grid().refined(2)))), false);
      evaluation = confirmedLikelihood();
    }
    return new Fit(
        search.model(),
        evaluation,
        ConstantVolatility.errors(
            problem.space(),
            search.model(),
            search.problem().space(),
            maximum.covariance(),
            clustered,
            problem.prior().isEmpty() ? problem.data().length() : Double.POSITIVE_INFINITY),
        search.ranAway() ? Fit.Ending.RAN_AWAY : Fit.Ending.of(maximum.converged()),
        clustered,
        problem.space().dimension() - shrinkage());
  }

  /**
   * The degrees of freedom that the penalty removes: trace((I + P)^-1 P), with P its curvature. The
   * information I of a spline is the scores' outer product, since its likelihood's own Hessian is
   * distorted at a penalised maximum.
   */
  private double shrinkage() {
    double[] point = search.ascent().point();
    if (!problem.prior().isEmpty()) {
      return search.problem().penalty().shrinkage(maximum);
    }
    double[][] penalty = search.problem().penalty().curvature(point);
    if (Arrays.deepEquals(penalty, new double[point.length][point.length])) {
      return 0;
    }
    double[][] information =
        Curvature.outerProduct(
            LikelihoodObjective.rough(search.problem(), false)::pointwise,
            point,
            problem.settings().threads());
    double[][] inverse =
        Cholesky.of(Matrices.plusDiagonal(Matrices.add(information, 1, penalty), 1e-6))
            .map(Cholesky::inverse)
            .orElse(new double[0][]);
    double trace = 0;
    for (int k = 0; k < inverse.length; k++) {
      trace += Matrices.dot(inverse[k], penalty[k]) + 1e-6 * inverse[k][k];
    }
    return trace;
  }

  /** The log-likelihood at the end of the search, checked on finer grids. */
  private Evaluation confirmedLikelihood() {
    Likelihood likelihood = search.problem().likelihood();
    if (search.ranAway()) {
      return likelihood.require(search.model());
    }
    Evaluation own =
        new Evaluation(search.logLikelihood(), null, null, search.objective().depth(), 0);
    return Likelihood.requireFinite(
        likelihood.confirm(search.model(), own, problem.settings().threads()));
  }

  private boolean needsFinerGrid(Evaluation evaluation) {
    double error = Math.abs(evaluation.logLikelihood() - search.logLikelihood());
    return error > SEARCH_ERROR * problem.likelihood().lengthFactor()
        && Double.isFinite(evaluation.error());
  }
}
