package latentvol.sv;

import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import latentvol.dist.TabulatedErrors;
import latentvol.estimate.Estimator;
import latentvol.estimate.Estimator.Estimate;
import latentvol.filter.Bands;
import latentvol.filter.Decoder;
import latentvol.filter.Evaluation;
import latentvol.filter.Filter;
import latentvol.filter.HiddenState;
import latentvol.filter.Likelihood;
import latentvol.forecast.Decoding;
import latentvol.forecast.Extension;
import latentvol.forecast.FittedModel;
import latentvol.forecast.HiddenStateModel;
import latentvol.forecast.Moments;
import latentvol.forecast.StationaryModel;
import latentvol.grid.Depth;
import latentvol.grid.Grid;
import latentvol.model.Observations;
import latentvol.model.PairState;
import latentvol.model.Series;
import latentvol.model.SimulatedPath;
import latentvol.model.Simulator;
import latentvol.model.SvModel;
import latentvol.task.EngineException;
import latentvol.task.Progress;
import latentvol.task.RandomStreams;
import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.stat.StatUtils;

/** The stochastic volatility model of one series, at one parameter vector. */
public class SvFit implements HiddenStateModel, StationaryModel {
  /** Results that are shown, and not searched over, get a grid this much finer. */
  private static final double PRECISE = 1.25;

  private final Estimate estimate;
  private final Likelihood likelihood;
  private final Estimator estimator;
  private final Accuracy accuracy;
  private final int threads;

  /** Days before this one lie outside the window of the estimate. */
  private final int firstDay;

  /**
   * How accurately a forecast is filtered. A coming crash may draw on the far tail of the days
   * before it, so the filter runs at a great depth from some days before the first forecast.
   * Earlier days need less, since a crash says next to nothing about them.
   */
  private enum Accuracy {
    POINT(Depth.DEEPEST, 120, 1e-10, TabulatedErrors.PRECISE),
    /** Good to about 1e-6, far below the sampling error, which keeps thousands of draws cheap. */
    DRAW(Depth.DEEP, 40, 1e-5, -1);

    private final Depth depth;
    private final int deepDays;
    private final double forgotten;
    private final int tableBits;

    Accuracy(Depth depth, int deepDays, double forgotten, int tableBits) {
      this.depth = depth;
      this.deepDays = deepDays;
      this.forgotten = forgotten;
      this.tableBits = tableBits;
    }

    /**
     * The depth at so many days before the first forecast. Only the last days need the very
     * greatest.
     */
    Depth depthAt(int daysBefore, Depth least) {
      Depth wanted =
          daysBefore >= deepDays ? least : daysBefore >= DRAW.deepDays ? DRAW.depth : depth;
      return wanted.compareTo(least) > 0 ? wanted : least;
    }
  }

  public SvFit(SvModel model, Likelihood likelihood, Estimator estimator, int threads) {
    this(Estimate.of(model), likelihood, estimator, Accuracy.POINT, threads, 0);
  }

  private SvFit(
      Estimate estimate,
      Likelihood likelihood,
      Estimator estimator,
      Accuracy accuracy,
      int threads,
      int firstDay) {
    this.estimate = estimate;
    this.likelihood = likelihood;
    this.estimator = estimator;
    this.accuracy = accuracy;
    this.threads = threads;
    this.firstDay = firstDay;
  }

  /**
   * One of many models of the days from {@code firstDay}: a draw or a margin. It cannot be
   * refitted.
   */
  public static SvFit ofDraw(SvModel model, Likelihood likelihood, int firstDay) {
    return new SvFit(Estimate.of(model), likelihood, null, Accuracy.DRAW, 1, firstDay);
  }

  protected final SvModel model() {
    return estimate.model();
  }

  protected final Observations data() {
    return likelihood.data();
  }

  private Likelihood precise() {
    return accuracy == Accuracy.POINT
        ? likelihood.on(likelihood.grid().refined(PRECISE))
        : likelihood;
  }

  @Override
  public double[][] returns() {
    return new double[][] {data().series().returns()};
  }

  @Override
  public double[] values() {
    return model().values();
  }

  private SvFilterState filterState(
      Observations days, int day, Supplier<HiddenState> state, Supplier<Filter> filter) {
    boolean thinned = accuracy == Accuracy.DRAW && likelihood.grid().isAutomatic();
    return new SvFilterState(
        model(),
        days,
        day,
        new TabulatedErrors(model().errors(), accuracy.tableBits),
        thinned,
        state,
        filter);
  }

  @Override
  public SvFilterState start() {
    Likelihood used = precise();
    // The filter of two components chooses its own depth each day, so no first pass need find one.
    Depth depth =
        model().spec().hasTwoComponents() ? Depth.DEEPEST : used.require(model()).depth().deeper();
    Filter filter = Filter.of(model(), data(), used.grid(), depth);
    return filterState(data(), 0, filter::predictedState, () -> filter);
  }

  /** Only the days that still bear on this one are filtered. */
  @Override
  public SvFilterState before(int day) {
    int oldestLag = day - model().spec().mean().lags();
    int needed = Math.min(oldestLag, likelihood.firstRemembered(model(), day, accuracy.forgotten));
    int first = Math.max(firstDay, needed);
    Likelihood recent = precise().slice(first, days());
    if (first == firstDay) {
      recent =
          new Likelihood(Observations.of(model().spec(), recent.data().series()), recent.grid());
    }
    Observations remembered = recent.data();
    Grid grid = recent.grid();
    int past = day - first;
    Evaluation known = recent.slice(0, past).require(model());
    return filterState(
        remembered,
        past,
        known::next,
        () -> {
          Filter filter =
              Filter.of(model(), remembered, grid, accuracy.depthAt(past, known.depth()));
          for (int t = 0; t < past; t++) {
            Depth depth = accuracy.depthAt(past - t - 1, known.depth());
            filter = depth == accuracy.depthAt(past - t, known.depth()) ? filter : filter.at(depth);
            filter.step(t);
          }
          return filter;
        });
  }

  /**
   * The same, where the state before that day was kept. For two components it is the whole filter.
   */
  public SvFilterState before(int day, double[] state) {
    if (!model().spec().hasTwoComponents()) {
      return before(day);
    }
    Filter filter = Filter.ofPair(model(), data(), precise().grid(), PairState.from(state));
    return filterState(data(), day, filter::predictedState, () -> filter);
  }

  @Override
  public SvFilterState resume(double[] state, int day) {
    return filterState(
        data(), day, () -> HiddenState.from(state, model()), SvFilterState.NO_FILTER);
  }

  @Override
  public BiFunction<Integer, RandomGenerator, SimulatedPath> stationary() {
    Simulator simulator = new Simulator(model(), data());
    return (path, random) -> simulator.stationary(random);
  }

  @Override
  public FittedModel refit(int from, int to, FittedModel previous) {
    Estimate next =
        estimator.attempt(
            data().series().slice(from, to), previous instanceof SvFit fit ? fit.estimate : null);
    if (!next.succeeded()) {
      throw new EngineException(next.failure());
    }
    return new SvFit(next, likelihood, estimator, accuracy, threads, from);
  }

  @Override
  public FittedModel simulated(RandomGenerator random) {
    Series drawn = new Simulator(model(), data()).replicate(random);
    return new SvFit(
        estimate,
        new Likelihood(Observations.of(model().spec(), drawn), likelihood.grid()),
        estimator,
        accuracy,
        threads,
        firstDay);
  }

  @Override
  public Extension extend(int known, Progress progress) {
    Evaluation exact = Likelihood.requireFinite(likelihood.exact(model(), threads));
    Likelihood.GridCost cost = likelihood.gridCost(model(), exact.logLikelihood());
    return new Extension(
        values(),
        exact.logLikelihood(),
        exact.error(),
        exact.next().flat(),
        Map.of("grid_cost", new double[] {cost.narrow(), cost.coarse()}));
  }

  @Override
  public Map<String, double[][]> decode(Decoding type, double tail, Progress progress) {
    Decoder decoder = Decoder.of(precise(), model());
    return Bands.tables(
        List.of(
            type == Decoding.VITERBI
                ? Bands.ofPath(decoder.mostProbablePath(), model().errors().variance())
                : Bands.of(decoder, type.given(), tail)));
  }

  @Override
  public List<double[][]> drawHidden(int count, RandomStreams streams, Progress progress) {
    Decoder decoder = decoder();
    return progress.map(count, threads, k -> new double[][] {decoder.drawPath(streams.stream(k))});
  }

  public Decoder decoder() {
    return Decoder.of(likelihood, model(), likelihood.require(model()).depth());
  }

  /** The side inputs are held at their means. */
  @Override
  public List<Moments> moments(int lags) {
    double[] values = values().clone();
    values[model().spec().muIndex()] += StatUtils.mean(data().offsets(values));
    return List.of(
        ImpliedMoments.of(
            SvModel.of(model().spec(), values), StatUtils.mean(data().drifts(values)), lags));
  }
}
