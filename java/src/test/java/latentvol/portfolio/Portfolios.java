package latentvol.portfolio;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import latentvol.Dense;
import latentvol.estimate.SearchSettings;
import latentvol.forecast.FilterState;
import latentvol.forecast.PooledFilterState;
import latentvol.grid.Grid;
import latentvol.optim.Matrices;

/** The one place where tests build the objects of a portfolio model. */
final class Portfolios {
  static final double DF = 6;

  private Portfolios() {}

  /** Normal errors and a constant mean, so a margin's values are beta0, mu, phi and sigma. */
  static MarginSettings settings(boolean movingBetas) {
    return new MarginSettings(
        "normal", false, true, false, null, false, movingBetas, Grid.AUTOMATIC);
  }

  /** A model for each component of the map. No two are alike. */
  static Margins margins(FactorMap map, boolean movingBetas) {
    int count = map.betas().length + (map.hasLeftOut() ? 1 : 0);
    List<double[]> values =
        IntStream.range(0, count)
            .mapToObj(k -> new double[] {0.05 * k, -0.3 * k, 0.9 - 0.05 * k, 0.25 + 0.05 * k})
            .toList();
    return new Margins(map, settings(movingBetas), values);
  }

  static FactorMap withoutMarket(int size) {
    return FactorMap.identity(size);
  }

  /** A map whose assets have the covariance {@link Dense#covariance}. */
  static FactorMap withMarket(double[] betas, boolean[] members, int leftOut) {
    return FactorMap.of(betas, members, leftOut, Dense.covariance(betas.length));
  }

  /** The same with every asset a member of the market. */
  static FactorMap withMarket(double[] betas, int leftOut) {
    boolean[] members = new boolean[betas.length];
    Arrays.fill(members, true);
    return withMarket(betas, members, leftOut);
  }

  /** The map that is estimated from returns, which have a row for each day. */
  static FactorMap estimatedMap(double[][] days) {
    return FactorMap.withMarket(Matrices.transpose(days));
  }

  /** Returns with a row for each day. */
  static double[][] days(int count, int size) {
    return Dense.normalRows(Dense.covariance(size), count, new Random(1));
  }

  static PanelData data(double[][] days) {
    return PanelData.ofReturns(Matrices.transpose(days));
  }

  /** A copula with a = 0.05 and b = 0.9. */
  static Copula copula(int size) {
    return new Copula(new double[] {0.05, 0.9, DF}, Dense.covariance(size));
  }

  /** The copula's matrix Q, which comes first in a filter's state. */
  static double[][] matrixOf(FilterState filter) {
    return Matrices.square(PooledFilterState.split(filter.state()).get(0));
  }

  /** A fit that has filtered no day yet. */
  static PortfolioFit fit(Margins margins, double[][] days) {
    Copula copula = copula(days[0].length);
    return fit(margins, copula, days, 0, 0, new double[0]);
  }

  /** A fit of the days from {@code firstDay}, which has this state before day {@code known}. */
  static PortfolioFit fit(
      Margins margins, Copula copula, double[][] days, int firstDay, int known, double[] state) {
    return new PortfolioFit(
        margins, copula, true, data(days), firstDay, known, state, new SearchSettings(200, 1));
  }
}
