package latentvol.estimate;

import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import latentvol.model.SvModel;
import latentvol.optim.Ascent;
import latentvol.optim.Box;
import latentvol.optim.Cholesky;
import latentvol.optim.Curvature;
import latentvol.optim.Matrices;
import latentvol.optim.Maximum;
import latentvol.optim.Objective;
import latentvol.optim.QuasiNewton;
import latentvol.optim.Reparameterised;

/**
 * Where a climb on a problem has ended.
 *
 * @param objective the function that it climbed
 * @param rough whether it is still to be finished: it was on the rough grid, or stopped short
 */
public record Search(Problem problem, LikelihoodObjective objective, Ascent ascent, boolean rough) {
  /** A rough climb stops at this expected gain for each 10,000 days, below the grid's own error. */
  private static final double ROUGH_TOLERANCE = 2e-4;

  /** Beyond this nu the likelihood levels off, so {@link Reparameterised} has its knee here. */
  private static final double TYPICAL_NU = 10;

  public static Search rough(Problem problem) {
    return rough(problem, false, UnaryOperator.identity());
  }

  /** The rough climb with two threads for each pass, for a single fit that the user waits for. */
  public static Search roughInHalves(Problem problem) {
    return rough(problem, true, UnaryOperator.identity());
  }

  /**
   * The rough climb of the objective as {@code view} wraps it. Its first metric is the outer
   * product of the scores, which makes the first steps nearly Newton's.
   */
  static Search rough(Problem problem, boolean split, UnaryOperator<Objective> view) {
    LikelihoodObjective objective = LikelihoodObjective.rough(problem, split);
    double[] point = problem.startingPoint();
    Penalty penalty = problem.penalty();
    Ascent survey = Curvature.survey(objective::pointwise, point, problem.settings().threads());
    double[][] metric =
        Matrices.positiveDefinite(Matrices.add(survey.metric(), 1, penalty.curvature(point)), 0.01);
    double[] gradient = survey.gradient();
    Ascent first =
        new Ascent(
            point, survey.value() + penalty.add(point, gradient), gradient, metric, false, 0);
    Box box = problem.space().box();
    int iterations = problem.settings().maxIterations();
    int tail = problem.space().coordinateOf(problem.spec().tailIndex());
    Objective climbed = view.apply(objective);
    Ascent end =
        tail < 0
            ? QuasiNewton.maximise(climbed, box, first, roughTolerance(problem), iterations)
            : new Reparameterised(climbed, tail, Math.log(TYPICAL_NU))
                .maximise(box, first, roughTolerance(problem), iterations);
    return new Search(problem, objective, end, true);
  }

  private static double roughTolerance(Problem problem) {
    return ROUGH_TOLERANCE * problem.likelihood().lengthFactor();
  }

  /** Climbs on a problem's own grid until less than {@code tolerance} is to be gained. */
  Search climb(Problem next, double[] point, double[][] metric, double tolerance) {
    LikelihoodObjective exact = objective.on(next);
    return new Search(next, exact, maximise(next, exact, point, metric, tolerance), false);
  }

  /** This climb as one that stopped short, which {@link #confirm} can finish like a rough one. */
  Search unfinished() {
    return new Search(problem, objective, ascent, true);
  }

  private static Ascent maximise(
      Problem next, Objective function, double[] point, double[][] metric, double tolerance) {
    return QuasiNewton.maximise(
        function, next.space().box(), point, metric, tolerance, next.settings().maxIterations());
  }

  /** Carries on from this climb's end to the maximum of a problem with the same working scales. */
  Search resume(Problem next) {
    return ranAway()
        ? new Search(next, objective.on(next), ascent, false)
        : climb(next, ascent.point(), ascent.metric(), Maximum.TOLERANCE);
  }

  /** As {@link #resume}, on the rough grid. */
  Search resumeRoughly(Problem next) {
    LikelihoodObjective function = LikelihoodObjective.rough(next, false);
    Ascent end = maximise(next, function, ascent.point(), ascent.metric(), roughTolerance(next));
    return new Search(next, function, end, true);
  }

  /** The climb carried on to the maximum on the problem's own grid. */
  Search finished() {
    return resume(problem);
  }

  /** Finishes the climb, except at a sharp peak, which {@link #confirm} reaches in one step. */
  public Search finishedUnlessSharp() {
    return rough && ascent.converged() && isInside(ascent.point()) && looksSharp()
        ? this
        : finished();
  }

  /**
   * Measures the Hessian, and climbs on the problem's own grid if that shows a gain still to be
   * had.
   *
   * @param roughly whether the rough grid will do for the Hessian, as it does at a sharp peak
   */
  public Confirmed confirm(boolean roughly) {
    LikelihoodObjective exact = rough ? objective.on(problem) : objective;
    Maximum maximum =
        Maximum.confirm(
            exact,
            roughly ? objective.surrogateFor(problem, ascent.point()) : exact,
            rough,
            problem.space().box(),
            ascent,
            problem.settings().maxIterations(),
            problem.settings().threads());
    return new Confirmed(new Search(problem, exact, maximum.ascent(), false), maximum);
  }

  /** A search that has ended on the problem's own grid, with its measured curvature. */
  public record Confirmed(Search search, Maximum maximum) {}

  /** This search, moved to a point on a problem's own grid. */
  Search at(Problem next, Ascent end) {
    return new Search(next, objective.on(next), end, false);
  }

  /**
   * This search with the more persistent component as the slow one. The likelihood is the same
   * either way round, unless a prior or a held value tells the two apart.
   */
  Search ordered() {
    List<int[]> components = problem.spec().components();
    if (components.size() < 2
        || !problem.prior().isEmpty()
        || model().phi() <= model().slow().phi()) {
      return this;
    }
    int[] order = IntStream.range(0, problem.space().dimension()).toArray();
    for (int i = 0; i < components.get(0).length; i++) {
      int one = problem.space().coordinateOf(components.get(0)[i]);
      int other = problem.space().coordinateOf(components.get(1)[i]);
      if (Math.min(one, other) < 0) {
        return this;
      }
      order[one] = other;
      order[other] = one;
    }
    Ascent swapped =
        new Ascent(
            Matrices.select(ascent.point(), order),
            ascent.value(),
            Matrices.select(ascent.gradient(), order),
            Matrices.select(ascent.metric(), order),
            ascent.converged(),
            ascent.evaluations(),
            ascent.ranAway());
    return new Search(problem, objective, swapped, rough);
  }

  /** Judges the peak by the climb's own estimate of the curvature. */
  boolean looksSharp() {
    Optional<Cholesky> factor = Cholesky.of(ascent.metric());
    return factor.isPresent() && isSharp(factor.get().inverse());
  }

  boolean isSharp(double[][] covariance) {
    return problem.prior().holdsFirmly(problem.space().toNatural(ascent.point()))
        || RivalPeaks.isSharp(problem.spec(), problem.space(), ascent.point(), covariance);
  }

  boolean isInside(double[] point) {
    return problem.space().box().surrounds(point);
  }

  SvModel model() {
    return objective.model(ascent.point());
  }

  /** Whether the search followed exact zeros, where the likelihood has no maximum. */
  boolean ranAway() {
    return ascent.ranAway();
  }

  double value() {
    return ascent.value();
  }

  /** The value without its penalty. */
  double logLikelihood() {
    return value() - problem.penalty().value(ascent.point());
  }
}
