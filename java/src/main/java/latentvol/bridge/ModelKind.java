package latentvol.bridge;

import java.util.List;
import latentvol.forecast.FittedModel;
import latentvol.forecast.HiddenStateModel;
import latentvol.optim.Parameter;
import latentvol.task.EngineException;
import latentvol.task.Progress;

/** How requests name, fit and hold one kind of model. */
interface ModelKind {
  static ModelKind of(Message request) {
    if (request.has("scaling")) {
      return new ScaledKind();
    }
    return switch (request.text("kind")) {
      case "sv" -> new SvKind();
      case "posterior" -> new PosteriorKind();
      case "regime" -> new RegimeKind();
      case "msv" -> new MultivariateKind();
      case "portfolio" -> new PortfolioKind();
      case "recursion" -> new RecursionKind();
      case "pool" -> new PoolKind();
      case "window" -> new WindowKind();
      default -> throw new IllegalArgumentException("unknown model " + request.text("kind"));
    };
  }

  /** The parameters in order. Their working scales suit the data, if the request has any. */
  List<Parameter> parameters(Message request);

  /** Whether a later step's return depends on unseen ones, so that its forecast is simulated. */
  default boolean needsPaths(Message request) {
    return false;
  }

  Message fit(Message request, Progress progress);

  /** The fit whose {@code values} the request has, on the request's data. */
  FittedModel read(Message request);

  /** What becomes of a fit to the request's first {@code known} days when it takes in the rest. */
  default Message extend(Message request, Progress progress) {
    return Replies.of(read(request).extend(request.integer("known"), progress));
  }

  /**
   * The middle of a sandwich covariance, along {@code directions} in the parameters in which the
   * information is the identity. R asks only the kinds that have one.
   */
  default Message scoreCovariance(Message request) {
    throw new EngineException("This kind of model has no sandwich covariance.");
  }

  static FittedModel fitted(Message request) {
    return of(request).read(request);
  }

  /** The same, for a verb that needs more of the model than its forecasts. */
  static <T> T fitted(Message request, Class<T> ability) {
    FittedModel fit = fitted(request);
    if (!ability.isInstance(fit)) {
      throw new EngineException(
          "This kind of model only forecasts: it has no "
              + (ability == HiddenStateModel.class ? "hidden state" : "stationary distribution")
              + ". Use `predict()`, `sigma()` or `simulate(continue = TRUE)`.");
    }
    return ability.cast(fit);
  }
}
