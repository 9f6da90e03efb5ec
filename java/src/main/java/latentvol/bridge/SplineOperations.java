package latentvol.bridge;

import java.util.NavigableMap;
import latentvol.estimate.CrossValidation;
import latentvol.estimate.SplineSetup;
import latentvol.task.Progress;

/** The steps that come before the fit of a spline model. */
final class SplineOperations {
  private SplineOperations() {}

  /**
   * Fits the request's model, which has t errors, and places the knots. They are those {@code
   * given}, or lie at {@code quantiles} of the errors, or else grow further apart towards the
   * tails.
   */
  static Message setup(Message request) {
    SplineSetup setup = SplineSetup.of(Requests.problem(request));
    int k = request.integer("k");
    SplineSetup.Placement placement;
    if (request.has("given")) {
      placement = setup.at(request.numbers("given"));
    } else {
      placement = request.flag("quantiles") ? setup.atQuantiles(k) : setup.widening(k);
    }
    return new Message()
        .put("values", setup.pilot().values())
        .put("knots", placement.knots())
        .put("width", placement.width())
        .put("errors", request.has("given") ? setup.errors() : new double[0]);
  }

  static Message crossValidate(Message request, Progress progress) {
    CrossValidation validation =
        new CrossValidation(
            Requests.problem(request), request.integer("partitions"), request.number("holdout"));
    NavigableMap<Double, double[]> scores =
        request.has("candidates")
            ? validation.run(request.numbers("candidates"), Requests.streams(request), progress)
            : validation.run(Requests.streams(request), progress);
    return new Message()
        .put("best", CrossValidation.best(scores))
        .put("lambda", scores.keySet().stream().mapToDouble(Double::doubleValue).toArray())
        .put("scores", scores.values().toArray(new double[0][]));
  }
}
