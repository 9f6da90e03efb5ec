package latentvol.bridge;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import latentvol.forecast.FittedModel;
import latentvol.model.RealizedMeasure;
import latentvol.optim.Matrices;
import latentvol.optim.Parameter;
import latentvol.scaled.ImpliedModel;
import latentvol.scaled.KnownData;
import latentvol.scaled.ScaledFit;
import latentvol.scaled.Scaler;
import latentvol.task.Progress;
import org.apache.commons.math3.util.MathArrays;

/**
 * Any model whose request has a {@code scaling}, with the inputs {@code events} or {@code implied}.
 * R asks for the {@link #scales} first, and then fits the plain model to the scaled returns.
 */
final class ScaledKind implements ModelKind {
  @Override
  public List<Parameter> parameters(Message request) {
    return ModelKind.of(request.without("scaling")).parameters(request);
  }

  @Override
  public Message fit(Message request, Progress progress) {
    Message plain =
        plainRequest(request, Scaler.start(data(request), implied(request)).run(days(request)));
    return ModelKind.of(plain).fit(plain, progress);
  }

  @Override
  public FittedModel read(Message request) {
    return ScaledFit.of(
        data(request),
        implied(request),
        request.nested("scaling").numbers("state"),
        pass -> ModelKind.fitted(plainRequest(request, pass)));
  }

  /**
   * Each day's scales and the scaled measures, with what has been learnt by the end. Unless the
   * request has a model of the implied volatility, that is estimated.
   */
  static Message scales(Message request) {
    KnownData data = data(request);
    ImpliedModel implied =
        request.nested("scaling").has("implied")
            ? implied(request)
            : ImpliedModel.estimate(data, 0, days(request), Requests.threads(request));
    Scaler scaler = Scaler.start(data, implied);
    Scaler.Pass pass = scaler.run(days(request));
    return new Message()
        .put("scales", pass.scales())
        .put("measures", measures(request, pass))
        .put("state", scaler.state())
        .put("sizes", scaler.eventSizes())
        .put("after_close", scaler.afterClose())
        .put(
            "implied",
            new Message()
                .put("mean", implied.mean())
                .put("phi", implied.phi())
                .put("shock_sd", implied.shockSd())
                .put("noise_sd", implied.noiseSd())
                .put("elasticities", implied.elasticities())
                .put("loadings", implied.loadings()));
  }

  private static ImpliedModel implied(Message request) {
    Message model = request.nested("scaling").nested("implied");
    return new ImpliedModel(
        model.number("mean"),
        model.number("phi"),
        model.number("shock_sd"),
        model.number("noise_sd"),
        model.numbers("elasticities"),
        model.numbers("loadings"));
  }

  /** R counts series from one. */
  private static int[] positions(Message request, String name) {
    return Arrays.stream(request.nested("scaling").numbers(name))
        .mapToInt(k -> (int) k - 1)
        .toArray();
  }

  /** The number of days that have returns. */
  private static int days(Message request) {
    return request.numbers("y").length / positions(request, "firms").length;
  }

  private static KnownData data(Message request) {
    double[][] returns = request.columns("y", days(request));
    Arrays.setAll(returns, s -> Requests.padded(returns[s], request));
    Map<String, double[][]> inputs = Requests.inputs(request);
    double[][] measures = new double[returns.length][0];
    int[] measured = positions(request, "measured");
    for (int k = 0; k < measured.length; k++) {
      measures[measured[k]] = inputs.get(RealizedMeasure.INPUT)[k];
    }
    int[] owners = positions(request, "owners");
    double[] own = request.nested("scaling").numbers("own");
    List<KnownData.Events> events =
        IntStream.range(0, owners.length)
            .mapToObj(k -> new KnownData.Events(owners[k], own[k] != 0, inputs.get("events")[k]))
            .toList();
    double[] implied = inputs.containsKey("implied") ? inputs.get("implied")[0] : new double[0];
    return new KnownData(returns, measures, events, implied, positions(request, "firms"));
  }

  private static double[][] measures(Message request, Scaler.Pass pass) {
    return Arrays.stream(positions(request, "measured"))
        .mapToObj(s -> pass.measures()[s])
        .toArray(double[][]::new);
  }

  /** The request of the plain model. A rounded return's tick is scaled with it. */
  private static Message plainRequest(Message request, Scaler.Pass pass) {
    Message inputs = request.nested("inputs").without("events").without("implied");
    if (inputs.has(RealizedMeasure.INPUT)) {
      inputs.put(RealizedMeasure.INPUT, measures(request, pass));
    }
    if (inputs.has("tick")) {
      inputs.put("tick", MathArrays.ebeDivide(inputs.numbers("tick"), pass.scales()[0]));
    }
    return request
        .without("scaling")
        .put("y", Matrices.slice(pass.returns(), 0, days(request)))
        .put("inputs", inputs);
  }
}
