package latentvol.filter;

import latentvol.model.ModelSpec;
import latentvol.model.Observations;
import latentvol.optim.Matrices;

/**
 * The gradient of the log-likelihood by Fisher's identity: the smoothed mean of the gradient that
 * would hold if the volatility were known. Its cost does not grow with the number of parameters.
 */
final class Score implements Smoother.Listener {
  private final Filter filter;
  private final double[] residuals;
  private final double[] byResidual;
  private final CurveScore emission;
  private final ChainScore chain;

  Score(Filter filter, double[] residuals) {
    this.filter = filter;
    this.residuals = residuals;
    this.byResidual = new double[residuals.length];
    this.emission = new CurveScore(filter.emission, filter.emission.errors.logDensity());
    this.chain = filter.transition.chainScore();
  }

  @Override
  public void accept(int day, Window smoothed, int from, int to) {
    if (day < residuals.length - 1) {
      byResidual[day] = chain.addDay(residuals[day]);
    }
    if (!Double.isNaN(residuals[day])) {
      byResidual[day] += emission.add(residuals[day], smoothed, from, to);
    }
  }

  /** The derivatives by the model's parameters, on their natural scales. */
  double[] finish(Observations data, StateMoments moments) {
    ModelSpec spec = filter.model.spec();
    double[] score = new double[spec.size()];
    for (int k = 0; k < spec.linearTerms(); k++) {
      score[spec.linearIndex(k)] = -Matrices.dot(byResidual, data.design()[k]);
    }
    emission.finish(filter.model, score);
    chain.finish(moments, emission, score);
    return score;
  }
}
