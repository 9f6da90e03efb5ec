package latentvol.bridge;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import latentvol.forecast.Book;
import latentvol.forecast.Contributions;
import latentvol.forecast.Distribution;
import latentvol.forecast.FilterState;
import latentvol.forecast.FittedModel;
import latentvol.forecast.Forecast;
import latentvol.forecast.Forecaster;
import latentvol.forecast.Standalone;
import latentvol.forecast.TailRisk;
import latentvol.optim.Matrices;
import latentvol.task.Cancellation;
import latentvol.task.Parallel;
import latentvol.task.Progress;

/**
 * Forecasts from the end of the data. A request has the state there, and just the last days'
 * returns: as many as were {@code kept} for the model's lags, and at least one.
 */
final class ForecastOperations {
  private ForecastOperations() {}

  /** The filter state at the end of the data, for a fit that has not kept it. */
  static Message state(Message request) {
    FittedModel fit = ModelKind.fitted(request);
    return new Message().put("state", fit.before(fit.days()).state());
  }

  static FilterState origin(FittedModel fit, Message request) {
    return fit.resume(request.numbers("state"), request.integer("kept"));
  }

  private static Forecaster forecaster(FittedModel fit, FilterState origin, Message request) {
    Forecaster.Plan plan =
        new Forecaster.Plan(
            fit.returns().length,
            Requests.variables(request, fit, 0),
            Requests.tradingDays(request),
            request.flag("cumulative"),
            request.has("summed"),
            false,
            request.integer("paths"));
    return new Forecaster(origin, plan, Requests.streams(request), Requests.threads(request));
  }

  /**
   * For each series and step: moments, quantiles and, if asked for, shortfalls, with their
   * simulation errors. With {@code joint}, also each step's covariance matrix and state.
   */
  static Message forecast(Message request, Progress progress) {
    FittedModel fit = ModelKind.fitted(request);
    int series = Requests.variables(request, fit, 0).count();
    int steps = request.integer("ahead");
    double[] probabilities = request.numbers("p");
    double[][] moments = new double[4][series * steps];
    double[][][] tails = new double[4][series * steps][probabilities.length];
    List<double[]> covariances = new ArrayList<>();
    List<double[]> states = new ArrayList<>();
    FilterState origin = origin(fit, request);
    Forecaster forecaster = forecaster(fit, origin, request);
    progress.expect(steps);
    for (int step = 0; step < steps; step++) {
      forecaster.advance();

      for (int s = 0; s < series; s++) {
        int row = s * steps + step;
        Forecast forecast = forecaster.forecast(s);
        moments[0][row] = forecast.mean();
        moments[1][row] = Math.sqrt(forecast.variance());
        moments[2][row] = forecast.logVariance();
        moments[3][row] = forecast.measure();
        Distribution distribution = forecast.distribution();
        boolean sampled = forecast.sampled();
        List<double[]> results =
            Parallel.map(
                probabilities.length,
                sampled ? Requests.threads(request) : 1,
                i -> tail(distribution, probabilities[i], request, sampled));
        for (int i = 0; i < probabilities.length; i++) {
          for (int field = 0; field < tails.length; field++) {
            tails[field][row][i] = results.get(i)[field];
          }
        }
      }
      if (request.flag("joint")) {
        covariances.addAll(List.of(origin.covariance()));
        states.add(origin.state());
      }
      progress.advance(1);
    }
    return new Message()
        .put("mean", moments[0])
        .put("sd", moments[1])
        .put("h", moments[2])
        .put("measure", moments[3])
        .put("quantile", tails[0])
        .put("shortfall", tails[1])
        .put("quantile_error", tails[2])
        .put("shortfall_error", tails[3])
        .put("covariance", covariances.toArray(new double[0][]))
        .put("states", Matrices.transpose(states.toArray(new double[0][])));
  }

  /** The covariance matrix of the last step, or of the sum up to it. */
  static Message covariance(Message request) {
    FilterState filter = origin(ModelKind.fitted(request), request);
    int steps = request.integer("ahead");
    if (request.flag("cumulative")) {
      return new Message()
          .put("covariance", filter.cumulativeCovariance(steps, Requests.tradingDays(request)));
    }
    for (int step = 1; step < steps; step++) {
      Cancellation.check();
      filter.skip(List.of());
    }
    return new Message().put("covariance", filter.covariance());
  }

  static Message contributions(Message request) {
    FittedModel fit = ModelKind.fitted(request);
    FilterState origin = origin(fit, request);
    Book book = Books.read(request, 0);
    double alpha = request.number("alpha");
    int steps = request.integer("ahead");
    double[][] covariance = origin.covariance();
    Forecaster forecaster = advanced(forecaster(fit, origin, request), steps);
    Contributions shares =
        steps == 1
            ? Contributions.ofDay(
                origin,
                forecaster.forecast(0).distribution(),
                book,
                alpha,
                request.integer("draws"),
                Requests.threads(request))
            : Contributions.ofSum(forecaster, steps - 1, book, alpha, covariance);
    return new Message().put("var", shares.valueAtRisk()).put("es", shares.shortfall());
  }

  /** The value at risk of each row of the book's amounts, as if nothing else were held. */
  static Message standalone(Message request) {
    FittedModel fit = ModelKind.fitted(request);
    FilterState origin = origin(fit, request);
    Book book = Books.read(request, 0);
    int steps = request.integer("ahead");
    double alpha = request.number("alpha");
    return new Message()
        .put(
            "var",
            steps == 1
                ? Standalone.ofDay(origin, book, alpha)
                : Standalone.ofSum(
                    advanced(
                        new Forecaster(
                            origin,
                            Standalone.plan(book, request.integer("paths")),
                            Requests.streams(request),
                            Requests.threads(request)),
                        steps),
                    book,
                    steps,
                    alpha,
                    Requests.threads(request)));
  }

  private static Forecaster advanced(Forecaster forecaster, int steps) {
    for (int step = 0; step < steps; step++) {
      forecaster.advance();
    }
    return forecaster;
  }

  /** The coming day's mean returns, given the {@code shocks} that are not NaN. */
  static Message stress(Message request) {
    return new Message()
        .put(
            "moves",
            origin(ModelKind.fitted(request), request).expectedGiven(request.numbers("shocks")));
  }

  /** The quantile, the shortfall, and the simulation error of each. */
  private static double[] tail(
      Distribution distribution, double p, Message request, boolean sampled) {
    boolean lower = request.flag("lower");
    boolean withShortfall = request.flag("shortfall");
    TailRisk risk = TailRisk.of(distribution, p, lower, withShortfall && !sampled);
    if (!sampled) {
      return new double[] {risk.valueAtRisk(), risk.shortfall(), 0, 0};
    }
    Distribution.Sampled tail = distribution.sampled(risk.valueAtRisk(), lower);
    return new double[] {
      risk.valueAtRisk(),
      TailRisk.of(risk.valueAtRisk(), tail.meanExcess(), p, lower).shortfall(),
      tail.quantileError(),
      tail.meanExcessError() / p
    };
  }

  /** One function of one step's distribution, for one series, at each {@code x}. */
  static Message distribution(Message request) {
    FittedModel fit = ModelKind.fitted(request);
    Forecaster forecaster =
        advanced(forecaster(fit, origin(fit, request), request), request.integer("ahead"));
    Distribution distribution = forecaster.forecast(request.integer("column")).distribution();
    String function = request.text("what");
    return new Message()
        .put(
            "values",
            Arrays.stream(request.numbers("x"))
                .map(
                    x ->
                        switch (function) {
                          case "density" ->
                              Double.isInfinite(x) ? 0 : Math.exp(distribution.logDensity(x));
                          case "probability" ->
                              Double.isInfinite(x) ? (x > 0 ? 1 : 0) : distribution.tail(x, true);
                          default -> distribution.quantile(x, true);
                        })
                .toArray());
  }
}
