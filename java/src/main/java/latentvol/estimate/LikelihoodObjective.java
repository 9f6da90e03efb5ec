package latentvol.estimate;

import java.util.Arrays;
import latentvol.filter.Evaluation;
import latentvol.filter.Halves;
import latentvol.filter.Likelihood;
import latentvol.grid.Depth;
import latentvol.model.SvModel;
import latentvol.model.Zeros;
import latentvol.optim.Objective;
import latentvol.optim.ParameterSpace;
import latentvol.task.EngineException;

/** A problem's penalised log-likelihood, as a function of the working vector. */
public final class LikelihoodObjective implements Objective.OfTrials {
  /** A shorter series is not split in two, as a second thread would save too little. */
  private static final int FEWEST_DAYS_FOR_HALVES = 1500;

  /** The halves overlap by this many days: enough for a climb, at a tenth of a pass or less. */
  private static final int OVERLAP = 80;

  /** A slow component takes longer to be forgotten. */
  private static final int SLOW_OVERLAP = 250;

  /**
   * The halves serve for the Hessian too if the overlap is long enough for the weight of the late
   * half's starting distribution to fall to this.
   */
  private static final double START_WEIGHT = 0.05;

  private final Problem problem;
  private final Penalty penalty;
  private final Zeros zeros;
  private final FilterMemory memory;

  /** Null if the series is filtered whole. */
  private final Halves halves;

  private LikelihoodObjective(Problem problem, Halves halves, FilterMemory memory) {
    this.problem = problem;
    this.penalty = problem.penalty();
    this.zeros = Zeros.in(problem.data().series());
    this.halves = halves;
    this.memory = memory;
  }

  /** The objective on the rough grid. With {@code split}, a pass can use two threads. */
  static LikelihoodObjective rough(Problem problem, boolean split) {
    Likelihood rough = problem.likelihood().on(problem.likelihood().grid().rough());
    int days = rough.data().length();
    int overlap = problem.spec().hasTwoComponents() ? SLOW_OVERLAP : OVERLAP;
    return new LikelihoodObjective(
        problem.on(rough),
        split && days >= FEWEST_DAYS_FOR_HALVES
            ? new Halves(rough, days / 2 - overlap, days / 2)
            : null,
        new FilterMemory(rough.grid().leastDepth(), Depth.ORDINARY));
  }

  /** The objective of another problem on its own grid, starting at the depth found here. */
  LikelihoodObjective on(Problem other) {
    Depth first = depth() == Depth.ROUGH ? Depth.ORDINARY : depth();
    return new LikelihoodObjective(other, null, new FilterMemory(first, memory.smoothDepth()));
  }

  /**
   * A cheap function with the curvature of {@code exact} near a point: the rough grid, at a depth
   * where it is smooth. If this objective is already that, it is returned.
   */
  Objective surrogateFor(Problem exact, double[] point) {
    Likelihood rough = exact.likelihood().on(exact.likelihood().grid().rough());
    boolean alike = problem.likelihood().grid().refinement() == rough.grid().refinement();
    boolean suitsHalves =
        halves != null
            && alike
            && Halves.at(rough, model(point), halves.cut(), START_WEIGHT).first() >= halves.first();
    if (alike && depth() == memory.smoothDepth() && (halves == null || suitsHalves)) {
      return this;
    }
    return new LikelihoodObjective(
        exact.on(rough),
        suitsHalves ? halves : null,
        new FilterMemory(memory.smoothDepth(), memory.smoothDepth()));
  }

  public Depth depth() {
    return memory.depth();
  }

  SvModel model(double[] point) {
    return SvModel.of(problem.spec(), problem.space().toNatural(point));
  }

  @Override
  public Trial trial(double[] point) {
    return trial(point, false);
  }

  /** A version with a fixed depth, since a change of depth would swamp finite differences. */
  @Override
  public Objective frozen() {
    return (OfTrials) point -> trial(point, true);
  }

  private Trial trial(double[] point, boolean frozen) {
    SvModel model = model(point);
    double[] gradient = new double[point.length];
    Evaluation evaluation = frozen ? memory.recall(model) : null;
    try {
      evaluation =
          evaluation != null ? evaluation : filter(model, frozen ? depth() : Depth.DEEPEST);
    } catch (EngineException tooManyStates) {
      return new Trial(point, Double.NEGATIVE_INFINITY, gradient, false);
    }
    boolean unbounded = evaluation.collapsed() || followsZeros(model, evaluation.score());
    if (evaluation.score() == null) {
      return new Trial(point, Double.NEGATIVE_INFINITY, gradient, unbounded);
    }
    if (!frozen && !unbounded) {
      memory.remember(problem.likelihood(), model, evaluation);
    }
    problem.space().pullBack(model.values(), evaluation.score(), gradient);
    return new Trial(
        point, evaluation.logLikelihood() + penalty.add(point, gradient), gradient, unbounded);
  }

  private Evaluation filter(SvModel model, Depth most) {
    return halves == null
        ? problem.likelihood().evaluate(model, depth(), most, true)
        : halves.evaluate(model, depth(), most, problem.settings().threads());
  }

  /** Whether the search is chasing exact zeros, by a huge sigma or by nu at its lower limit. */
  private boolean followsZeros(SvModel model, double[] score) {
    ParameterSpace space = problem.space();
    int tail = model.spec().tailIndex();
    boolean spiked =
        zeros.areMany()
            && score != null
            && tail >= 0
            && space.isFree(tail)
            && model.values()[tail] < 1.001 * space.parameters().get(tail).searchLower()
            && score[tail] < 0;
    return spiked
        || (space.isFree(model.spec().sigmaIndex())
            && zeros.explain(Math.max(model.sigma(), model.slow().sigma())));
  }

  /** Each day's term of the log-likelihood. Safe on several threads. */
  double[] pointwise(double[] point) {
    try {
      return problem.likelihood().pointwise(model(point), depth());
    } catch (EngineException tooManyStates) {
      double[] terms = new double[problem.data().length()];
      Arrays.fill(terms, Double.NEGATIVE_INFINITY);
      return terms;
    }
  }

  @Override
  public Objective moreAccurate() {
    return depth() == Depth.ROUGH ? on(problem) : this;
  }
}
