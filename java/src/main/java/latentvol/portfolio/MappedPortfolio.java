package latentvol.portfolio;

import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import latentvol.forecast.Decoding;
import latentvol.forecast.Extension;
import latentvol.forecast.FilterState;
import latentvol.forecast.FittedModel;
import latentvol.forecast.HiddenStateModel;
import latentvol.forecast.Moments;
import latentvol.forecast.PooledFilterState;
import latentvol.forecast.StationaryModel;
import latentvol.model.Series;
import latentvol.model.SimulatedPath;
import latentvol.optim.Matrices;
import latentvol.task.Progress;
import latentvol.task.RandomStreams;
import org.apache.commons.math3.random.RandomGenerator;

/**
 * A portfolio model with two linear maps between it and the user's series: a fixed {@link
 * SeriesMap} and, if it has a common volatility, each day's {@link Stretch}.
 *
 * @param plain the model of the mapped series
 * @param data the user's own
 * @param logJacobians each day's, of the fixed map
 * @param common null if there is no stretch
 */
public record MappedPortfolio(
    PortfolioFit plain,
    PanelData data,
    SeriesMap map,
    SeriesMap.Settings settings,
    double[] logJacobians,
    Common common)
    implements HiddenStateModel, StationaryModel {

  /**
   * The common factor, and the model of its volatility.
   *
   * @param models gives that model, at its stored parameters, on any returns of a factor
   */
  public record Common(
      CommonFactor factor, FittedModel model, Function<Series, FittedModel> models) {}

  /** The plain model's part of a filter state. */
  public static double[] plainState(double[] state) {
    return PooledFilterState.split(state).get(0);
  }

  CommonFactor factor() {
    return common.factor;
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
    String failure = common == null ? "" : common.model.partialFailure();
    return failure.isEmpty() ? "" : "for the common factor, " + failure;
  }

  private MappedFilterState filterState(
      PortfolioFilterState own, Function<FittedModel, FilterState> ofFactor, int day) {
    FilterState factor = common == null ? null : ofFactor.apply(common.model);
    return new MappedFilterState(this, own, factor, day, days());
  }

  @Override
  public MappedFilterState start() {
    return filterState(plain.start(), FittedModel::start, 0);
  }

  @Override
  public MappedFilterState before(int day) {
    return filterState(plain.before(day), model -> model.before(day), day);
  }

  @Override
  public FilterState resume(double[] state, int day) {
    List<double[]> parts = PooledFilterState.split(state);
    return filterState(
        plain.resume(parts.get(0), day), model -> model.resume(parts.get(1), day), day);
  }

  /** The pairs stay as they are. Their slopes, the rest of the map and the factor are made anew. */
  @Override
  public FittedModel refit(int from, int to, FittedModel previous) {
    MappedPortfolio last = previous instanceof MappedPortfolio fit ? fit : this;
    SeriesMap nextMap = last.map.refit(data.slice(from, to).returns(), settings);
    SeriesMap.Mapped mapped = nextMap.toModel(data);
    PortfolioFit next = last.plain.refit(mapped.data(), from, to, nextMap::marketOf);
    Common nextCommon = null;
    if (common != null) {
      CommonFactor factor =
          CommonFactor.of(next.margins().map(), mapped.data().slice(from, to).returns());
      FittedModel model = common.models.apply(factor.series(mapped.data())).refit(from, to, null);
      nextCommon = new Common(factor, model, common.models);
    }
    return new MappedPortfolio(next, data, nextMap, settings, mapped.logJacobians(), nextCommon);
  }

  @Override
  public Extension extend(int from, Progress progress) {
    MappedFilterState filter = from == 0 ? start() : before(from);
    double[] terms = filter.update(days() - from);
    return plain.extension(filter.plain, terms, filter.state(), map::movesOf);
  }

  /** A path that continues no data has no forecast of the factor, so it is not stretched. */
  private SimulatedPath unstretched(SimulatedPath path) {
    Stretch none = Stretch.none(returns().length);
    return new MappedPath(path, step -> none, map);
  }

  @Override
  public BiFunction<Integer, RandomGenerator, SimulatedPath> stationary() {
    return plain.stationary().andThen(this::unstretched);
  }

  /** Only the copula's parameters are reported of a bootstrap, so the plain model's will do. */
  @Override
  public FittedModel simulated(RandomGenerator random) {
    return plain.simulated(random);
  }

  @Override
  public List<Moments> moments(int lags) {
    return plain.simulatedMoments(unstretched(plain.stationarySimulator().path(false)), lags);
  }

  @Override
  public Map<String, double[][]> decode(Decoding type, double tail, Progress progress) {
    return MappedDecoding.tables(this, type, plain.decode(type, tail, progress));
  }

  @Override
  public List<double[][]> drawHidden(int count, RandomStreams streams, Progress progress) {
    return plain.drawHidden(count, streams, progress).stream().map(this::logVariancesOf).toList();
  }

  /** The series' log-variances, from a row of the model's for each. */
  double[][] logVariancesOf(double[][] rows) {
    double[][] days = Matrices.transpose(rows);
    for (int t = 0; t < days.length; t++) {
      days[t] = map.logVariancesOf(days[t]);
    }
    return Matrices.transpose(days);
  }
}
