package latentvol.estimate;

import java.util.Arrays;
import latentvol.filter.Depth;
import latentvol.filter.Evaluation;
import latentvol.filter.Grid;
import latentvol.filter.Likelihood;
import latentvol.model.SvModel;
import latentvol.optim.Objective;
import latentvol.optim.ParameterSpace;
import latentvol.task.EngineException;

/**
 * The penalised log-likelihood of the working vector. It remembers the depth that the last point
 * needed.
 */
public final class LikelihoodObjective implements Objective {
  private final Likelihood likelihood;
  private final ParameterSpace space;
  private final Penalty penalty;
  private Depth depth;

  public LikelihoodObjective(
      Likelihood likelihood, ParameterSpace space, Penalty penalty, Depth depth) {
    this.penalty = penalty;
    this.likelihood = likelihood;
    this.space = space;
    this.depth = depth;
  }

  /** The same function on the rough version of its grid. */
  public LikelihoodObjective rough() {
    Grid rough = likelihood.grid().rough();
    return new LikelihoodObjective(
        likelihood.on(rough), space, penalty, depth == Depth.ORDINARY ? rough.leastDepth() : depth);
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
    SvModel model = model(point);
    try {
      Evaluation evaluation = likelihood.evaluate(model, depth, true);
      if (evaluation.score() == null) {
        return Double.NEGATIVE_INFINITY;
      }
      depth = likelihood.suggestedDepth(evaluation);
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
  public Objective shared() {
    Depth current = depth;
    return (point, gradient) ->
        new LikelihoodObjective(likelihood, space, penalty, current).evaluate(point, gradient);
  }
}
