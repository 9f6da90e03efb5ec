package latentvol.bridge;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import latentvol.dist.ErrorFamily;
import latentvol.dist.Families;
import latentvol.dist.SplineFamily;
import latentvol.estimate.Problem;
import latentvol.estimate.SearchSettings;
import latentvol.filter.Likelihood;
import latentvol.forecast.FittedModel;
import latentvol.forecast.ForecastVariables;
import latentvol.forecast.TradingDays;
import latentvol.grid.Grid;
import latentvol.grid.Weighting;
import latentvol.model.MeanEquation;
import latentvol.model.ModelSpec;
import latentvol.model.Observations;
import latentvol.model.Part;
import latentvol.model.RealizedMeasure;
import latentvol.model.RoundedReturns;
import latentvol.model.Seasons;
import latentvol.model.Series;
import latentvol.model.SlowComponent;
import latentvol.model.SvModel;
import latentvol.model.VolatilityRegressors;
import latentvol.task.RandomStreams;

/** Reads the parts that many requests share. */
final class Requests {
  private Requests() {}

  static ErrorFamily family(Message request) {
    if (request.has("knots")) {
      return new SplineFamily(
          request.numbers("knots"),
          request.has("lambda") ? smoothing(request) : SplineFamily.Smoothing.NONE);
    }
    // Before its knots are placed, a spline can already name its parameters.
    return request.text("family").equals("spline")
        ? new SplineFamily(
            SplineFamily.knots(request.integer("k"), 0, 1), SplineFamily.Smoothing.NONE)
        : Families.named(request.text("family"));
  }

  private static SplineFamily.Smoothing smoothing(Message request) {
    return new SplineFamily.Smoothing(
        request.number("lambda"),
        request.integer("order"),
        request.number("tail_penalty"),
        mean(request).intercept(),
        request.has("width") ? request.number("width") : Double.NaN);
  }

  private static MeanEquation mean(Message request) {
    return MeanEquation.of(request.texts("betas"), request.texts("regressors"));
  }

  static boolean hasTwoComponents(Message request) {
    return request.has("components") && request.integer("components") == 2;
  }

  static ModelSpec spec(Message request) {
    List<Part> others = new ArrayList<>();
    boolean two = hasTwoComponents(request);
    if (two) {
      others.add(new SlowComponent(request.flag("leverage")));
    }
    if (request.has("measured")) {
      others.add(new RealizedMeasure(two));
    }
    if (!request.texts("vregressors").isEmpty()) {
      others.add(new VolatilityRegressors(request.texts("vregressors")));
    }
    if (!request.texts("seasons").isEmpty()) {
      others.add(new Seasons(request.texts("seasons")));
    }
    if (request.has("rounded")) {
      others.add(new RoundedReturns());
    }
    return new ModelSpec(mean(request), family(request), request.flag("leverage"), others);
  }

  static SvModel model(Message request) {
    return SvModel.of(spec(request), request.numbers("values"));
  }

  /** Returns, and then a missing one for each day {@code ahead}. */
  static double[] padded(double[] known, Message request) {
    if (!request.has("ahead")) {
      return known;
    }
    double[] returns = Arrays.copyOf(known, known.length + request.integer("ahead"));
    Arrays.fill(returns, known.length, returns.length, Double.NaN);
    return returns;
  }

  /** Each series, or the request's book, whose first amounts are those of {@code firstDay}. */
  static ForecastVariables variables(Message request, FittedModel fit, int firstDay) {
    return request.has("book")
        ? Books.read(request, firstDay)
        : new ForecastVariables.EachSeries(fit.returns().length);
  }

  /**
   * The days on which each series trades. They matter only to a sum over steps or series, which
   * leaves out what is closed. A single step of one series is forecast as if it traded.
   */
  static TradingDays tradingDays(Message request) {
    return request.has("trading") && (request.has("book") || request.flag("cumulative"))
        ? new TradingDays(request.columns("trading", request.integer("ahead")))
        : TradingDays.ALL;
  }

  static Series series(Message request) {
    return new Series(padded(request.numbers("y"), request), inputs(request));
  }

  /** The side inputs, by name. Days ahead have them too. */
  static Map<String, double[][]> inputs(Message request) {
    int days =
        request.numbers("y").length / Math.max(1, request.texts("series").size())
            + (request.has("ahead") ? request.integer("ahead") : 0);
    Map<String, double[][]> inputs = new HashMap<>();
    Message tables = request.has("inputs") ? request.nested("inputs") : new Message();
    for (String name : tables.names()) {
      inputs.put(name, tables.columns(name, days));
    }
    return inputs;
  }

  /** The returns of several series. */
  static double[][] columns(Message request) {
    int size = request.texts("series").size();
    double[] values = request.numbers("y");
    return values.length == 0 ? new double[size][0] : request.columns("y", values.length / size);
  }

  static Grid grid(Message request) {
    return request.has("m")
        ? Grid.of(
            request.integer("m"),
            request.numbers("range")[0],
            request.numbers("range")[1],
            request.has("transition")
                ? Weighting.valueOf(request.text("transition").toUpperCase(Locale.ROOT))
                : Weighting.DENSITY)
        : Grid.AUTOMATIC;
  }

  static Likelihood likelihood(Message request) {
    return new Likelihood(Observations.of(spec(request), series(request)), grid(request));
  }

  static SearchSettings settings(Message request) {
    return new SearchSettings(request.integer("max_iter"), threads(request));
  }

  /**
   * The number of threads. Zero asks for the default, which is at most eight: each thread's
   * backward pass keeps a tape, and more could fill a small heap.
   */
  static int threads(Message request) {
    int asked = request.integer("threads");
    return asked > 0 ? asked : Math.min(8, Runtime.getRuntime().availableProcessors());
  }

  /** R sends two 31-bit integers, drawn from its own generator, unless nothing is simulated. */
  static RandomStreams streams(Message request) {
    if (!request.has("seed")) {
      return new RandomStreams(0);
    }
    double[] seed = request.numbers("seed");
    return new RandomStreams(((long) seed[0] << 31) + (long) seed[1]);
  }

  /** The search for the parameters that {@code fixed} leaves free. */
  static Problem problem(Message request) {
    return problem(request, likelihood(request));
  }

  static Problem problem(Message request, Likelihood likelihood) {
    Problem plain =
        Problem.of(
            likelihood, request.numbers("fixed"), request.numbers("start"), settings(request));
    return plain.under(Priors.of(request, likelihood.data(), plain.space()));
  }
}
