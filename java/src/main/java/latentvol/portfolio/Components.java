package latentvol.portfolio;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import latentvol.forecast.FilterState;
import latentvol.forecast.Forecast;
import latentvol.model.RealizedMeasure;
import latentvol.model.Series;
import latentvol.optim.Matrices;
import latentvol.task.Cancellation;

/**
 * A portfolio's data, mapped to the components that are modelled.
 *
 * @param series each component's returns, and any measure
 * @param days how each day was mapped
 * @param maps the map of each day, and of the day after the last
 */
public record Components(List<Series> series, List<FactorMap.Day> days, List<FactorMap> maps) {
  /** The weight of the past in moving betas: a half-life of 69 days. */
  private static final double MEMORY = 0.99;

  /** However large a day's market move is, it counts as at most this many usual days. */
  private static final double LARGEST_WEIGHT = 8;

  /** About the mean weight of a day, with which the long-run betas start the average. */
  private static final double MEAN_WEIGHT = 0.75;

  /** The components under a map that stays as it is. */
  static Components of(FactorMap map, PanelData data) {
    return of(Collections.nCopies(data.days() + 1, map), data);
  }

  private static Components of(List<FactorMap> maps, PanelData data) {
    FactorMap map = maps.get(0);
    double[][] rows = Matrices.transpose(data.returns());
    List<FactorMap.Day> days = new ArrayList<>();
    for (int t = 0; t < data.days(); t++) {
      // Before a forecast, nearly all days are left empty. Those are mapped once.
      boolean repeats =
          t > 0 && maps.get(t).equals(maps.get(t - 1)) && Arrays.equals(rows[t], rows[t - 1]);
      days.add(repeats ? days.get(t - 1) : maps.get(t).toComponents(rows[t]));
    }
    double[][] components =
        new double[data.returns().length + (map.hasLeftOut() ? 1 : 0)][data.days()];
    for (int k = 0; k < components.length; k++) {
      for (int t = 0; t < data.days(); t++) {
        components[k][t] = days.get(t).components()[k];
      }
    }
    List<Series> series = new ArrayList<>();
    ComponentMeasures measures = new ComponentMeasures(map, data, components);
    for (int k = 0; k < components.length; k++) {
      double[] values = components[k];
      double[] measure = measures.of(k);
      series.add(
          measure.length == 0
              ? Series.of(values)
              : new Series(values, Map.of(RealizedMeasure.INPUT, new double[][] {measure})));
    }
    return new Components(series, days, maps);
  }

  /**
   * The components under betas that move from {@code firstDay} on. A beta is an exponential average
   * of the asset's return times the market's, over the market's variance, and the betas average
   * one.
   *
   * @param market the market's filter before that day
   */
  static Components moving(FactorMap start, PanelData data, int firstDay, FilterState market) {
    List<FactorMap> maps = new ArrayList<>(Collections.nCopies(firstDay + 1, start));
    double[][] rows = Matrices.transpose(data.returns());
    double[] averages = Matrices.scaled(start.betas(), MEAN_WEIGHT);
    for (int t = firstDay; t < data.days(); t++) {
      Cancellation.check();
      FactorMap map = maps.get(t);
      double index = map.toComponents(rows[t]).components()[map.market()];
      Forecast forecast = market.next(0);
      double variance =
          Double.isFinite(forecast.variance())
              ? forecast.variance()
              : Math.exp(forecast.logVariance());
      market.update();
      double weight = index / (variance + index * index / LARGEST_WEIGHT);
      for (int i = 0; !Double.isNaN(index) && i < averages.length; i++) {
        double known = Double.isNaN(rows[t][i]) ? map.betas()[i] * index : rows[t][i];
        averages[i] = MEMORY * averages[i] + (1 - MEMORY) * known * weight;
      }
      maps.add(map.withBetas(averages));
    }
    return of(maps, data);
  }

  public double[][] returns() {
    return series.stream().map(Series::returns).toArray(double[][]::new);
  }

  /** A component without a measure has NaN throughout. */
  public double[][] measures() {
    double[] none = new double[days.size()];
    Arrays.fill(none, Double.NaN);
    return series.stream()
        .map(one -> one.inputs().isEmpty() ? none : one.column(RealizedMeasure.INPUT, 0))
        .toArray(double[][]::new);
  }
}
