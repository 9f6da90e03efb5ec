package latentvol.bridge;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import latentvol.estimate.Estimator;
import latentvol.estimate.Estimator.Estimate;
import latentvol.estimate.Fit;
import latentvol.estimate.MaximumLikelihood;
import latentvol.estimate.Problem;
import latentvol.forecast.FittedModel;
import latentvol.forecast.PooledFilterState;
import latentvol.model.RealizedMeasure;
import latentvol.model.Series;
import latentvol.optim.Matrices;
import latentvol.optim.Parameter;
import latentvol.portfolio.CommonFactor;
import latentvol.portfolio.Copula;
import latentvol.portfolio.FactorMap;
import latentvol.portfolio.MappedPortfolio;
import latentvol.portfolio.MarginSettings;
import latentvol.portfolio.Margins;
import latentvol.portfolio.PanelData;
import latentvol.portfolio.PortfolioFit;
import latentvol.portfolio.SeriesMap;
import latentvol.task.EngineException;
import latentvol.task.Progress;

/** Portfolio models. R asks for the margins first, so that it can drop a series whose fit fails. */
final class PortfolioKind implements ModelKind {
  @Override
  public List<Parameter> parameters(Message request) {
    return Copula.parameters();
  }

  /** A margin's fit as R gets it, and as the second fit with a common persistence needs it. */
  private record MarginFit(Message reply, Estimate estimate) {}

  /** The first step: the map, with or without a market, its components, and a fit of each. */
  static Message fitMargins(Message request, Progress progress) {
    boolean withMarket = request.flag("with_market");
    PanelData given = data(request);
    SeriesMap seriesMap = SeriesMap.of(given.returns(), SeriesMaps.settings(request, withMarket));
    PanelData data = seriesMap.toModel(given).data();
    double[][] returns = data.returns();
    FactorMap map = withMarket ? seriesMap.marketOf(returns) : FactorMap.identity(returns.length);
    Margins.Fitted<MarginFit> fitted =
        margins(request, map, List.of())
            .fitEach(
                data,
                PortfolioKind::fitMargin,
                MarginFit::estimate,
                Requests.settings(request),
                progress);
    Message reply =
        new Message()
            .put("series_map", SeriesMaps.describe(seriesMap))
            .put("components", fitted.components().returns())
            .put("measures", data.hasMeasures() ? fitted.components().measures() : new double[0][])
            .put("fits", Message.listOf(fitted.fits().stream().map(MarginFit::reply).toList()));
    if (map.hasMarket()) {
      double[] members =
          IntStream.range(0, returns.length).mapToDouble(i -> map.members()[i] ? 1 : 0).toArray();
      reply.put(
          "map",
          new Message()
              .put("betas", map.betas())
              .put("members", members)
              .put("position", map.market() + 1)
              .put("covariance", map.covariance()));
    }
    return reply;
  }

  private static MarginFit fitMargin(Problem problem) {
    try {
      Estimator.requireEnough(new double[][] {problem.data().series().returns()});
      Fit fit = MaximumLikelihood.fit(problem);
      return new MarginFit(
          SvKind.describe(fit, problem.likelihood())
              .put("leverage", problem.spec().leverage())
              .put("mean", problem.spec().mean().intercept())
              .put("measured", problem.spec().measureIndex() >= 0),
          fit.toEstimate());
    } catch (EngineException e) {
      return new MarginFit(Failures.describe(e), Estimate.failed(e.getMessage()));
    }
  }

  private static Margins margins(Message request) {
    int size = request.texts("series").size();
    FactorMap map = FactorMap.identity(size);
    if (request.has("map")) {
      Message given = request.nested("map");
      boolean[] members = new boolean[size];
      for (int i = 0; i < size; i++) {
        members[i] = given.numbers("members")[i] != 0;
      }
      map =
          FactorMap.of(
              given.numbers("betas"),
              members,
              given.integer("position") - 1,
              Matrices.square(given.numbers("covariance")));
    }
    Message margins = request.nested("margins");
    return margins(request, map, margins.names().stream().map(margins::numbers).toList());
  }

  private static Margins margins(Message request, FactorMap map, List<double[]> values) {
    MarginSettings settings =
        new MarginSettings(
            request.text("family"),
            request.flag("leverage"),
            request.text("mean").equals("constant"),
            Requests.hasTwoComponents(request),
            Priors.typical(request).orElse(null),
            request.text("persistence").equals("common"),
            request.text("beta_rule").equals("moving"),
            Requests.grid(request));
    return new Margins(map, settings, values);
  }

  /**
   * The measures have a column for each of the series that are {@code measured}, counted from one.
   */
  private static PanelData data(Message request) {
    double[][] returns = Requests.columns(request);
    // A simulation from the long run has no days, but the model of a common factor needs some.
    if (request.has("state") || request.has("common")) {
      Arrays.setAll(returns, s -> Requests.padded(returns[s], request));
    }
    PanelData data = PanelData.ofReturns(returns);
    double[] measured = request.has("measured") ? request.numbers("measured") : new double[0];
    double[][] columns =
        measured.length == 0 ? null : Requests.inputs(request).get(RealizedMeasure.INPUT);
    for (int k = 0; k < measured.length; k++) {
      data.measures()[(int) measured[k] - 1] = columns[k];
    }
    return data;
  }

  private static boolean isDynamic(Message request) {
    return request.text("correlation").equals("dynamic");
  }

  /** The data as the margins and the copula see them. */
  private static SeriesMap.Mapped mapped(Message request, PanelData data) {
    return request.has("series_map")
        ? SeriesMaps.read(request).toModel(data)
        : new SeriesMap.Mapped(data, new double[data.returns()[0].length]);
  }

  /** The second step. It knows nothing yet of a common factor. */
  @Override
  public Message fit(Message request, Progress progress) {
    SeriesMap.Mapped mapped = mapped(request, data(request));
    Margins margins = margins(request);
    PortfolioFit.Estimated estimated =
        PortfolioFit.estimate(
            margins, mapped.data(), isDynamic(request), Requests.settings(request));
    double[] betas = PortfolioFit.mapOf(margins, estimated.state()).betas();
    double[] state = estimated.state();
    if (request.has("series_map")) {
      betas = SeriesMaps.read(request).movesOf(betas);
      state = PooledFilterState.join(List.of(state, new double[0]));
    }
    return Replies.ofEstimate(
            estimated.copula().values(), estimated.errors(), estimated.converged())
        .put("target", estimated.copula().target())
        .put("shrinkage", estimated.shrinkage())
        .put("terms", Matrices.add(estimated.terms(), 1, mapped.logJacobians()))
        .put("betas", betas)
        .put("state", state);
  }

  /** The third step: the common factor, with its returns and any measure, for R to fit. */
  static Message commonFactor(Message request) {
    PanelData data = mapped(request, data(request)).data();
    CommonFactor factor = CommonFactor.of(margins(request).map(), data.returns());
    Series series = factor.series(data);
    return new Message()
        .put("weights", factor.weights())
        .put("covariance", factor.covariance())
        .put("returns", series.returns())
        .put("measure", series.column(RealizedMeasure.INPUT, 0));
  }

  @Override
  public FittedModel read(Message request) {
    boolean isMapped = request.has("series_map");
    PanelData data = data(request);
    SeriesMap.Mapped mapped = mapped(request, data);
    double[] state = request.numbers("filtered_state");
    PortfolioFit plain =
        new PortfolioFit(
            margins(request),
            new Copula(request.numbers("values"), Matrices.square(request.numbers("target"))),
            isDynamic(request),
            mapped.data(),
            0,
            request.integer("filtered_days"),
            isMapped ? MappedPortfolio.plainState(state) : state,
            Requests.settings(request));
    if (!isMapped) {
      return plain;
    }
    return new MappedPortfolio(
        plain,
        data,
        SeriesMaps.read(request),
        SeriesMaps.settings(request, request.has("map")),
        mapped.logJacobians(),
        request.has("common") ? common(request, plain) : null);
  }

  /** Under a market, the factor shares that one's covariance matrix. */
  private static MappedPortfolio.Common common(Message request, PortfolioFit plain) {
    Message common = request.nested("common");
    CommonFactor factor =
        new CommonFactor(
            common.numbers("weights"),
            common.has("covariance")
                ? Matrices.square(common.numbers("covariance"))
                : plain.margins().map().covariance());
    Function<Series, FittedModel> models =
        series -> {
          Message inputs = new Message();
          series.inputs().forEach(inputs::put);
          Message data = new Message().put("y", series.returns()).put("inputs", inputs);
          return ModelKind.fitted(common.nested("pool").with(data));
        };
    return new MappedPortfolio.Common(factor, models.apply(factor.series(plain.data())), models);
  }
}
