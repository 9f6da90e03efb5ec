package latentvol.estimate;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import latentvol.estimate.Estimator.Estimate;
import latentvol.filter.Evaluation;
import latentvol.filter.Likelihood;
import latentvol.model.ModelSpec;
import latentvol.model.SvModel;
import latentvol.model.Zeros;
import latentvol.optim.Cholesky;
import latentvol.optim.Curvature;
import latentvol.optim.Matrices;
import latentvol.optim.Maximum;
import latentvol.optim.ParameterSpace;
import latentvol.task.Parallel;

/**
 * The maximum likelihood fit. One climb suffices when it ends at a sharp peak. A flat one may have
 * rivals, so it is compared with climbs from other starts and with constant volatility.
 */
public final class MaximumLikelihood {

  /** A rough climb that ends further than this below the best cannot overtake it. */
  private static final double ROUGH_MARGIN = 0.5;

  /** A search whose grid erred by more than this is repeated on a finer one. */
  private static final double SEARCH_ERROR = 2e-3;

  /** A longer series starts from the fit of its first eighth, if that has a sharp peak. */
  private static final int LONG = 40_000;

  private static final int PILOT_SHARE = 8;

  private static final double PERSISTENT = 0.97;
  private static final double HOPELESS = 40;

  private final ModelSpec spec;
  private final ParameterSpace space;
  private final SearchSettings settings;
  private Likelihood likelihood;
  private Search search;
  private Maximum maximum;
  private boolean clustered = true;

  private MaximumLikelihood(Likelihood likelihood, ParameterSpace space, SearchSettings settings) {
    this.spec = likelihood.data().spec();
    this.likelihood = likelihood;
    this.space = space;
    this.settings = settings;
    Zeros.in(likelihood.data().series()).requireFew();
  }

  /** In {@code fixed} and {@code start}, NaN leaves a parameter to the search. */
  public static Fit fit(
      Likelihood likelihood, double[] fixed, double[] start, SearchSettings settings) {
    if (GeneralisedT.applies(likelihood, fixed)) {
      return GeneralisedT.fit(likelihood, fixed, start, settings);
    }
    ModelSpec spec = likelihood.data().spec();
    ParameterSpace space = likelihood.space(fixed);
    if (space.dimension() == 0) {
      SvModel model = SvModel.of(spec, space.toNatural(new double[0]));

      return new Fit(
          model,
          Likelihood.requireFinite(likelihood.exact(model, settings.threads())),
          StandardErrors.allFixed(fixed.length),
          Fit.Ending.CONVERGED,
          true,
          0);
    }
    MaximumLikelihood fitter = new MaximumLikelihood(likelihood, space, settings);
    fitter.findMaximum(fitter.firstSearch(fixed, start).handOver(likelihood, settings), fixed);
    return fitter.finish();
  }

  /** As {@link #fit}, without the standard errors. A sharp peak then needs no Hessian. */
  static Estimate estimate(
      Likelihood likelihood, double[] fixed, double[] start, SearchSettings settings) {
    ParameterSpace space = likelihood.space(fixed);
    MaximumLikelihood fitter = new MaximumLikelihood(likelihood, space, settings);
    Search first = fitter.firstSearch(fixed, start).resume(likelihood, settings);
    if (first.ascent().converged() && looksSharp(first)) {
      return new Estimate(first.model(), Trail.of(first), "");
    }
    fitter.findMaximum(first, fixed);
    SvModel model = fitter.search.model();
    if (fitter.search.ranAway()) {
      return Estimate.failed("exact zeros leave the likelihood without a maximum");
    }
    return fitter.maximum.converged() ? Estimate.of(model) : Estimate.failed(Maximum.NOT_CONVERGED);
  }

  /** Judges a peak by the search's own estimate of the curvature. */
  static boolean looksSharp(Search search) {
    Optional<Cholesky> factor = Cholesky.of(search.ascent().metric());
    return factor.isPresent() && isSharp(search, factor.get().inverse());
  }

  private static boolean isSharp(Search search, double[][] covariance) {
    return RivalPeaks.isSharp(
        search.model().spec(), search.space(), search.ascent().point(), covariance);
  }

  private Search firstSearch(double[] fixed, double[] start) {
    int days = likelihood.data().length();
    if (days > LONG) {
      Trail pilot =
          new Refitter(spec, likelihood.grid(), fixed, start, settings)
              .attempt(likelihood.data().series().slice(0, days / PILOT_SHARE), null)
              .trail();
      if (pilot != null) {
        return pilot.search().enlarged(likelihood, space, PILOT_SHARE, settings);
      }
    }
    double[] given = new double[fixed.length];
    for (int i = 0; i < given.length; i++) {
      given[i] = space.isFree(i) ? start[i] : fixed[i];
    }
    return Search.roughInHalves(
        likelihood,
        space,
        Penalty.of(spec, space),
        StartingValues.complete(likelihood.data(), given),
        settings);
  }

  private void findMaximum(Search first, double[] fixed) {
    adopt(first, first.handedOver());
    boolean sound = maximum.converged() && Cholesky.of(maximum.information()).isPresent();
    if (sound && isSharp(search, maximum.covariance())) {
      if (first.handedOver() && hasFlatSide(maximum.covariance())) {
        adopt(search, false);
      }
      return;
    }
    Search best = bestOfOtherStarts(fixed, sound && space.box().surrounds(search.ascent().point()));
    if (best.objective() != search.objective() || first.handedOver()) {
      adopt(best, false);
    }
    tryConstantVolatility();
  }

  /** Along such a coordinate the rough grid's own error bends the curvature. */
  private static boolean hasFlatSide(double[][] covariance) {
    for (int k = 0; k < covariance.length; k++) {
      if (covariance[k][k] > 1) {
        return true;
      }
    }
    return false;
  }

  private Fit finish() {
    Evaluation evaluation = report();
    // A cusp in the density leaves ripples on any grid, so a search on a finer one would be in
    // vain.
    int rounds = search.model().errors().layout().cusp() ? 0 : 2;
    for (int round = 0;
        round < rounds && !search.ranAway() && needsFinerGrid(evaluation);
        round++) {
      likelihood = likelihood.on(likelihood.grid().refined(2));
      adopt(search.resume(likelihood, settings), false);
      evaluation = report();
    }
    StandardErrors errors =
        ConstantVolatility.errors(
            space,
            search.model(),
            search.space(),
            maximum.covariance(),
            clustered,
            likelihood.data().length());
    return new Fit(
        search.model(),
        evaluation,
        errors,
        search.ranAway() ? Fit.Ending.RAN_AWAY : Fit.Ending.of(maximum.converged()),
        clustered,
        space.dimension() - shrinkage());
  }

  /**
   * The degrees of freedom that the penalty takes: the trace of its curvature over the whole. The
   * scores' outer product stands for the likelihood's part, since the measured Hessian is bent by
   * the pull between the two.
   */
  private double shrinkage() {
    double[] point = search.ascent().point();
    double[][] penalty = search.objective().penalty().curvature(point);
    if (Arrays.deepEquals(penalty, new double[point.length][point.length])) {
      return 0;
    }
    double[][] information =
        Curvature.outerProduct(
            LikelihoodObjective.rough(likelihood, search.space(), search.objective().penalty())
                ::pointwise,
            point,
            settings.threads());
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

  private void adopt(Search candidate, boolean roughly) {
    maximum = candidate.confirm(roughly, settings);
    search = candidate.at(maximum);
  }

  /** The present peak is {@code clear} if it lies inside the box, with a measured curvature. */
  private Search bestOfOtherStarts(double[] fixed, boolean clear) {
    List<double[]> starts =
        RivalPeaks.otherStarts(spec, fixed).stream()
            .map(start -> StartingValues.complete(likelihood.data(), start))
            .filter(start -> !isHopeless(start))
            .toList();
    Search best = search;
    for (Search other :
        Parallel.map(
            starts.size(),
            settings.threads(),
            k -> search.rival(likelihood, starts.get(k), clear, settings))) {
      boolean promising =
          other.value() > best.value() - ROUGH_MARGIN
              && !(clear && RivalPeaks.isOn(search.ascent(), other.ascent().point()))
              && !RivalPeaks.isSame(best.ascent(), other.ascent().point());
      if (!other.ranAway() && (promising || best.ranAway())) {
        Search finished = other.resume(likelihood, settings);
        boolean better = best.ranAway() || finished.value() > best.value() + RivalPeaks.TIE;
        best = better && !finished.ranAway() ? finished : best;
      }
    }
    return best;
  }

  /**
   * A peak near the unit root is flat however strong the clustering. A start without memory that
   * lies far below it would only climb back to it.
   */
  private boolean isHopeless(double[] start) {
    if (!maximum.converged() || search.model().phi() < PERSISTENT || start[spec.phiIndex()] > 0.5) {
      return false;
    }
    LikelihoodObjective rough =
        LikelihoodObjective.rough(likelihood, space, Penalty.of(spec, space));
    return Matrices.sum(rough.pointwise(space.box().project(space.toWorking(start))))
        < search.logLikelihood() - HOPELESS;
  }

  private void tryConstantVolatility() {
    if (search.ranAway() || !space.isFree(spec.sigmaIndex()) || !likelihood.grid().isAutomatic()) {
      return;
    }
    ParameterSpace constant = ConstantVolatility.space(spec, space);
    double[] open = new double[constant.dimension()];
    Arrays.fill(open, Double.NaN);
    double[] start = StartingValues.complete(likelihood.data(), constant.toNatural(open));
    Search rough =
        Search.rough(
            LikelihoodObjective.rough(likelihood, constant, Penalty.of(spec, constant)),
            start,
            HOPELESS / 20,
            settings);
    boolean beaten = rough.ascent().converged() && rough.value() < search.value() - HOPELESS;
    Search rival =
        beaten ? rough : rough.resumeRoughly(likelihood, settings).resume(likelihood, settings);
    clustered = search.value() - rival.value() >= ConstantVolatility.EVIDENCE;
    if (rival.value() > search.value() - RivalPeaks.TIE) {
      adopt(rival, false);
    }
  }

  private Evaluation report() {
    if (search.ranAway()) {
      return likelihood.require(search.model());
    }
    Evaluation own =
        new Evaluation(search.logLikelihood(), null, null, search.objective().depth(), 0);
    return Likelihood.requireFinite(likelihood.confirm(search.model(), own, settings.threads()));
  }

  private boolean needsFinerGrid(Evaluation evaluation) {
    double error = Math.abs(evaluation.logLikelihood() - search.logLikelihood());
    return error > SEARCH_ERROR * Math.max(1, likelihood.data().length() / 1e4)
        && Double.isFinite(evaluation.error());
  }
}
