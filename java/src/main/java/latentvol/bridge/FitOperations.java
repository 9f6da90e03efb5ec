package latentvol.bridge;

import java.util.Arrays;
import java.util.Locale;
import latentvol.estimate.Fit;
import latentvol.estimate.MaximumLikelihood;
import latentvol.filter.Likelihood;
import latentvol.filter.StateDistribution;

/** Maximum likelihood. */
final class FitOperations {
  private FitOperations() {}

  static Message fit(Message request) {
    Likelihood likelihood = Requests.likelihood(request);
    Fit fit =
        MaximumLikelihood.fit(
            likelihood,
            request.numbers("fixed"),
            request.numbers("start"),
            Requests.settings(request));
    Message reply = describe(fit);
    if (!likelihood.grid().isAutomatic()) {
      Likelihood.GridCost cost = likelihood.gridCost(fit.model(), fit.evaluation().logLikelihood());
      reply.put("grid_cost", cost.narrow(), cost.coarse());
    }
    return reply;
  }

  static Message describe(Fit fit) {
    String[] statuses = new String[fit.statuses().length];
    Arrays.setAll(statuses, i -> fit.statuses()[i].name().toLowerCase(Locale.ROOT));
    return new Message()
        .put("values", fit.model().values())
        .put("loglik", fit.evaluation().logLikelihood())
        .put("loglik_error", fit.evaluation().error())
        .put("covariance", fit.covariance())
        .putText("status", statuses)
        .put("converged", fit.converged())
        .put("clustered", fit.clustered())
        .put("state", describe(fit.evaluation().next()));
  }

  static Message describe(StateDistribution state) {
    return new Message()
        .put("first", state.first())
        .put("step", state.step())
        .put("probability", state.probabilities());
  }
}
