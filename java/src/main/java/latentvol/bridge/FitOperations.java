package latentvol.bridge;

import java.util.List;
import latentvol.estimate.LongRunCovariance;
import latentvol.estimate.Problem;
import latentvol.estimate.Profile;
import latentvol.filter.Likelihood;
import latentvol.filter.MeasureResiduals;
import latentvol.forecast.FittedModel;
import latentvol.forecast.StationaryModel;
import latentvol.grid.Depth;
import latentvol.model.Series;
import latentvol.model.SvModel;
import latentvol.model.Zeros;
import latentvol.optim.Curvature;
import latentvol.optim.Differences;
import latentvol.optim.Matrices;
import latentvol.optim.Parameter;
import latentvol.optim.ParameterSpace;
import latentvol.task.Progress;

/** Operations on estimates. */
final class FitOperations {
  private FitOperations() {}

  /** One replicate of the parametric bootstrap. It has the random stream of its own number. */
  static Message replicate(Message request) {
    FittedModel drawn =
        ModelKind.fitted(request, StationaryModel.class)
            .simulated(Requests.streams(request).stream(request.integer("replicate")));
    return new Message().put("values", drawn.refit(0, drawn.days(), null).values());
  }

  /**
   * The log-likelihood that new days add to a long series, of which the request has only the end.
   * The reply is empty if that end is too short for the filter to forget its start.
   */
  static Message gain(Message request) {
    return Requests.likelihood(request)
        .gain(Requests.model(request), request.integer("known"), Requests.threads(request))
        .map(
            gain ->
                new Message()
                    .put("gain", gain.logLikelihood())
                    .put("loglik_error", gain.error())
                    .put("state", gain.next().flat()))
        .orElseGet(Message::new);
  }

  static Message measureResiduals(Message request) {
    return new Message()
        .put(
            "residual", MeasureResiduals.of(Requests.likelihood(request), Requests.model(request)));
  }

  /** What to say of the exact zeros in {@code y}, and whether they matter to any fit. */
  static Message zeros(Message request) {
    Zeros zeros = Zeros.in(Series.of(request.numbers("y")));
    return new Message()
        .put("distort", zeros.distort())
        .put("hopeless", zeros.areHopeless())
        .put("several", zeros.areSeveral())
        .putText("text", zeros.describe(request.text("consequence")));
  }

  /**
   * The covariance of the sum of the daily scores, along directions in the parameters that are the
   * columns of a root of the fit's covariance. A prior counts as further data, whose score has its
   * curvature as its variance.
   */
  static Message scoreCovariance(Message request) {
    Likelihood likelihood = Requests.likelihood(request);
    SvModel model = Requests.model(request);
    Depth depth = likelihood.require(model).depth().deeper();
    double[][] directions = request.columns("directions", model.values().length);
    double[][] basis = Matrices.transpose(directions);
    double[][] scores =
        Curvature.scores(
            move ->
                likelihood.pointwise(
                    SvModel.of(
                        model.spec(), Matrices.add(model.values(), 1, Matrices.times(basis, move))),
                    depth),
            new double[directions.length],
            Requests.threads(request));
    double[][] fromPrior = priorCurvature(Requests.problem(request, likelihood), model, basis);
    return new Message()
        .put(
            "covariance",
            LongRunCovariance.ofWhitenedScores(scores, model.persistence(), fromPrior));
  }

  /** The curvature of a problem's prior, if it has one, along the columns of {@code basis}. */
  private static double[][] priorCurvature(Problem problem, SvModel model, double[][] basis) {
    int size = basis[0].length;
    if (problem.prior().isEmpty()) {
      return new double[size][size];
    }
    ParameterSpace space = problem.space();
    double[][] moves =
        Differences.jacobian(
            move -> space.toWorking(Matrices.add(model.values(), 1, Matrices.times(basis, move))),
            new double[size]);
    double[][] curvature =
        Matrices.positiveDefinite(
            problem.penalty().curvature(space.toWorking(model.values())), 1e-9);
    return Matrices.timesTransposed(Matrices.times(moves, curvature), moves);
  }

  /**
   * Wald intervals that are symmetric on the working scale, for parameters with these open ranges:
   * the lower ends, and then the upper ones.
   */
  static Message waldIntervals(Message request) {
    double[] estimates = request.numbers("estimates");
    double[][] ends = new double[2][estimates.length];
    for (int i = 0; i < estimates.length; i++) {
      Parameter parameter =
          Parameter.within(request.numbers("lower")[i], request.numbers("upper")[i]);
      double reach =
          request.number("z") * request.numbers("se")[i] / parameter.jacobian(estimates[i]);
      ends[0][i] = parameter.toNatural(parameter.toWorking(estimates[i]) - reach);
      ends[1][i] = parameter.toNatural(parameter.toWorking(estimates[i]) + reach);
    }
    return new Message().put("ends", ends);
  }

  /** The lower and upper end for each parameter in turn. */
  static Message profile(Message request, Progress progress) {
    Profile profile = Profile.around(Requests.problem(request).alone(), Requests.model(request));
    double[] indices = request.numbers("indices");
    double[] errors = request.numbers("se");
    double[] z = request.numbers("z");
    List<Double> ends =
        progress.map(
            2 * indices.length,
            Requests.threads(request),
            k ->
                profile.end(
                    (int) indices[k / 2], k % 2 == 0 ? -z[k / 2] : z[k / 2], errors[k / 2]));
    return new Message().put("ends", ends.stream().mapToDouble(Double::doubleValue).toArray());
  }
}
