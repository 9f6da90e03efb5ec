package latentvol.portfolio;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import latentvol.estimate.Estimator;
import latentvol.estimate.Estimator.Estimate;
import latentvol.estimate.MaximumLikelihood;
import latentvol.estimate.Problem;
import latentvol.estimate.SearchSettings;
import latentvol.filter.Likelihood;
import latentvol.forecast.FilterState;
import latentvol.model.ModelSpec;
import latentvol.model.Observations;
import latentvol.model.Series;
import latentvol.model.SvModel;
import latentvol.optim.Matrices;
import latentvol.sv.SvFit;
import latentvol.task.Cancellation;
import latentvol.task.EngineException;
import latentvol.task.Parallel;
import latentvol.task.Progress;
import org.apache.commons.math3.stat.descriptive.rank.Median;

/**
 * The volatility model of each component.
 *
 * @param map with moving betas, it has the long-run ones
 * @param values each one's parameters
 */
public record Margins(FactorMap map, MarginSettings settings, List<double[]> values) {

  /**
   * Their one-step forecasts of some days.
   *
   * @param scores a row for each day, of normal scores
   * @param terms each day's sum of the returns' log-densities, with the map's determinant
   */
  record Pass(double[][] scores, double[] terms, List<double[]> states) {}

  /** A result for each component, and the components that were fitted. */
  public record Fitted<T>(List<T> fits, Components components) {}

  private Likelihood likelihood(int k, Series series) {
    ModelSpec spec =
        settings.spec(map.hasMarket() && k != map.market(), !series.inputs().isEmpty());
    return new Likelihood(Observations.of(spec, series), settings.grid());
  }

  SvModel model(int k, Components components) {
    return SvModel.of(
        likelihood(k, components.series().get(k).slice(0, 0)).data().spec(), values.get(k));
  }

  SvFit fit(int k, Components components, int firstDay) {
    return fit(k, values.get(k), components.series().get(k), firstDay);
  }

  private SvFit fit(int k, double[] own, Series series, int firstDay) {
    Likelihood likelihood = likelihood(k, series);
    return SvFit.ofDraw(SvModel.of(likelihood.data().spec(), own), likelihood, firstDay);
  }

  boolean betasMove() {
    return settings.movingBetas() && map.hasMarket();
  }

  /** The components of data whose estimate began at {@code firstDay}. */
  Components components(PanelData data, int firstDay) {
    return components(data, firstDay, betasMove() ? values.get(map.market()) : null);
  }

  /**
   * The betas move only if the {@code market}'s parameters are given. Its returns do not depend on
   * them.
   */
  private Components components(PanelData data, int firstDay, double[] market) {
    Components constant = Components.of(map, data);
    if (market == null) {
      return constant;
    }
    Series index = constant.series().get(map.market()).slice(firstDay, data.days());
    return Components.moving(map, data, firstDay, fit(map.market(), market, index, 0).start());
  }

  Pass pass(Components components, int threads) {
    int count = components.series().size();
    int days = components.days().size();
    double[][] scores = new double[count][days];
    double[][] terms = new double[count][days];
    List<double[]> states =
        Parallel.map(
            count,
            threads,
            k -> {
              FilterState filterState = fit(k, components, 0).start();
              Series own = components.series().get(k);
              for (int t = 0; t < days; t++) {
                Cancellation.check();
                double y = own.returns()[t];
                scores[k][t] =
                    Double.isNaN(y) ? y : filterState.next(0).distribution().normalScore(y);
                terms[k][t] = takeIn(filterState, own)[0];
              }
              return filterState.state();
            });
    int size = map.betas().length;
    double[][] dailyScores = Matrices.transpose(Arrays.copyOf(scores, size));
    double[] sums = new double[days];
    for (int t = 0; t < days; t++) {
      FactorMap.Day day = components.days().get(t);
      sums[t] = day.logJacobian();
      for (int k = 0; k < count; k++) {
        if (day.isScored(k)) {
          sums[t] += terms[k][t];
        } else if (k < size) {
          dailyScores[t][k] = Double.NaN;
        }
      }
    }
    return new Pass(dailyScores, sums, states);
  }

  /**
   * Moves a margin on by a day. It gives the log-density of the return, and that of all the day's
   * data.
   */
  static double[] takeIn(FilterState margin, Series own) {
    double alone = own.inputs().isEmpty() ? 0 : margin.logScore();
    double whole = margin.update();
    return new double[] {own.inputs().isEmpty() ? whole : alone, whole};
  }

  /**
   * The first step of a portfolio's estimate: a fit of each component. Moving betas need the
   * market's fit before the others. With a common persistence, all but the market are fitted again
   * at the median of their own phi, and one for which that fails keeps its own.
   *
   * @param fitter searches a component's problem
   * @param estimateOf the model in its result, or the reason why there is none
   */
  public <T> Fitted<T> fitEach(
      PanelData data,
      Function<Problem, T> fitter,
      Function<T, Estimate> estimateOf,
      SearchSettings search,
      Progress progress) {
    Components constant = Components.of(map, data);
    T market =
        betasMove() ? fitter.apply(problem(map.market(), constant, Double.NaN, search)) : null;
    SvModel index = market == null ? null : estimateOf.apply(market).model();
    Components components = index == null ? constant : components(data, 0, index.values());
    int count = components.series().size();
    List<T> fits =
        progress.map(
            count,
            search.threads(),
            k ->
                k == map.market() && market != null
                    ? market
                    : fitter.apply(problem(k, components, Double.NaN, search)));
    double[] persistences =
        IntStream.range(0, count)
            .filter(k -> k != map.market())
            .mapToObj(k -> estimateOf.apply(fits.get(k)).model())
            .filter(Objects::nonNull)
            .mapToDouble(SvModel::phi)
            .toArray();
    if (!settings.common() || persistences.length == 0) {
      return new Fitted<>(fits, components);
    }
    double phi = new Median().evaluate(persistences);
    IntFunction<T> shared =
        k -> {
          T again =
              k == map.market() ? fits.get(k) : fitter.apply(problem(k, components, phi, search));
          return estimateOf.apply(again).succeeded() ? again : fits.get(k);
        };
    return new Fitted<>(progress.map(count, search.threads(), shared), components);
  }

  /** The problem of estimating component k, with {@code phi} held unless it is NaN. */
  private Problem problem(int k, Components components, double phi, SearchSettings search) {
    Likelihood likelihood = likelihood(k, components.series().get(k));
    ModelSpec spec = likelihood.data().spec();
    double[] open = new double[spec.size()];
    Arrays.fill(open, Double.NaN);
    double[] fixed = open.clone();
    fixed[spec.phiIndex()] = phi;
    Problem plain = Problem.of(likelihood, fixed, open, search);
    return settings.prior() == null
        ? plain
        : plain.under(settings.prior().of(likelihood.data(), settings.family()));
  }

  /** Refits on other days. A component whose fit fails keeps its old parameters. */
  Margins refit(PanelData data, Function<double[][], FactorMap> market, SearchSettings search) {
    FactorMap next = map.hasMarket() ? market.apply(data.returns()) : map;
    Function<Problem, Estimate> fitter =
        problem ->
            Estimator.guarded(
                problem.data().series(), () -> MaximumLikelihood.estimate(problem.alone(), null));
    List<Estimate> estimates =
        new Margins(next, settings, values)
            .fitEach(data, fitter, estimate -> estimate, search, new Progress())
            .fits();
    List<double[]> refitted = new ArrayList<>();
    for (int k = 0; k < estimates.size(); k++) {
      Estimate estimate = estimates.get(k);
      int old = positionOf(k, next);
      if (!estimate.succeeded() && old >= values.size()) {
        throw new EngineException(estimate.failure());
      }
      refitted.add(estimate.succeeded() ? estimate.model().values() : values.get(old));
    }
    return new Margins(next, settings, refitted);
  }

  /** The position here of component k of another map, which may leave out another residual. */
  private int positionOf(int k, FactorMap other) {
    int assets = map.betas().length;
    if (k == other.market()) {
      return map.market();
    }
    int asset = k == assets ? other.market() : k;
    return asset == map.market() ? assets : asset;
  }
}
