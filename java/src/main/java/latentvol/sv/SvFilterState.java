package latentvol.sv;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import latentvol.dist.TabulatedErrors;
import latentvol.filter.Filter;
import latentvol.filter.HiddenState;
import latentvol.filter.StateDistribution;
import latentvol.forecast.FilterState;
import latentvol.forecast.Forecast;
import latentvol.forecast.ScaleMixture;
import latentvol.model.Level;
import latentvol.model.Observations;
import latentvol.model.RealizedMeasure;
import latentvol.model.Series;
import latentvol.model.SimulatedPath;
import latentvol.model.Simulator;
import latentvol.model.SvModel;
import org.apache.commons.math3.random.RandomGenerator;

/** The stochastic volatility model of one series, before one day. */
public final class SvFilterState implements FilterState {
  /** Stands in for the filter of a state that only forecasts. */
  static final Supplier<Filter> NO_FILTER =
      () -> {
        throw new IllegalStateException("a kept state is too shallow to filter from");
      };

  private final SvModel model;
  private final Observations data;
  private final TabulatedErrors errors;

  /** Coarser tables, for simulation. Copies share them. */
  private TabulatedErrors pathTables;

  private final boolean thinned;
  private final double[] drifts;
  private final double[] offsets;
  private final double errorMean;
  private final double errorSquare;

  /** Null if the model has no measure. */
  private final RealizedMeasure.Equation measure;

  /** A filter is costly and a forecast needs none, so each is made when it is first asked for. */
  private final Supplier<Filter> filterSource;

  private Supplier<HiddenState> stateSource;
  private Filter filter;
  private Simulator simulator;

  /** The state of the first day that was not seen. */
  private HiddenState state;

  /** The coming day's log-variance, once it has been asked for. */
  private StateDistribution comingLogVariance;

  private int day;
  private int skipped;

  private LagMoments lags;

  SvFilterState(
      SvModel model,
      Observations data,
      int day,
      TabulatedErrors errors,
      boolean thinned,
      Supplier<HiddenState> state,
      Supplier<Filter> filter) {
    this.model = model;
    this.data = data;
    this.day = day;
    this.errors = errors;
    this.pathTables = new TabulatedErrors(model.errors(), 0);
    this.thinned = thinned;
    this.stateSource = state;
    this.filterSource = filter;
    this.drifts = data.drifts(model.values());
    this.offsets = data.offsets(model.values());
    this.errorMean = model.errors().moment(1);
    this.errorSquare = model.errors().moment(2);
    this.measure = RealizedMeasure.Equation.of(model);
    this.lags = knownLags();
  }

  private LagMoments knownLags() {
    return new LagMoments(
        model.lagCoefficients(), data.series().lags(day, model.spec().mean().lags()));
  }

  private Filter filter() {
    if (filter == null) {
      filter = filterSource.get();
      stateSource = filter::predictedState;
    }
    return filter;
  }

  private HiddenState firstUnseen() {
    if (state == null) {
      state = stateSource.get();
    }
    return state;
  }

  private StateDistribution logVariance() {
    if (comingLogVariance == null) {
      comingLogVariance = firstUnseen().after(skipped, model).total().shifted(offsets[day]);
    }
    return comingLogVariance;
  }

  private double linearMean(double[] past) {
    return drifts[day] + lags.effectOf(past);
  }

  /** The mean of the terms of a return that involve the volatility. */
  private double volatilityMean(StateDistribution logVariance) {
    return (model.beta2() == 0 ? 0 : model.beta2() * logVariance.expMoment(1))
        + (errorMean == 0 ? 0 : errorMean * logVariance.expMoment(0.5));
  }

  /** The variance of those terms, given their mean. */
  private double volatilityVariance(StateDistribution logVariance, double mean) {
    double square = errorSquare * logVariance.expMoment(1);
    double premium = model.beta2();
    if (premium != 0 && Double.isFinite(square)) {
      square +=
          premium
              * (premium * logVariance.expMoment(2) + 2 * errorMean * logVariance.expMoment(1.5));
    }
    return Double.isInfinite(square) ? square : square - mean * mean;
  }

  @Override
  public Forecast next(int series) {
    return forecast(mixture());
  }

  /** The variance of the coming log-variance, if that is normal. Otherwise NaN. */
  public double normalSpread() {
    return model.spec().hasTwoComponents() ? Math.pow(logVariance().sd(), 2) : Double.NaN;
  }

  /** The distribution of the coming return. */
  public ScaleMixture mixture() {
    StateDistribution logVariance = thinned ? logVariance().thinned() : logVariance();
    return ScaleMixture.of(model, errors, logVariance, linearMean(lags.means()));
  }

  /** The forecast of the coming return, for a caller that has its {@link #mixture} already. */
  public Forecast forecast(ScaleMixture mixture) {
    StateDistribution logVariance = logVariance();
    double own = volatilityMean(logVariance);
    double variance = lags.variance(volatilityVariance(logVariance, own));
    return Forecast.of(linearMean(lags.means()) + own, variance, logVariance.mean(), mixture)
        .withMeasure(
            measure == null
                ? Double.NaN
                : measure.meanRatio(model.mu()) * logVariance.expMoment(measure.kappa()));
  }

  @Override
  public TabulatedErrors pathErrors() {
    return errors;
  }

  @Override
  public double logScore() {
    return filter().logScore(day);
  }

  @Override
  public double update() {
    double term = filter().step(day++);
    state = null;
    comingLogVariance = null;
    lags = knownLags();
    return term;
  }

  @Override
  public void skip(List<SimulatedPath> paths) {
    if (lags.matter()) {
      Forecast unseen = next(0);
      lags.skip(unseen.mean(), unseen.variance());
    }
    day++;
    skipped++;
    comingLogVariance = null;
    if (lags.matter()) {
      double centre = drifts[day] + volatilityMean(logVariance());
      lags.measure(
          paths,
          path -> path.location(0) + (errorMean == 0 ? 0 : errorMean * path.scale(0)) - centre);
    }
  }

  @Override
  public List<SimulatedPath> paths(int count, RandomGenerator random) {
    if (simulator == null) {
      simulator = new Simulator(model, data, pathTables);
    }
    Supplier<Level> first = firstUnseen().after(skipped, model).draws(random);
    List<SimulatedPath> paths = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      paths.add(simulator.from(day, first.get(), lags.means()));
    }
    return paths;
  }

  @Override
  public SvFilterState copy(int steps) {
    HiddenState coming = firstUnseen().after(skipped, model);
    Observations ahead =
        Observations.of(model.spec(), foreseen(data.series().slice(day, day + steps)));
    SvFilterState copy =
        new SvFilterState(model, ahead, 0, errors, thinned, () -> coming, NO_FILTER);
    copy.lags = new LagMoments(model.lagCoefficients(), lags.means().clone());
    copy.pathTables = pathTables;
    return copy;
  }

  /**
   * The days of a span, with only what is known before its first day. An input such as {@code vreg}
   * is not known for the later days. It then has a twin, {@code assumed_vreg}, whose first row
   * stands in for them.
   */
  private static Series foreseen(Series days) {
    days.inputs()
        .forEach(
            (name, columns) -> {
              double[][] assumed = days.inputs().get("assumed_" + name);
              for (int k = 0; assumed != null && k < columns.length; k++) {
                Arrays.fill(columns[k], 1, days.length(), assumed[k][0]);
              }
            });
    return days;
  }

  @Override
  public double[] state() {
    return firstUnseen().flat();
  }
}
