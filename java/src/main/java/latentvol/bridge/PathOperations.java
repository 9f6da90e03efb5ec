package latentvol.bridge;

import java.util.List;
import java.util.Locale;
import latentvol.filter.Decoder;
import latentvol.filter.Likelihood;
import latentvol.forecast.InSample;
import latentvol.model.Simulator;
import latentvol.task.Parallel;
import latentvol.task.RandomStreams;

/** Operations that give a value for each day. */
final class PathOperations {
  private PathOperations() {}

  static Message simulate(Message request) {
    int length = request.integer("n");
    double[][] regressors = request.columns("xreg", length);
    Simulator simulator = new Simulator(Requests.model(request));
    RandomStreams streams = Requests.streams(request);
    List<Simulator.Path> paths =
        Parallel.map(
            request.integer("paths"),
            1,
            k -> simulator.stationary(length, regressors, streams.stream(k)));
    return describe(paths);
  }

  static Message describe(List<Simulator.Path> paths) {
    return new Message()
        .put("y", paths.stream().map(Simulator.Path::returns).toArray(double[][]::new))
        .put("h", paths.stream().map(Simulator.Path::logVariances).toArray(double[][]::new));
  }

  static Message decode(Message request) {
    Likelihood likelihood = Requests.preciseLikelihood(request);
    if (request.text("type").equals("viterbi")) {
      return new Message()
          .put("h", new Decoder(likelihood, Requests.model(request)).mostProbablePath());
    }
    double tail = 0.5 * (1 - request.number("level"));
    double[][] columns = new double[4][likelihood.data().length()];
    new Decoder(likelihood, Requests.model(request))
        .forEachDay(
            Decoder.Given.valueOf(request.text("type").toUpperCase(Locale.ROOT)),
            (state, day) -> {
              columns[0][day] = state.mean();
              columns[1][day] = state.sd();
              columns[2][day] = state.quantile(tail);
              columns[3][day] = state.quantile(1 - tail);
            });
    return new Message()
        .put("h", columns[0])
        .put("h_sd", columns[1])
        .put("lower", columns[2])
        .put("upper", columns[3]);
  }

  static Message inSample(Message request) {
    InSample forecasts = InSample.of(Requests.preciseLikelihood(request), Requests.model(request));
    return new Message()
        .put("fitted", forecasts.means())
        .put("residuals", forecasts.pseudoResiduals());
  }
}
