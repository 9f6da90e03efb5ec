package latentvol.bridge;

import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import latentvol.forecast.Decoding;
import latentvol.forecast.FilterState;
import latentvol.forecast.FittedModel;
import latentvol.forecast.HiddenStateModel;
import latentvol.forecast.PooledFilterState;
import latentvol.forecast.StationaryModel;
import latentvol.model.SimulatedPath;
import latentvol.task.Parallel;
import latentvol.task.Progress;
import latentvol.task.RandomStreams;
import org.apache.commons.math3.random.RandomGenerator;

/** Verbs about whole paths. A reply runs over the days, then the series, then the paths. */
final class PathOperations {
  private PathOperations() {}

  /**
   * Paths from the stationary distribution or, if the request has a filter state, from that state.
   * A posterior's paths then use its draws in turn.
   */
  static Message simulate(Message request) {
    FittedModel fit = ModelKind.fitted(request);
    BiFunction<Integer, RandomGenerator, SimulatedPath> starts;
    if (request.has("state")) {
      FilterState origin = ForecastOperations.origin(fit, request);
      List<FilterState> members =
          origin instanceof PooledFilterState pool && pool.weights().areSampled()
              ? pool.members()
              : List.of(origin);
      starts = (k, random) -> members.get(k % members.size()).paths(1, random).get(0);
    } else {
      starts = ModelKind.fitted(request, StationaryModel.class).stationary();
    }
    RandomStreams streams = Requests.streams(request);
    List<SimulatedPath.Draws> paths =
        Parallel.map(
            request.integer("paths"),
            1,
            k -> {
              RandomGenerator random = streams.stream(k);
              return starts
                  .apply(k, random)
                  .draw(request.integer("ahead"), fit.returns().length, random);
            });
    // In a pool, only the paths of some members have a measure.
    double[][] none =
        new double[paths.stream().mapToInt(path -> path.measures().length).max().orElse(0)]
            [request.integer("ahead")];
    Arrays.stream(none).forEach(row -> Arrays.fill(row, Double.NaN));
    return new Message()
        .put("y", joined(paths.stream().map(SimulatedPath.Draws::values).toList()))
        .put("h", joined(paths.stream().map(SimulatedPath.Draws::hidden).toList()))
        .put(
            "realized",
            joined(
                paths.stream()
                    .map(path -> path.measures().length == 0 ? none : path.measures())
                    .toList()));
  }

  private static double[][] joined(List<double[][]> tables) {
    return tables.stream().flatMap(Arrays::stream).toArray(double[][]::new);
  }

  static Message decode(Message request, Progress progress) {
    Message reply = new Message();
    ModelKind.fitted(request, HiddenStateModel.class)
        .decode(
            request.choice("type", Decoding.class), 0.5 * (1 - request.number("level")), progress)
        .forEach(reply::put);
    return reply;
  }

  static Message drawPaths(Message request, Progress progress) {
    return new Message()
        .put(
            "h",
            joined(
                ModelKind.fitted(request, HiddenStateModel.class)
                    .drawHidden(request.integer("paths"), Requests.streams(request), progress)));
  }

  static Message moments(Message request) {
    return Message.listOf(
        ModelKind.fitted(request, StationaryModel.class).moments(request.integer("lags")).stream()
            .map(
                one ->
                    new Message()
                        .put("moments", one.mean(), one.variance(), one.kurtosis())
                        .put("acf", one.autocorrelations()))
            .toList());
  }
}
