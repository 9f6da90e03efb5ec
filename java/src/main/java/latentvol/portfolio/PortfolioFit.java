package latentvol.portfolio;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import latentvol.estimate.SearchSettings;
import latentvol.estimate.StandardErrors;
import latentvol.filter.HiddenState;
import latentvol.forecast.Decoding;
import latentvol.forecast.Extension;
import latentvol.forecast.FittedModel;
import latentvol.forecast.HiddenStateModel;
import latentvol.forecast.Moments;
import latentvol.forecast.PooledFilterState;
import latentvol.forecast.StationaryModel;
import latentvol.model.SimulatedPath;
import latentvol.model.SvModel;
import latentvol.optim.Matrices;
import latentvol.optim.Maximum;
import latentvol.sv.SvFilterState;
import latentvol.sv.SvFit;
import latentvol.task.Cancellation;
import latentvol.task.EngineException;
import latentvol.task.Parallel;
import latentvol.task.Progress;
import latentvol.task.RandomStreams;
import org.apache.commons.math3.random.RandomGenerator;

/**
 * Volatility models for many series, tied by a t copula with moving correlation.
 *
 * @param firstDay where the window of the estimate begins
 * @param known the day before which the filter has the {@code state}. An earlier day's is found by
 *     filtering again. The state is not used if that is the first day
 */
public record PortfolioFit(
    Margins margins,
    Copula copula,
    boolean dynamic,
    PanelData data,
    int firstDay,
    int known,
    double[] state,
    SearchSettings settings)
    implements HiddenStateModel, StationaryModel {
  /** With a market, moments are simulated from 32 MB of values, but at least SIMULATED_DAYS. */
  private static final int SIMULATED_VALUES = 4_000_000;

  private static final int SIMULATED_DAYS = 20_000;

  /**
   * The second step of an estimate, with a pass over its days.
   *
   * @param shrinkage the weight of equal correlations in the copula's target
   */
  public record Estimated(
      Copula copula,
      StandardErrors errors,
      boolean converged,
      double shrinkage,
      double[] terms,
      double[] state) {}

  public static Estimated estimate(
      Margins margins, PanelData data, boolean dynamic, SearchSettings settings) {
    Components components = margins.components(data, 0);
    Margins.Pass pass = margins.pass(components, settings.threads());
    CopulaSearch.Result result = new CopulaSearch(pass.scores(), dynamic, settings).run();
    Copula copula = result.copula();
    double[][] days = CopulaSearch.variables(pass.scores(), copula.scale);
    double[] terms =
        Matrices.add(
            pass.terms(),
            -1,
            Arrays.stream(days).mapToDouble(copula.scale::logDensities).toArray());
    List<Copula.Recursion> recursions =
        Stream.generate(() -> copula.from(copula.target())).limit(settings.threads()).toList();
    for (double[] part :
        Parallel.map(
            recursions.size(),
            recursions.size(),
            k -> recursions.get(k).run(days, k, recursions.size()))) {
      terms = Matrices.add(terms, 1, part);
    }
    return new Estimated(
        copula,
        result.errors(),
        result.converged(),
        result.shrinkage(),
        terms,
        state(
            margins,
            recursions.get(0).matrix(),
            pass.states(),
            components.maps().get(data.days())));
  }

  /** The copula's matrix Q, each margin's state and, if they move, the coming day's betas. */
  static double[] state(Margins margins, double[][] matrix, List<double[]> states, FactorMap map) {
    List<double[]> parts = new ArrayList<>(List.of(Matrices.flat(matrix)));
    parts.addAll(states);
    if (margins.betasMove()) {
      parts.add(map.betas());
    }
    return PooledFilterState.join(parts);
  }

  /** The map of the day before which a filter state stands. */
  public static FactorMap mapOf(Margins margins, double[] state) {
    List<double[]> parts = PooledFilterState.split(state);
    return margins.betasMove()
        ? margins.map().withBetas(parts.get(parts.size() - 1))
        : margins.map();
  }

  @Override
  public double[][] returns() {
    return data.returns();
  }

  Components components() {
    return margins.components(data, firstDay);
  }

  /** The copula's matrix Q, read from a stored filter state. */
  private static double[][] matrixOf(double[] state) {
    return Matrices.square(PooledFilterState.split(state).get(0));
  }

  int threads() {
    return settings.threads();
  }

  @Override
  public double[] values() {
    return copula.values();
  }

  private PortfolioFilterState filterState(
      Components components,
      BiFunction<Integer, SvFit, SvFilterState> margin,
      double[][] start,
      int day) {
    return new PortfolioFilterState(
        this,
        components,
        Parallel.map(
            components.series().size(),
            threads(),
            k -> margin.apply(k, margins.fit(k, components, firstDay))),
        start,
        day);
  }

  @Override
  public PortfolioFilterState start() {
    return filterState(components(), (k, margin) -> margin.start(), copula.target(), 0);
  }

  @Override
  public PortfolioFilterState before(int day) {
    boolean kept = known > 0 && day >= known;
    int from = kept ? known : firstDay;
    List<double[]> states = kept ? PooledFilterState.split(state) : List.of();
    PortfolioFilterState filter =
        filterState(
            components(),
            (k, margin) -> kept ? margin.before(from, states.get(k + 1)) : margin.before(from),
            kept ? matrixOf(state) : copula.target(),
            from);
    for (int t = from; t < day; t++) {
      Cancellation.check();
      filter.takeIn();
    }
    Arrays.fill(filter.gains, 0);
    return filter;
  }

  @Override
  public PortfolioFilterState resume(double[] state, int day) {
    List<double[]> states = PooledFilterState.split(state);
    return filterState(
        Components.of(mapOf(margins, state), data),
        (k, margin) -> margin.resume(states.get(k + 1), day),
        matrixOf(state),
        day);
  }

  /** {@code states} gives a margin's state, from its number and its model. */
  PortfolioSimulator simulator(
      FactorMap map, BiFunction<Integer, SvModel, HiddenState> states, double[][] start) {
    Components none = Components.of(map, data.slice(0, 1));
    return new PortfolioSimulator(
        map,
        copula,
        Parallel.map(
            returns().length,
            threads(),
            k -> {
              SvModel model = margins.model(k, none);
              return MarginSteps.of(model, states.apply(k, model));
            }),
        start);
  }

  PortfolioSimulator stationarySimulator() {
    return simulator(margins.map(), (k, model) -> HiddenState.stationary(model), copula.target());
  }

  @Override
  public BiFunction<Integer, RandomGenerator, SimulatedPath> stationary() {
    PortfolioSimulator simulator = stationarySimulator();
    return (path, random) -> simulator.path(true);
  }

  @Override
  public FittedModel refit(int from, int to, FittedModel previous) {
    PortfolioFit last = previous instanceof PortfolioFit fit ? fit : this;
    return last.refit(data, from, to, FactorMap::withMarket);
  }

  /** A refit on some days of other data. Any {@code market} is made anew from their returns. */
  PortfolioFit refit(PanelData other, int from, int to, Function<double[][], FactorMap> market) {
    PanelData window = other.slice(from, to);
    Margins next = margins.refit(window, market, settings);
    Estimated estimated = estimate(next, window, dynamic, settings);
    if (!estimated.converged) {
      throw new EngineException(Maximum.NOT_CONVERGED);
    }
    return new PortfolioFit(
        next, estimated.copula, dynamic, other, from, to, estimated.state, settings);
  }

  @Override
  public PortfolioFit simulated(RandomGenerator random) {
    if (data.hasMeasures()) {
      throw new EngineException(
          "the model does not say how the series' measures move together, so it cannot draw them");
    }
    return new PortfolioFit(
        margins,
        copula,
        dynamic,
        PanelData.ofReturns(drawReturns(random)),
        0,
        0,
        new double[0],
        settings);
  }

  /**
   * It reports the new days alone: their terms, their components with any measures, and each
   * margin's gain. The betas are those of the coming day.
   */
  @Override
  public Extension extend(int from, Progress progress) {
    PortfolioFilterState filterState = before(from);
    double[] terms = filterState.update(days() - from);
    return extension(filterState, terms, filterState.state(), UnaryOperator.identity());
  }

  /** The report of a filter that has taken in the last days, whose {@code terms} these are. */
  Extension extension(
      PortfolioFilterState filterState,
      double[] terms,
      double[] state,
      UnaryOperator<double[]> betas) {
    int from = days() - terms.length;
    return new Extension(
        values(),
        Matrices.sum(terms),
        0,
        state,
        Map.of(
            "terms",
            terms,
            "gains",
            filterState.gains,
            "components",
            Matrices.flat(Matrices.slice(filterState.components.returns(), from, days())),
            "measures",
            Matrices.flat(Matrices.slice(filterState.components.measures(), from, days())),
            "betas",
            betas.apply(filterState.components.maps().get(days()).betas())));
  }

  @Override
  public Map<String, double[][]> decode(Decoding type, double tail, Progress progress) {
    return new PortfolioDecoding(this).tables(type, tail, progress);
  }

  @Override
  public List<double[][]> drawHidden(int count, RandomStreams streams, Progress progress) {
    return new PortfolioDecoding(this).paths(count, streams, progress);
  }

  /** Each asset's moments. With a market they have no closed form, and are simulated. */
  @Override
  public List<Moments> moments(int lags) {
    int size = returns().length;
    if (!margins.map().hasMarket()) {
      Components components = components();
      return Parallel.map(size, threads(), k -> margins.fit(k, components, 0).moments(lags).get(0));
    }
    return simulatedMoments(stationarySimulator().path(false), lags);
  }

  /** Each series' moments on one long path. */
  List<Moments> simulatedMoments(SimulatedPath start, int lags) {
    int size = returns().length;
    int days = Math.max(SIMULATED_DAYS, SIMULATED_VALUES / size);
    double[][] path = start.draw(days, size, new RandomStreams(1).stream(0)).values();
    return Parallel.map(size, threads(), s -> Moments.ofSample(path[s], lags));
  }
}
