package latentvol.portfolio;

import java.util.Arrays;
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
      joint = new JointForecast(nodes, map, margins, recursion.correlation());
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

  private void observe() {
    if (variables == null) {
      coming = components.days().get(day);
      variables = variablesOf(coming);
    }
  }

  /** What the copula and the map add to the margins' log-densities of the coming day. */
  private double link() {
    if (link == null) {
      observe();
      link = link(coming, variables);
    }
    return link;
  }

  private double link(FactorMap.Day mapped, double[] copulaVariables) {
    return recursion.logJointDensity(copulaVariables)
        - fit.copula().scale.logDensities(copulaVariables)
        + mapped.logJacobian();
  }

  /** The copula's variables, if the coming day has these components. */
  private double[] variablesOf(FactorMap.Day mapped) {
    double[] scores = Arrays.copyOf(mapped.components(), fit.returns().length);
    Arrays.setAll(
        scores,
        k ->
            Double.isNaN(scores[k]) || !mapped.isScored(k)
                ? Double.NaN
                : joint().component(k).distribution().normalScore(scores[k]));
    return fit.copula().scale.fromScores(scores);
  }

  /** The joint log-density of any returns on the coming day. Those that are NaN are missing. */
  double logDensity(double[] returns) {
    FactorMap.Day mapped = map.toComponents(returns);
    double sum = link(mapped, variablesOf(mapped));
    for (int k = 0; k < margins.size(); k++) {
      double value = mapped.components()[k];
      if (mapped.isScored(k) && !Double.isNaN(value)) {
        sum += joint().component(k).distribution().logDensity(value);
      }
    }
    return sum;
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
    return link() + takeIn();
  }

  /** Takes in the coming day without the copula's density, and returns the margins' own terms. */
  double takeIn() {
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
