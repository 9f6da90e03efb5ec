package latentvol.bridge;

import java.util.List;
import java.util.Locale;
import latentvol.bayes.Summary;
import latentvol.estimate.StandardErrors;
import latentvol.filter.Likelihood;
import latentvol.forecast.Extension;
import latentvol.model.SvModel;
import latentvol.optim.Parameter;

/** Writes the parts that many replies share. */
final class Replies {
  private Replies() {}

  static Message ofEstimate(double[] values, StandardErrors errors, boolean converged) {
    String[] statuses = new String[values.length];
    for (int i = 0; i < statuses.length; i++) {
      statuses[i] = errors.statuses()[i].name().toLowerCase(Locale.ROOT);
    }
    return new Message()
        .put("values", values)
        .put("covariance", errors.covariance())
        .putText("status", statuses)
        .put("converged", converged);
  }

  static Message ofSample(double[][] draws, List<Summary> summaries) {
    return new Message()
        .put("draws", draws)
        .put("means", summaries.stream().mapToDouble(Summary::mean).toArray())
        .put("mean_errors", summaries.stream().mapToDouble(Summary::meanError).toArray())
        .put("bulk_sizes", summaries.stream().mapToDouble(Summary::bulkSize).toArray())
        .put("tail_sizes", summaries.stream().mapToDouble(Summary::tailSize).toArray())
        .put("rhat", summaries.stream().mapToDouble(Summary::rHat).toArray());
  }

  static Message withGridCost(
      Message reply, Likelihood likelihood, SvModel model, double logLikelihood) {
    Likelihood.GridCost cost = likelihood.gridCost(model, logLikelihood);
    return reply.put("grid_cost", cost.narrow(), cost.coarse());
  }

  static Message of(Extension extension) {
    Message reply =
        new Message()
            .put("values", extension.values())
            .put("loglik", extension.logLikelihood())
            .put("loglik_error", extension.error())
            .put("state", extension.state());
    extension.details().forEach(reply::put);
    return reply;
  }

  /**
   * Names, ranges and default priors. A prior is on the working scale, except that an unbounded
   * parameter's is in its natural units.
   */
  static Message of(List<Parameter> parameters) {
    String[] names = new String[parameters.size()];
    double[][] numbers = new double[4][names.length];
    for (int i = 0; i < names.length; i++) {
      Parameter parameter = parameters.get(i);
      names[i] = parameter.name();
      numbers[0][i] = parameter.lower();
      numbers[1][i] = parameter.upper();
      numbers[2][i] = parameter.shift() + parameter.unit() * parameter.prior().mean();
      numbers[3][i] = parameter.unit() * parameter.prior().sd();
    }
    return new Message()
        .putText("names", names)
        .put("lower", numbers[0])
        .put("upper", numbers[1])
        .put("prior_mean", numbers[2])
        .put("prior_sd", numbers[3]);
  }
}
