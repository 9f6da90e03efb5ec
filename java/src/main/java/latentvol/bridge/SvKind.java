package latentvol.bridge;

import java.util.List;
import latentvol.estimate.Estimator;
import latentvol.estimate.Estimator.Estimate;
import latentvol.estimate.Fit;
import latentvol.estimate.MaximumLikelihood;
import latentvol.estimate.Problem;
import latentvol.filter.HiddenState;
import latentvol.filter.Likelihood;
import latentvol.forecast.FittedModel;
import latentvol.model.Series;
import latentvol.model.SvModel;
import latentvol.optim.Parameter;
import latentvol.quick.MethodOfMoments;
import latentvol.quick.QuasiLikelihood;
import latentvol.quick.QuasiLikelihoodFit;
import latentvol.sv.SvFit;
import latentvol.task.Progress;

/** The stochastic volatility model of one series, by maximum likelihood or a quick estimator. */
final class SvKind implements ModelKind {
  @Override
  public List<Parameter> parameters(Message request) {
    return Requests.spec(request)
        .parameters(request.has("y") ? Requests.series(request) : Series.NONE);
  }

  @Override
  public boolean needsPaths(Message request) {
    return Requests.spec(request).mean().lags() > 0;
  }

  private static String method(Message request) {
    return request.has("method") ? request.text("method") : "ml";
  }

  @Override
  public Message fit(Message request, Progress progress) {
    Problem problem = Requests.problem(request);
    if (method(request).equals("qml")) {
      return describe(QuasiLikelihood.fit(problem));
    }
    if (method(request).equals("gmm") && problem.space().dimension() > 0) {
      MethodOfMoments.Result result = MethodOfMoments.fit(problem);
      return describe(result.fit()).put("j_test", result.statistic(), result.degreesOfFreedom());
    }
    return describe(MaximumLikelihood.fit(problem), problem.likelihood());
  }

  /** A fit by maximum likelihood, with what a grid of the user's own costs. */
  static Message describe(Fit fit, Likelihood likelihood) {
    return Replies.withGridCost(
        describe(fit), likelihood, fit.model(), fit.evaluation().logLikelihood());
  }

  private static Message describe(Fit fit) {
    HiddenState next = fit.evaluation().next();
    return Replies.ofEstimate(fit.model().values(), fit.errors(), fit.converged())
        .put("loglik", fit.evaluation().logLikelihood())
        .put("loglik_error", fit.evaluation().error())
        .put("ran_away", fit.ending() == Fit.Ending.RAN_AWAY)
        .put("df", fit.degreesOfFreedom())
        .put("clustered", fit.clustered())
        .put("state", next == null ? new double[0] : next.flat());
  }

  @Override
  public Message scoreCovariance(Message request) {
    return FitOperations.scoreCovariance(request);
  }

  @Override
  public FittedModel read(Message request) {
    Likelihood likelihood = Requests.likelihood(request);
    SvModel model = SvModel.of(likelihood.data().spec(), request.numbers("values"));
    Estimator estimator =
        (series, previous) ->
            estimate(
                method(request),
                Requests.problem(request, likelihood.of(series)).alone(),
                previous);
    return method(request).equals("qml")
        ? new QuasiLikelihoodFit(model, likelihood, estimator, Requests.threads(request))
        : new SvFit(model, likelihood, estimator, Requests.threads(request));
  }

  private static Estimate estimate(String method, Problem problem, Estimate previous) {
    return switch (method) {
      case "qml" -> QuasiLikelihood.fit(problem).toEstimate();
      case "gmm" -> MethodOfMoments.fit(problem).fit().toEstimate();
      default -> MaximumLikelihood.estimate(problem, previous);
    };
  }
}
