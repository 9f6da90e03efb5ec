package latentvol.pool;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import latentvol.forecast.FilterState;
import latentvol.forecast.FittedModel;
import latentvol.forecast.MixtureWeights;
import latentvol.forecast.Moments;
import latentvol.forecast.PooledFilterState;
import latentvol.forecast.StationaryModel;
import latentvol.model.SimulatedPath;
import latentvol.task.EngineException;
import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.util.MathArrays;

/**
 * A pool. Over any horizon, one of its members is taken to be the right model throughout, with the
 * probability of its weight.
 */
public record PoolFit(List<FittedModel> members, double[] weights, String partialFailure)
    implements StationaryModel {

  private MixtureWeights mixture() {
    return new MixtureWeights(weights, new int[0]);
  }

  /**
   * The members' filters side by side. They run on one thread, since a day's work is too little to
   * share.
   */
  private FilterState pool(IntFunction<FilterState> member) {
    return new PooledFilterState(
        IntStream.range(0, weights.length).mapToObj(member).toList(), mixture(), weights, 1);
  }

  @Override
  public double[][] returns() {
    return members.get(0).returns();
  }

  @Override
  public double[] values() {
    return MathArrays.concatenate(
        members.stream().map(FittedModel::values).toArray(double[][]::new));
  }

  @Override
  public FilterState start() {
    return pool(k -> members.get(k).start());
  }

  @Override
  public FilterState before(int day) {
    return pool(k -> members.get(k).before(day));
  }

  @Override
  public FilterState resume(double[] state, int day) {
    List<double[]> states = PooledFilterState.split(state);
    return pool(k -> members.get(k).resume(states.get(k), day));
  }

  /** A member whose refit fails keeps its last good parameters, and the others go on. */
  @Override
  public FittedModel refit(int from, int to, FittedModel previous) {
    List<FittedModel> next = new ArrayList<>();
    List<String> failures = new ArrayList<>();
    for (int k = 0; k < weights.length; k++) {
      FittedModel last = previous instanceof PoolFit pool ? pool.members.get(k) : null;
      try {
        next.add(members.get(k).refit(from, to, last));
      } catch (EngineException e) {
        failures.add("in member " + (k + 1) + ", " + e.getMessage());
        next.add(last == null ? members.get(k) : last);
      }
    }
    if (failures.size() == weights.length) {
      throw new EngineException(failures.get(0));
    }
    return new PoolFit(next, weights, String.join("; ", failures));
  }

  /** R asks for this only if every member is stationary. */
  @Override
  public BiFunction<Integer, RandomGenerator, SimulatedPath> stationary() {
    List<BiFunction<Integer, RandomGenerator, SimulatedPath>> starts =
        members.stream().map(member -> ((StationaryModel) member).stationary()).toList();
    return (path, random) -> starts.get(mixture().pick(random)).apply(path, random);
  }

  @Override
  public FittedModel simulated(RandomGenerator random) {
    throw onlyForecasts();
  }

  @Override
  public List<Moments> moments(int lags) {
    throw onlyForecasts();
  }

  private static EngineException onlyForecasts() {
    return new EngineException(
        "A pool mixes forecasts, and is no single model of the returns. Ask this of one of its `$members`.");
  }
}
