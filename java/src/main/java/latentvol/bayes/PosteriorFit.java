package latentvol.bayes;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import latentvol.estimate.Estimator;
import latentvol.filter.Bands;
import latentvol.filter.Decoder;
import latentvol.filter.Likelihood;
import latentvol.forecast.Decoding;
import latentvol.forecast.Extension;
import latentvol.forecast.FilterState;
import latentvol.forecast.FittedModel;
import latentvol.forecast.HiddenStateModel;
import latentvol.forecast.MixtureWeights;
import latentvol.forecast.Moments;
import latentvol.forecast.PooledFilterState;
import latentvol.forecast.StationaryModel;
import latentvol.grid.Depth;
import latentvol.model.Series;
import latentvol.model.SimulatedPath;
import latentvol.model.SvModel;
import latentvol.optim.Matrices;
import latentvol.optim.ParameterSpace;
import latentvol.sv.SvFit;
import latentvol.task.Parallel;
import latentvol.task.Progress;
import latentvol.task.RandomStreams;
import org.apache.commons.math3.random.RandomGenerator;

/**
 * A posterior, as weighted draws.
 *
 * @param space the working scales, on which the draws are averaged to give their centre
 * @param sampled the draws' weights when they were sampled. Later days may have changed the {@code
 *     weights}
 * @param firstDay the first day of the window from which the posterior was sampled
 * @param sampler samples the posterior of other data
 */
public record PosteriorFit(
    Likelihood likelihood,
    ParameterSpace space,
    List<SvModel> draws,
    MixtureWeights weights,
    double[] sampled,
    int firstDay,
    Function<Series, double[][]> sampler,
    int threads)
    implements HiddenStateModel, StationaryModel {
  private SvFit member(int k) {
    return SvFit.ofDraw(draws.get(k % draws.size()), likelihood, firstDay);
  }

  private SvFit centre(MixtureWeights by) {
    double[] mean = new double[space.dimension()];
    for (int k = 0; k < draws.size(); k++) {
      mean = Matrices.add(mean, by.weights()[k], space.toWorking(draws.get(k).values()));
    }
    return new SvFit(
        SvModel.of(likelihood.data().spec(), space.toNatural(mean)), likelihood, null, threads);
  }

  private PooledFilterState pool(IntFunction<FilterState> member) {
    return new PooledFilterState(
        Parallel.map(draws.size(), threads, member), weights, sampled, threads);
  }

  @Override
  public double[][] returns() {
    return member(0).returns();
  }

  @Override
  public double[] values() {
    return centre(weights).values();
  }

  /**
   * The sample's own days are forecast from the posterior mean. The draws have seen those days, so
   * reweighting them there would count the data twice.
   */
  @Override
  public FilterState start() {
    return centre(weights).start();
  }

  @Override
  public PooledFilterState before(int day) {
    return pool(k -> member(k).before(day));
  }

  @Override
  public FilterState resume(double[] state, int day) {
    List<double[]> states = PooledFilterState.split(state);
    return pool(k -> member(k).resume(states.get(k), day));
  }

  @Override
  public BiFunction<Integer, RandomGenerator, SimulatedPath> stationary() {
    return (path, random) -> member(path).stationary().apply(path, random);
  }

  @Override
  public FittedModel refit(int from, int to, FittedModel previous) {
    Series window = likelihood.data().series().slice(from, to);
    Estimator.requireEnough(new double[][] {window.returns()});
    double[][] all = sampler.apply(window);
    Map<List<Double>, Double> shares = new LinkedHashMap<>();
    for (double[] draw : all) {
      shares.merge(Arrays.stream(draw).boxed().toList(), 1.0 / all.length, Double::sum);
    }
    List<SvModel> distinct =
        shares.keySet().stream()
            .map(draw -> draw.stream().mapToDouble(Double::doubleValue).toArray())
            .map(values -> SvModel.of(likelihood.data().spec(), values))
            .toList();
    double[] fresh = shares.values().stream().mapToDouble(Double::doubleValue).toArray();
    return new PosteriorFit(
        likelihood,
        space,
        distinct,
        new MixtureWeights(fresh, IntStream.range(0, fresh.length).toArray()),
        fresh,
        from,
        sampler,
        threads);
  }

  @Override
  public FittedModel simulated(RandomGenerator random) {
    return member(weights.pick(random)).simulated(random);
  }

  /**
   * The details have the new {@code weights}, their {@code efficiency} and the new days'
   * log-likelihood, the {@code gain}.
   */
  @Override
  public Extension extend(int known, Progress progress) {
    PooledFilterState filterState = before(known);
    double gain = filterState.updateAll(days() - known, progress);
    Extension centre = centre(filterState.weights()).extend(known, progress);
    Map<String, double[]> details = new HashMap<>(centre.details());
    details.put("weights", filterState.weights().weights());
    details.put("efficiency", new double[] {filterState.efficiency()});
    details.put("gain", new double[] {gain});
    return new Extension(
        centre.values(), centre.logLikelihood(), centre.error(), new double[0], details);
  }

  @Override
  public double[] pointwise() {
    return centre(weights).pointwise();
  }

  /** Pools the draws' decodings. The draws must have equal weights. */
  @Override
  public Map<String, double[][]> decode(Decoding type, double tail, Progress progress) {
    if (type == Decoding.VITERBI) {
      return centre(weights).decode(type, tail, progress);
    }
    // The rough grid's error is far below that of the sampling.
    Likelihood rough = likelihood.on(likelihood.grid().rough());
    Depth depth = likelihood.require(draws.get(0)).depth();
    Depth used = type == Decoding.SMOOTHED ? depth : depth.deeper();
    List<Bands> each =
        progress.map(
            draws.size(),
            threads,
            k -> Bands.of(Decoder.of(rough, draws.get(k), used), type.given(), tail));
    return Bands.tables(List.of(Bands.pool(each, tail, MixtureWeights::winsorisedMean, threads)));
  }

  /** Path k is drawn under posterior draw k, starting over when the draws run out. */
  @Override
  public List<double[][]> drawHidden(int count, RandomStreams streams, Progress progress) {
    return progress.map(
        count, threads, k -> new double[][] {member(k).decoder().drawPath(streams.stream(k))});
  }

  @Override
  public List<Moments> moments(int lags) {
    return centre(weights).moments(lags);
  }
}
