package latentvol.estimate;

import java.util.Arrays;
import java.util.function.Function;
import latentvol.filter.Depth;
import latentvol.filter.Evaluation;
import latentvol.filter.Grid;
import latentvol.filter.Likelihood;
import latentvol.model.SvModel;
import latentvol.model.Zeros;
import latentvol.optim.Ascent;
import latentvol.optim.Objective;
import latentvol.optim.ParameterSpace;
import latentvol.task.EngineException;

/**
 * The penalised log-likelihood of the working vector. It remembers the depth that the last point
 * needed.
 */
public final class LikelihoodObjective implements Objective {
  /**
   * Pruning moves in jumps. Where it costs more than this for each 10,000 days, those jumps show in
   * differences of the gradient.
   */
  private static final double SMOOTH_LOSS = 0.012;

  private final Likelihood likelihood;
  private final ParameterSpace space;
  private final Penalty penalty;
  private final Zeros zeros;
  private Depth depth;
  private boolean runningAway;
  private boolean arrived;

  /** Whether a lesser depth was tried, and did not suffice. */
  private boolean settledDepth;

  private boolean triedShallower;

  /** Null unless {@link #besides} set it. */
  private Ascent knownPeak;

  /** Null unless {@link #inHalves} set it. */
  private Halves halves;

  /** The halves of the rough search that led here, if that had the same data. */
  private Halves roughHalves;

  /** The depth at which the rough grid was last smooth enough to difference. */
  private Depth smoothDepth = Depth.ORDINARY;

  public LikelihoodObjective(
      Likelihood likelihood, ParameterSpace space, Penalty penalty, Depth depth) {
    this.penalty = penalty;
    this.likelihood = likelihood;
    this.space = space;
    this.depth = depth;
    this.zeros = Zeros.in(likelihood.data().series());
  }

  /** The function on the rough version of a likelihood's grid. */
  static LikelihoodObjective rough(Likelihood likelihood, ParameterSpace space, Penalty penalty) {
    Grid rough = likelihood.grid().rough();
    return new LikelihoodObjective(likelihood.on(rough), space, penalty, rough.leastDepth());
  }

  /**
   * The same penalty and parameters on another likelihood, from what this one has learnt of depth.
   */
  LikelihoodObjective on(Likelihood other) {
    LikelihoodObjective next =
        new LikelihoodObjective(
            other, space, penalty, depth == Depth.ROUGH ? Depth.ORDINARY : depth);
    next.smoothDepth = smoothDepth;
    next.roughHalves = halves != null && halves.divide(other) ? halves : null;
    return next;
  }

  /** From now on, a long enough series is evaluated as its {@link Halves}. */
  LikelihoodObjective inHalves(int threads) {
    halves =
        likelihood.data().length() < Halves.FEWEST_DAYS ? null : new Halves(likelihood, threads);
    return this;
  }

  /** From now on, a climb ends as soon as it is on its way up this peak. */
  LikelihoodObjective besides(Ascent peak) {
    knownPeak = peak;
    return this;
  }

  /** A cheaper function with the same curvature near a point. */
  Objective standIn(double[] point) {
    LikelihoodObjective rough =
        new LikelihoodObjective(
            likelihood.on(likelihood.grid().rough()), space, penalty, smoothDepth);
    rough.halves = roughHalves != null && roughHalves.forget(model(point)) ? roughHalves : null;
    return rough;
  }

  int days() {
    return likelihood.data().length();
  }

  ParameterSpace space() {
    return space;
  }

  Penalty penalty() {
    return penalty;
  }

  public Depth depth() {
    return depth;
  }

  public SvModel model(double[] point) {
    return SvModel.of(likelihood.data().spec(), space.toNatural(point));
  }

  @Override
  public double evaluate(double[] point, double[] gradient) {
    arrived = knownPeak != null && RivalPeaks.isOn(knownPeak, point);
    return evaluate(
        point,
        gradient,
        model -> {
          Evaluation evaluation = filter(model, depth, Depth.DEEPEST);
          runningAway = evaluation.collapsed() || followsZeros(model, evaluation.score());
          if (evaluation.score() != null && !runningAway) {
            remember(evaluation);
          }
          return evaluation;
        });
  }

  private Evaluation filter(SvModel model, Depth least, Depth most) {
    return halves == null
        ? likelihood.evaluate(model, least, most, true)
        : halves.evaluate(model, least, most);
  }

  /**
   * Zeros raise the likelihood without end through a wild volatility, or a spike in the density.
   */
  private boolean followsZeros(SvModel model, double[] score) {
    int shape = model.spec().shapeIndex();
    boolean spiked =
        zeros.areMany()
            && score != null
            && shape < model.spec().rhoIndex()
            && space.parameters().get(shape).name().equals("nu")
            && space.isFree(shape)
            && model.values()[shape] < 1.001 * space.parameters().get(shape).searchLower()
            && score[shape] < 0;
    return spiked || (space.isFree(model.spec().sigmaIndex()) && zeros.explain(model.sigma()));
  }

  @Override
  public boolean isRunningAway() {
    return runningAway;
  }

  @Override
  public boolean hasArrived() {
    return arrived;
  }

  private void remember(Evaluation evaluation) {
    settledDepth |= triedShallower && evaluation.depth() != depth;
    depth = settledDepth ? evaluation.depth() : likelihood.suggestedDepth(evaluation);
    triedShallower = depth != evaluation.depth();
    if (likelihood.grid().isRough()) {
      smoothDepth =
          evaluation.error() < SMOOTH_LOSS * likelihood.lengthFactor()
              ? evaluation.depth()
              : evaluation.depth().deeper();
    }
  }

  private double evaluate(double[] point, double[] gradient, Function<SvModel, Evaluation> filter) {
    SvModel model = model(point);
    try {
      Evaluation evaluation = filter.apply(model);
      if (evaluation.score() == null) {
        return Double.NEGATIVE_INFINITY;
      }
      space.pullBack(model.values(), evaluation.score(), gradient);
      return evaluation.logLikelihood() + penalty.add(point, gradient);
    } catch (EngineException tooManyStates) {
      return Double.NEGATIVE_INFINITY;
    }
  }

  /** Each day's term of the log-likelihood. Safe on several threads. */
  public double[] pointwise(double[] point) {
    try {
      return likelihood.pointwise(model(point), depth);
    } catch (EngineException tooManyStates) {
      double[] terms = new double[likelihood.data().length()];
      Arrays.fill(terms, Double.NEGATIVE_INFINITY);
      return terms;
    }
  }

  @Override
  public Objective steadier() {
    return depth == Depth.ROUGH
        ? new LikelihoodObjective(likelihood, space, penalty, Depth.ORDINARY)
        : this;
  }

  /** Every point gets the same depth, or the change of depth would swamp their differences. */
  @Override
  public Objective shared() {
    Depth current = depth;
    return (point, gradient) -> evaluate(point, gradient, model -> filter(model, current, current));
  }
}
