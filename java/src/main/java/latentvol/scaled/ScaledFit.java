package latentvol.scaled;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import latentvol.forecast.Decoding;
import latentvol.forecast.FilterState;
import latentvol.forecast.FittedModel;
import latentvol.forecast.HiddenStateModel;
import latentvol.forecast.Moments;
import latentvol.forecast.StationaryModel;
import latentvol.model.SimulatedPath;
import latentvol.optim.Matrices;
import latentvol.task.Progress;
import latentvol.task.RandomStreams;
import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.util.MathArrays;

/**
 * Returns that are a scale, which is known in advance, times those of a plain model. The plain
 * model sees the returns divided by their scales, so an event does not pass for a surprise.
 *
 * @param kept the {@link Scaler#state} that goes with a state from which this is resumed
 * @param models gives the plain model, at its stored parameters, on any scaled data
 */
public record ScaledFit(
    KnownData data,
    ImpliedModel implied,
    double[] kept,
    FittedModel plain,
    Function<Scaler.Pass, FittedModel> models)
    implements HiddenStateModel, StationaryModel {
  public static ScaledFit of(
      KnownData data,
      ImpliedModel implied,
      double[] kept,
      Function<Scaler.Pass, FittedModel> models) {
    return new ScaledFit(data, implied, kept, models.apply(pass(data, implied)), models);
  }

  private static Scaler.Pass pass(KnownData data, ImpliedModel implied) {
    return Scaler.start(data, implied).run(data.days());
  }

  @Override
  public double[][] returns() {
    return data.returns();
  }

  @Override
  public double[] values() {
    return plain.values();
  }

  @Override
  public String partialFailure() {
    return plain.partialFailure();
  }

  @Override
  public FilterState start() {
    return ScaledFilterState.of(this, plain.start(), Scaler.start(data, implied), days());
  }

  @Override
  public FilterState before(int day) {
    Scaler scaler = Scaler.start(data, implied);
    for (int t = 0; t < day; t++) {
      scaler.update();
    }
    return ScaledFilterState.of(this, plain.before(day), scaler, days() - day);
  }

  @Override
  public FilterState resume(double[] state, int day) {
    Scaler scaler = Scaler.resume(data, implied, kept, day);
    return ScaledFilterState.of(this, plain.resume(state, day), scaler, days() - day);
  }

  /** New elasticities change every scaled return, so only a fit without them starts warm. */
  @Override
  public FittedModel refit(int from, int to, FittedModel previous) {
    if (data.implied().length == 0) {
      FittedModel last = previous instanceof ScaledFit fit ? fit.plain : null;
      return new ScaledFit(data, implied, kept, plain.refit(from, to, last), models);
    }
    ImpliedModel next = ImpliedModel.estimate(data, from, to, 1);
    return new ScaledFit(
        data, next, kept, models.apply(pass(data, next)).refit(from, to, null), models);
  }

  /** The squares of the scales, with an array for each series. */
  private double[][] variances() {
    return Arrays.stream(pass(data, implied).scales())
        .map(own -> MathArrays.ebeMultiply(own, own))
        .toArray(double[][]::new);
  }

  private static double[][] shifted(double[][] logVariances, double[][] factors) {
    double[][] sums = new double[logVariances.length][];
    Arrays.setAll(
        sums,
        s ->
            logVariances[s].length == 0
                ? logVariances[s]
                : Matrices.add(
                    logVariances[s], 1, Arrays.stream(factors[s]).map(Math::log).toArray()));
    return sums;
  }

  /** R asks this only of a plain model that has a hidden log-variance. */
  @Override
  public Map<String, double[][]> decode(Decoding type, double tail, Progress progress) {
    Map<String, double[][]> tables =
        new HashMap<>(((HiddenStateModel) plain).decode(type, tail, progress));
    double[][] factors = variances();
    for (String name : List.of("h", "lower", "upper")) {
      tables.computeIfPresent(name, (key, table) -> shifted(table, factors));
    }
    double[][] variances = tables.get("variance");
    Arrays.setAll(variances, s -> MathArrays.ebeMultiply(variances[s], factors[s]));
    return tables;
  }

  @Override
  public List<double[][]> drawHidden(int count, RandomStreams streams, Progress progress) {
    double[][] factors = variances();
    return ((HiddenStateModel) plain)
        .drawHidden(count, streams, progress).stream().map(path -> shifted(path, factors)).toList();
  }

  /** The long run has no calendar, so these three are of the plain model. */
  @Override
  public BiFunction<Integer, RandomGenerator, SimulatedPath> stationary() {
    return ((StationaryModel) plain).stationary();
  }

  @Override
  public FittedModel simulated(RandomGenerator random) {
    return ((StationaryModel) plain).simulated(random);
  }

  @Override
  public List<Moments> moments(int lags) {
    return ((StationaryModel) plain).moments(lags);
  }
}
