package latentvol.estimate;

import latentvol.filter.Depth;
import latentvol.filter.Likelihood;
import latentvol.model.SvModel;
import latentvol.optim.Ascent;
import latentvol.optim.Curvature;
import latentvol.optim.Foreshortened;
import latentvol.optim.Matrices;
import latentvol.optim.Maximum;
import latentvol.optim.ParameterSpace;
import latentvol.optim.QuasiNewton;

/**
 * A climb of one likelihood from one start, with the parameters that were free in it.
 *
 * @param handedOver whether the ascent is still that of the rough grid, though the objective is not
 */
public record Search(
    ParameterSpace space, LikelihoodObjective objective, Ascent ascent, boolean handedOver) {
  /** The gain below which the rough grid stops being a guide, for each 10,000 days. */
  private static final double ROUGH_TOLERANCE = 2e-4;

  /** On a long series, a gain this small is left to one Newton step. */
  private static final double NEAR_TOLERANCE = 0.01;

  private static final double TYPICAL_NU = 10;

  Search(ParameterSpace space, LikelihoodObjective objective, Ascent ascent) {
    this(space, objective, ascent, false);
  }

  /**
   * Climbs on the rough grid. It starts from the outer product of the scores, which makes the first
   * steps nearly Newton's.
   */
  public static Search rough(
      Likelihood likelihood,
      ParameterSpace space,
      Penalty penalty,
      double[] start,
      SearchSettings settings) {
    return rough(
        LikelihoodObjective.rough(likelihood, space, penalty),
        start,
        roughTolerance(likelihood),
        settings);
  }

  /**
   * As {@link #rough}, for a climb that the user waits for: each evaluation can use two threads.
   */
  public static Search roughInHalves(
      Likelihood likelihood,
      ParameterSpace space,
      Penalty penalty,
      double[] start,
      SearchSettings settings) {
    LikelihoodObjective objective = LikelihoodObjective.rough(likelihood, space, penalty);
    return rough(
        objective.inHalves(settings.threads()), start, roughTolerance(likelihood), settings);
  }

  /** As {@link #rough}, from another start. It ends early if it nears this search's sound peak. */
  Search rival(Likelihood likelihood, double[] start, boolean sound, SearchSettings settings) {
    LikelihoodObjective other = LikelihoodObjective.rough(likelihood, space, objective.penalty());
    return rough(
        sound ? other.besides(ascent) : other, start, roughTolerance(likelihood), settings);
  }

  /** Climbs until less than {@code tolerance} is to be gained. */
  static Search rough(
      LikelihoodObjective objective, double[] start, double tolerance, SearchSettings settings) {
    ParameterSpace space = objective.space();
    double[] point = space.box().project(space.toWorking(start));
    Penalty penalty = objective.penalty();
    Ascent survey = Curvature.survey(objective::pointwise, point, settings.threads());
    double[][] metric =
        Matrices.positiveDefinite(Matrices.add(survey.metric(), 1, penalty.curvature(point)), 0.01);
    double[] gradient = survey.gradient();
    Ascent first =
        new Ascent(
            point, survey.value() + penalty.add(point, gradient), gradient, metric, false, 0);
    // Errors tend to the normal like 1 / nu, and the search has the logarithm of nu.
    int tail = space.coordinateOf("nu");
    return new Search(
        space,
        objective,
        tail < 0
            ? QuasiNewton.maximise(
                objective, space.box(), first, tolerance, settings.maxIterations())
            : new Foreshortened(objective, tail, Math.log(TYPICAL_NU))
                .maximise(space.box(), first, tolerance, settings.maxIterations()));
  }

  private static double roughTolerance(Likelihood likelihood) {
    return ROUGH_TOLERANCE * likelihood.lengthFactor();
  }

  /** As {@link #resume}, on the rough grid. */
  Search resumeRoughly(Likelihood likelihood, SearchSettings settings) {
    LikelihoodObjective next = LikelihoodObjective.rough(likelihood, space, objective.penalty());
    return new Search(
        space,
        next,
        QuasiNewton.maximise(
            next,
            space.box(),
            ascent.point(),
            ascent.metric(),
            roughTolerance(likelihood),
            settings.maxIterations()));
  }

  /** Climbs on the rough grid, and ends on the likelihood's own. */
  public static Search from(
      Likelihood likelihood, ParameterSpace space, double[] start, SearchSettings settings) {
    return rough(likelihood, space, Penalty.of(likelihood.data().spec(), space), start, settings)
        .resume(likelihood, settings);
  }

  /** Carries on from this search's end and metric, on other data or another grid. */
  public Search resume(Likelihood likelihood, SearchSettings settings) {
    LikelihoodObjective next = objective.on(likelihood);
    if (ranAway()) {
      return new Search(space, next, ascent);
    }
    return new Search(
        space,
        next,
        QuasiNewton.maximise(
            next,
            space.box(),
            ascent.point(),
            ascent.metric(),
            Maximum.TOLERANCE,
            settings.maxIterations()));
  }

  /**
   * Measures the Hessian, and climbs on if it shows that the search stopped short.
   *
   * @param roughly whether the rough grid will do for the Hessian, as it does at a sharp peak
   */
  public Maximum confirm(boolean roughly, SearchSettings settings) {
    return Maximum.confirm(
        objective,
        roughly ? objective.standIn(ascent.point()) : objective,
        handedOver,
        space.box(),
        ascent,
        settings.maxIterations(),
        settings.threads());
  }

  /**
   * Readies a rough search for a rough {@link #confirm} on the full grid. From a sharp peak it need
   * not climb first, since that takes the last step.
   */
  public Search handOver(Likelihood likelihood, SearchSettings settings) {
    boolean inside = ascent.converged() && space.box().surrounds(ascent.point());
    return inside && MaximumLikelihood.looksSharp(this)
        ? new Search(space, objective.on(likelihood), ascent, true)
        : resume(likelihood, settings);
  }

  /** Climbs from this peak to near that of a series {@code factor} times as long. */
  Search enlarged(
      Likelihood likelihood, ParameterSpace other, double factor, SearchSettings settings) {
    LikelihoodObjective next =
        new LikelihoodObjective(
            likelihood, other, Penalty.of(likelihood.data().spec(), other), Depth.ORDINARY);
    return new Search(
        other,
        next,
        QuasiNewton.maximise(
            next,
            other.box(),
            other.toWorking(model().values()),
            Matrices.scaled(ascent.metric(), factor),
            NEAR_TOLERANCE,
            settings.maxIterations()));
  }

  Search at(Maximum maximum) {
    return new Search(space, objective, maximum.ascent());
  }

  public SvModel model() {
    return objective.model(ascent.point());
  }

  /** Whether the search followed exact zeros, where the likelihood has no maximum. */
  public boolean ranAway() {
    return ascent.ranAway();
  }

  public double value() {
    return ascent.value();
  }

  /** The value without its penalty. */
  double logLikelihood() {
    return value() - objective.penalty().value(ascent.point());
  }
}
