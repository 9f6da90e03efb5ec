package latentvol.portfolio;

import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import latentvol.filter.HiddenState;
import latentvol.forecast.FilterState;
import latentvol.forecast.Forecast;
import latentvol.model.SimulatedPath;
import latentvol.sv.SvFilterState;
import org.apache.commons.math3.random.RandomGenerator;

/** A portfolio model before one day. */
final class PortfolioFilterState implements FilterState {
  final Components components;
  private final PortfolioFit fit;
  private final List<SvFilterState> margins;
  private final Copula.Recursion recursion;
  private final JointForecast.Nodes nodes;
  private int day;

  /** Only the first day's forecast takes several: it makes the tables that later days share. */
  private int threads = 1;

  /** That of the first day that was not seen. Over a horizon, the betas stay as they are. */
  private FactorMap map;

  // Results for the coming day, each computed when it is first needed.
  private JointForecast joint;
  private PortfolioSimulator simulator;
  private FactorMap.Day coming;
  private double[] variables;
  private Double link;

  /** Each margin's log-likelihood of the days taken in. */
  final double[] gains;

  PortfolioFilterState(
      PortfolioFit fit,
      Components components,
      List<SvFilterState> margins,
      double[][] matrix,
      int day) {
    this(
        fit,
        components,
        margins,
        matrix,
        day,
        JointForecast.Nodes.of(fit.copula().scale, margins.size()));
    this.threads = fit.threads();
  }

  private PortfolioFilterState(
      PortfolioFit fit,
      Components components,
      List<SvFilterState> margins,
      double[][] matrix,
      int day,
      JointForecast.Nodes nodes) {
    this.fit = fit;
    this.components = components;
    this.map = components.maps().get(day);
    this.margins = margins;
    this.recursion = fit.copula().from(matrix);
    this.nodes = nodes;
    this.day = day;
    this.gains = new double[margins.size()];
  }

  JointForecast joint() {
    if (joint == null) {
      joint = new JointForecast(nodes, map, margins, recursion.correlation(), threads);
    }
    return joint;
  }

  @Override
  public Forecast next(int series) {
    return joint().asset(series);
  }

  @Override
  public Supplier<Forecast> deferred(int series) {
    JointForecast forecast = joint();
    return () -> forecast.asset(series);
  }

  @Override
  public Supplier<Forecast> combined(double[] weights, int effort, RandomGenerator random) {
    JointForecast forecast = joint();
    return () -> forecast.sum(weights, effort, () -> random);
  }

  @Override
  public double[][] covariance() {
    return joint().covariance();
  }

  @Override
  public double[] expectedGiven(double[] shocks) {
    return new ConditionalMoves(joint(), shocks).means();
  }

  @Override
  public PortfolioFilterState copy(int steps) {
    return new PortfolioFilterState(
        fit,
        components,
        margins.stream().map(margin -> margin.copy(steps)).toList(),
        recursion.matrix(),
        day,
        nodes);
  }

  private DayDensity density(Copula.Recursion own) {
    return new DayDensity(joint(), fit.copula().scale, own, map);
  }

  /** The coming day's density, which stays as it is when this state moves on. */
  DayDensity density() {
    return density(fit.copula().from(recursion.matrix()));
  }

  private void observe() {
    if (variables == null) {
      coming = components.days().get(day);
      variables = density(recursion).variablesOf(coming);
    }
  }

  private double link() {
    if (link == null) {
      observe();
      link = density(recursion).link(coming, variables);
    }
    return link;
  }

  @Override
  public double logScore() {
    double sum = link();
    for (int k = 0; k < margins.size(); k++) {
      sum += coming.isScored(k) ? margins.get(k).logScore() : 0;
    }
    return sum;
  }

  @Override
  public double update() {
    return link() + takeInMargins();
  }

  @Override
  public boolean takeIn() {
    return Double.isFinite(takeInMargins());
  }

  /** Takes in the coming day without the copula's density, and returns the margins' own terms. */
  double takeInMargins() {
    observe();
    double term = 0;
    for (int k = 0; k < gains.length; k++) {
      double[] own = Margins.takeIn(margins.get(k), components.series().get(k));
      gains[k] += own[1];
      term += coming.isScored(k) ? own[0] : 0;
    }
    recursion.update(variables);
    moveOn();
    map = components.maps().get(day);
    return term;
  }

  @Override
  public void skip(List<SimulatedPath> paths) {
    margins.forEach(margin -> margin.skip(List.of()));
    recursion.skip();
    moveOn();
  }

  private void moveOn() {
    day++;
    threads = 1;
    joint = null;
    simulator = null;
    variables = null;
    link = null;
  }

  /** A single path updates its own correlations. Several share the expected ones, for speed. */
  @Override
  public List<SimulatedPath> paths(int count, RandomGenerator random) {
    if (simulator == null) {
      simulator =
          fit.simulator(
              joint().matchedMap(),
              (k, model) -> HiddenState.from(margins.get(k).state(), model),
              recursion.matrix());
    }
    return Stream.generate(() -> simulator.path(count == 1)).limit(count).toList();
  }

  @Override
  public double[] state() {
    return PortfolioFit.state(
        fit.margins(), recursion.matrix(), margins.stream().map(FilterState::state).toList(), map);
  }
}
