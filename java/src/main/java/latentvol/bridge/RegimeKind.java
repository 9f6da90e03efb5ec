package latentvol.bridge;

import java.util.Arrays;
import java.util.List;
import latentvol.estimate.StandardErrors;
import latentvol.optim.Parameter;
import latentvol.regime.MarkovChain;
import latentvol.regime.Panel;
import latentvol.regime.RegimeFit;
import latentvol.regime.RegimeModel;
import latentvol.regime.RegimeSearch;
import latentvol.regime.RegimeSpec;
import latentvol.task.Progress;

/** Regime-switching models. */
final class RegimeKind implements ModelKind {
  private static RegimeSpec spec(Message request) {
    return new RegimeSpec(
        request.integer("states"),
        request.text("family").equals("bernoulli"),
        request.flag("trend"),
        request.integer("order"),
        request.integer("starts"));
  }

  @Override
  public List<Parameter> parameters(Message request) {
    return spec(request).parameters(request.texts("series"));
  }

  /**
   * If the request has {@code values}, the search starts from them. If they are {@code held}, there
   * is no search, and the fit only filters.
   */
  @Override
  public Message fit(Message request, Progress progress) {
    List<double[]> given = request.has("values") ? List.of(request.numbers("values")) : List.of();
    RegimeSearch.Result result =
        request.flag("held")
            ? new RegimeSearch.Result(
                given.get(0), StandardErrors.allFixed(given.get(0).length), true)
            : spec(request)
                .estimate(
                    Panel.of(Requests.columns(request)),
                    given,
                    Requests.settings(request),
                    progress);
    RegimeFit fit = read(request.with(new Message().put("values", result.values())));
    MarkovChain chain = fit.model().chain();
    return Replies.of(fit.extend(0, progress))
        .with(Replies.ofEstimate(result.values(), result.errors(), result.converged()))
        .put("transition", chain.transition())
        .put("stationary", chain.stationary());
  }

  /** The autocorrelations of each series' values, and the correlations between the series. */
  Message correlations(Message request) {
    RegimeFit fit = read(request);
    RegimeModel model = fit.model();
    double[][] own = new double[fit.returns().length][];
    Arrays.setAll(
        own, s -> model.moments(s, 1, request.integer("lags"), fit.days()).autocorrelations());
    return new Message()
        .put("acf", own)
        .put("correlations", model.correlations(own.length, fit.days()));
  }

  @Override
  public RegimeFit read(Message request) {
    return new RegimeFit(
        spec(request),
        request.numbers("values"),
        Requests.columns(request),
        request.has("omitted") ? -request.integer("omitted") : 0,
        Requests.settings(request));
  }
}
