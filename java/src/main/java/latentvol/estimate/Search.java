package latentvol.estimate;

import latentvol.filter.Depth;
import latentvol.filter.Likelihood;
import latentvol.model.SvModel;
import latentvol.optim.Ascent;
import latentvol.optim.Curvature;
import latentvol.optim.Matrices;
import latentvol.optim.Maximum;
import latentvol.optim.ParameterSpace;
import latentvol.optim.QuasiNewton;

/** A climb of one likelihood from one start, with the parameters that were free in it. */
public record Search(ParameterSpace space, LikelihoodObjective objective, Ascent ascent) {
  /** Starts from the outer product of the scores, which makes the first steps nearly Newton's. */
  public static Search from(
      Likelihood likelihood, ParameterSpace space, double[] start, SearchSettings settings) {
    LikelihoodObjective objective = new LikelihoodObjective(likelihood, space, Depth.ORDINARY);
    double[] point = space.box().project(space.toWorking(start));
    double[][] metric =
        Matrices.positiveDefinite(
            Curvature.outerProduct(objective::pointwise, point, settings.threads()), 0.01);
    return climb(space, objective, point, metric, settings);
  }

  /** Carries on from this search's end and metric, on other data or another grid. */
  public Search resume(Likelihood likelihood, SearchSettings settings) {
    return climb(
        space,
        new LikelihoodObjective(likelihood, space, objective.depth()),
        ascent.point(),
        ascent.metric(),
        settings);
  }

  private static Search climb(
      ParameterSpace space,
      LikelihoodObjective objective,
      double[] point,
      double[][] metric,
      SearchSettings settings) {
    return new Search(
        space,
        objective,
        QuasiNewton.maximise(
            objective, space.box(), point, metric, Maximum.TOLERANCE, settings.maxIterations()));
  }

  /** Measures the Hessian, and climbs on if it shows that the search stopped short. */
  Maximum confirm(SearchSettings settings) {
    return Maximum.confirm(
        objective, space.box(), ascent, settings.maxIterations(), settings.threads());
  }

  Search at(Maximum maximum) {
    return new Search(space, objective, maximum.ascent());
  }

  public SvModel model() {
    return objective.model(ascent.point());
  }

  public double value() {
    return ascent.value();
  }
}
