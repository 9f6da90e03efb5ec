package latentvol.bridge;

import java.util.List;
import java.util.concurrent.CancellationException;
import latentvol.grid.Kernel;
import latentvol.task.Progress;

/** The operations that R can ask for. */
final class Operations {
  private Operations() {}

  static Message run(String operation, Message request, Progress progress) {
    return switch (operation) {
      case "describe" ->
          Replies.of(ModelKind.of(request).parameters(request))
              .put("needs_paths", ModelKind.of(request).needsPaths(request));
      case "fit" -> ModelKind.of(request).fit(request, progress);
      case "extend" -> ModelKind.of(request).extend(request, progress);
      case "gain" -> FitOperations.gain(request);
      case "replicate" -> FitOperations.replicate(request);
      case "decode" -> PathOperations.decode(request, progress);
      case "draw_paths" -> PathOperations.drawPaths(request, progress);
      case "simulate" -> PathOperations.simulate(request);
      case "pointwise" -> new Message().put("terms", ModelKind.fitted(request).pointwise());
      case "moments" -> PathOperations.moments(request);
      case "regime_correlations" -> new RegimeKind().correlations(request);
      case "state" -> ForecastOperations.state(request);
      case "forecast" -> ForecastOperations.forecast(request, progress);
      case "forecast_distribution" -> ForecastOperations.distribution(request);
      case "covariance" -> ForecastOperations.covariance(request);
      case "contributions" -> ForecastOperations.contributions(request);
      case "standalone" -> ForecastOperations.standalone(request);
      case "stress" -> ForecastOperations.stress(request);
      case "exposures" -> Books.exposures(request);
      case "profits" -> Books.profits(request);
      case "margins" -> PortfolioKind.fitMargins(request, progress);
      case "common_factor" -> PortfolioKind.commonFactor(request);
      case "scales" -> ScaledKind.scales(request);
      case "in_sample" -> OneStepOperations.inSample(request);
      case "backtest" -> OneStepOperations.backtest(request, progress);
      case "exception_tests" -> ValidationOperations.exceptionTests(request);
      case "score_covariance" -> ModelKind.of(request).scoreCovariance(request);
      case "wald" -> FitOperations.waldIntervals(request);
      case "profile" -> FitOperations.profile(request, progress);
      case "measure_residuals" -> FitOperations.measureResiduals(request);
      case "zeros" -> FitOperations.zeros(request);
      case "spline_setup" -> SplineOperations.setup(request);
      case "cross_validate" -> SplineOperations.crossValidate(request, progress);
      case "prior_density" -> Priors.density(request);
      case "typical_prior" -> Priors.describeTypical(request);
      case "catalogue" -> DistributionOperations.catalogue();
      case "distribution" -> DistributionOperations.evaluate(request);
      case "draw_errors" -> DistributionOperations.draw(request);
      case "status" -> status(request);
      case "batch" -> batch(request, progress);
      default -> throw new IllegalArgumentException("unknown operation " + operation);
    };
  }

  /** One operation on many items, each on one thread. An item that fails has a reply of its own. */
  private static Message batch(Message request, Progress progress) {
    List<Message> items = request.nested("items").items();
    return Message.listOf(
        progress.map(
            items.size(),
            Requests.threads(request),
            i -> {
              try {
                return run(
                    request.text("operation"),
                    request
                        .nested("shared")
                        .with(items.get(i))
                        .put("threads", Requests.threads(request)),
                    new Progress());
              } catch (CancellationException e) {
                throw e;
              } catch (RuntimeException e) {
                return Failures.describe(e);
              }
            }));
  }

  private static Message status(Message request) {
    Runtime runtime = Runtime.getRuntime();
    long threads =
        Thread.getAllStackTraces().keySet().stream()
            .filter(thread -> thread.getName().startsWith("latentvol"))
            .count();
    return new Message()
        .put("heap_limit", (double) runtime.maxMemory())
        .put("heap_used", (double) (runtime.totalMemory() - runtime.freeMemory()))
        .put("threads", Requests.threads(request))
        .put("other_threads", (double) (threads - 1))
        .putText("kernel", Kernel.isVector() ? "vector" : "plain");
  }
}
