package latentvol.bridge;

import java.util.List;
import latentvol.baseline.RecursionData;
import latentvol.baseline.RecursionFit;
import latentvol.baseline.RecursionSearch;
import latentvol.baseline.RecursionSpec;
import latentvol.forecast.FittedModel;
import latentvol.optim.Parameter;
import latentvol.task.Progress;

/** The baselines of one series whose variance follows a recursion. */
final class RecursionKind implements ModelKind {
  private static RecursionSpec spec(Message request) {
    double lambda = request.has("decay") ? request.number("decay") : Double.NaN;
    return new RecursionSpec(
        request.text("name"),
        Requests.family(request),
        lambda,
        Priors.typical(request).orElse(null));
  }

  private static RecursionData sample(Message request) {
    return RecursionData.of(
        Requests.series(request),
        request.has("presample") ? request.numbers("presample") : new double[0]);
  }

  @Override
  public List<Parameter> parameters(Message request) {
    return spec(request).parameters();
  }

  @Override
  public boolean needsPaths(Message request) {
    return !request.text("name").equals("ewma");
  }

  @Override
  public Message fit(Message request, Progress progress) {
    RecursionData sample = sample(request);
    RecursionSearch.Result result =
        RecursionSearch.estimate(spec(request), sample, request.integer("max_iter"));
    RecursionFit fit =
        new RecursionFit(spec(request), result.values(), sample, request.integer("max_iter"), 0);
    return Replies.of(fit.extend(0, progress))
        .with(Replies.ofEstimate(result.values(), result.errors(), result.converged()))
        .put("presample", sample.presampleValues())
        .put("df", result.degreesOfFreedom())
        .put("persistence", fit.persistence());
  }

  @Override
  public Message scoreCovariance(Message request) {
    double[] values = request.numbers("values");
    double[][] directions = request.columns("directions", values.length);
    return new Message()
        .put("covariance", spec(request).scoreCovariance(sample(request), values, directions));
  }

  @Override
  public FittedModel read(Message request) {
    return new RecursionFit(
        spec(request), request.numbers("values"), sample(request), request.integer("max_iter"), 0);
  }
}
