package latentvol.forecast;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import latentvol.model.SimulatedPath;
import latentvol.optim.Matrices;
import latentvol.task.Parallel;
import latentvol.task.Progress;
import latentvol.task.RandomStreams;
import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.stat.StatUtils;

/**
 * Several filters side by side, whose forecast is their mixture. Each day that they take in
 * reweights the draws from a posterior. The weights of models that were chosen stay as they are.
 */
public final class PooledFilterState implements FilterState {
  private final List<FilterState> members;
  private final double[] sampled;
  private final int threads;
  private MixtureWeights weights;

  /** The log score of the coming day, once it has been asked for. */
  private Double logScore;

  /** {@code sampled} has the weights with which the draws were sampled. */
  public PooledFilterState(
      List<FilterState> members, MixtureWeights weights, double[] sampled, int threads) {
    this.members = members;
    this.weights = weights;
    this.sampled = sampled;
    this.threads = threads;
  }

  /** Any filter state as a mixture: itself if it is one, and else the mixture of it alone. */
  public static PooledFilterState of(FilterState filter) {
    return filter instanceof PooledFilterState pool
        ? pool
        : new PooledFilterState(List.of(filter), MixtureWeights.SINGLE, new double[] {1}, 1);
  }

  /** The same mixture of other filters, one made from each member. */
  public PooledFilterState mapped(UnaryOperator<FilterState> change) {
    return new PooledFilterState(members.stream().map(change).toList(), weights, sampled, threads);
  }

  private <T> List<T> each(Function<FilterState, T> task) {
    return Parallel.map(members.size(), threads, i -> task.apply(members.get(i)));
  }

  private double[] numbers(Function<FilterState, Double> task) {
    return each(task).stream().mapToDouble(Double::doubleValue).toArray();
  }

  @Override
  public Forecast next(int series) {
    return Forecast.pool(each(member -> member.next(series)), weights);
  }

  @Override
  public Supplier<Forecast> combined(double[] holdings, int effort, RandomGenerator random) {
    List<Supplier<Forecast>> parts =
        members.stream()
            .map(
                member ->
                    member.combined(
                        holdings, effort, new RandomStreams(random.nextLong()).stream(0)))
            .toList();
    MixtureWeights now = weights;
    return () -> Forecast.pool(parts.stream().map(Supplier::get).toList(), now);
  }

  @Override
  public double[] expectedGiven(double[] shocks) {
    return Matrices.times(
        Matrices.transpose(each(member -> member.expectedGiven(shocks)).toArray(new double[0][])),
        weights.weights());
  }

  @Override
  public double[][] covariance() {
    return mixedCovariance(FilterState::covariance, 1);
  }

  /**
   * The members' means are taken to stay at those of the first step, since their spread adds very
   * little to the covariance.
   */
  @Override
  public double[][] cumulativeCovariance(int steps, TradingDays calendar) {
    return mixedCovariance(member -> member.cumulativeCovariance(steps, calendar), steps);
  }

  /** The mean of the members' covariances, and the covariance of their means over so many steps. */
  private double[][] mixedCovariance(Function<FilterState, double[][]> covariance, int steps) {
    int size = members.get(0).covariance().length;
    double[][] means = new double[members.size()][];
    Arrays.setAll(
        means,
        k ->
            IntStream.range(0, size)
                .mapToDouble(s -> steps * members.get(k).next(s).mean())
                .toArray());
    double[] centre = Matrices.times(Matrices.transpose(means), weights.weights());
    double[][] sum = new double[size][size];
    for (int k = 0; k < means.length; k++) {
      double[] gap = Matrices.add(means[k], -1, centre);
      sum =
          Matrices.add(
              sum,
              weights.weights()[k],
              Matrices.add(covariance.apply(members.get(k)), 1, Matrices.outer(gap, gap)));
    }
    return sum;
  }

  @Override
  public FilterState copy(int steps) {
    return new PooledFilterState(each(member -> member.copy(steps)), weights, sampled, threads);
  }

  @Override
  public double logScore() {
    if (logScore == null) {
      logScore = weights.logMean(numbers(FilterState::logScore));
    }
    return logScore;
  }

  /**
   * A pool's models may use different measures, so its term of the log-likelihood is that of the
   * returns alone. A posterior's draws are reweighted by all the day's data.
   */
  @Override
  public double update() {
    double own = weights.areSampled() ? 0 : logScore();
    double[] terms = numbers(FilterState::update);
    logScore = null;
    if (weights.areSampled()) {
      return reweight(terms);
    }
    return !Double.isFinite(Matrices.sum(terms))
        ? Double.NEGATIVE_INFINITY
        : Double.isNaN(own) ? 0 : own;
  }

  /** Takes in several days, and returns their log-likelihood. */
  public double updateAll(int days, Progress progress) {
    return reweight(
        progress
            .map(members.size(), threads, i -> Matrices.sum(members.get(i).update(days)))
            .stream()
            .mapToDouble(Double::doubleValue)
            .toArray());
  }

  private double reweight(double[] logLikelihoods) {
    double total = weights.logMean(logLikelihoods);
    weights = Double.isFinite(total) ? weights.updated(logLikelihoods) : weights;
    return total;
  }

  /** Paths are not passed on: a {@link Forecaster} moves each member itself, with its own paths. */
  @Override
  public void skip(List<SimulatedPath> paths) {
    members.forEach(member -> member.skip(List.of()));
    logScore = null;
  }

  @Override
  public List<SimulatedPath> paths(int count, RandomGenerator random) {
    int[] counts = new int[members.size()];
    for (int i = 0; i < count; i++) {
      counts[weights.pick(random)]++;
    }
    List<SimulatedPath> paths = new ArrayList<>();
    for (int k = 0; k < counts.length; k++) {
      paths.addAll(counts[k] == 0 ? List.of() : members.get(k).paths(counts[k], random));
    }
    return paths;
  }

  /** The members' states one after another, each led by its length. */
  @Override
  public double[] state() {
    return join(each(FilterState::state));
  }

  public static double[] join(List<double[]> states) {
    return states.stream()
        .flatMapToDouble(
            state -> DoubleStream.concat(DoubleStream.of(state.length), Arrays.stream(state)))
        .toArray();
  }

  /** The members' own states, from that of the whole. */
  public static List<double[]> split(double[] state) {
    List<double[]> states = new ArrayList<>();
    for (int at = 0; at < state.length; at += 1 + (int) state[at]) {
      states.add(Arrays.copyOfRange(state, at + 1, at + 1 + (int) state[at]));
    }
    return states;
  }

  /** The filter states that this one averages over: a posterior's draws, or a pool's models. */
  public List<FilterState> members() {
    return members;
  }

  public MixtureWeights weights() {
    return weights;
  }

  /**
   * Kish's effective share of the sampled draws. Of chosen models, it is the least that any has.
   */
  public double efficiency() {
    if (!weights.areSampled()) {
      return StatUtils.min(
          numbers(member -> member instanceof PooledFilterState pool ? pool.efficiency() : 1.0));
    }
    double sum = 0;
    for (int i = 0; i < sampled.length; i++) {
      sum += weights.weights()[i] * weights.weights()[i] / sampled[i];
    }
    return 1 / sum;
  }
}
