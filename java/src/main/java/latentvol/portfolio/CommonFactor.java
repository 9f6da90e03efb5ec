package latentvol.portfolio;

import java.util.Arrays;
import java.util.Map;
import latentvol.model.RealizedMeasure;
import latentvol.model.Series;
import latentvol.optim.Matrices;

/**
 * The first principal component of the series' correlations, scaled to a variance of one. It shows
 * a crisis sooner than any one series, whose own noise hides it.
 *
 * @param weights of each series in it
 * @param covariance the series' long-run covariance matrix, which serves on days with gaps
 */
public record CommonFactor(double[] weights, double[][] covariance) {
  /** The power method stops once a step moves the eigenvector by less than this. */
  private static final double SETTLED = 1e-10;

  /** It needs more steps only if two eigenvalues are so close that either vector will do. */
  private static final int MOST_STEPS = 1000;

  /** The factor of the series that a portfolio model describes. */
  public static CommonFactor of(FactorMap map, double[][] returns) {
    double[][] covariance =
        map.hasMarket() ? map.covariance() : MarketProjection.covarianceOf(returns);
    double[] weights = firstEigenvector(Matrices.correlation(covariance));
    // The sign is that of the eigenvector's sum, which the series' units cannot change.
    double sign = Matrices.sum(weights) < 0 ? -1 : 1;
    Arrays.setAll(weights, i -> sign * weights[i] / Math.sqrt(covariance[i][i]));
    double sd = Math.sqrt(Matrices.dot(weights, Matrices.times(covariance, weights)));
    return new CommonFactor(Matrices.scaled(weights, 1 / sd), covariance);
  }

  /** It starts from the correlations of the series that has the strongest. */
  private static double[] firstEigenvector(double[][] correlation) {
    double[] strengths = Arrays.stream(correlation).mapToDouble(r -> -Matrices.dot(r, r)).toArray();
    double[] vector = correlation[Matrices.order(strengths)[0]];
    for (int step = 0; step < MOST_STEPS; step++) {
      double[] next = Matrices.times(correlation, vector);
      next = Matrices.scaled(next, 1 / Math.sqrt(Matrices.dot(next, next)));
      if (Matrices.maxAbs(Matrices.add(next, -1, vector)) < SETTLED) {
        return next;
      }
      vector = next;
    }
    return vector;
  }

  /**
   * Its returns, with a measure if any series has one. On a day with gaps it is estimated as a
   * market is, and is missing if the other series say too little of it.
   */
  public Series series(PanelData data) {
    MarketProjection projection =
        new MarketProjection(covariance, weights, new double[weights.length]);
    double[][] days = Matrices.transpose(data.returns());
    double[] returns = new double[days.length];
    for (int t = 0; t < days.length; t++) {
      double reliability =
          areAllMissing(days[t])
              ? 0
              : Double.isNaN(Matrices.sum(days[t]))
                  ? projection.without(MarketProjection.gapsOf(days[t])).reliability()
                  : 1;
      returns[t] =
          reliability >= FactorMap.RELIABLE
              ? projection.estimate(days[t]) / Math.sqrt(reliability)
              : Double.NaN;
    }
    return data.hasMeasures()
        ? new Series(returns, Map.of(RealizedMeasure.INPUT, new double[][] {measure(data)}))
        : Series.of(returns);
  }

  private static boolean areAllMissing(double[] day) {
    for (double value : day) {
      if (!Double.isNaN(value)) {
        return false;
      }
    }
    return true;
  }

  /**
   * The mean of the series' measures, each over its long-run variance and weighted by the square of
   * its correlation with the factor.
   */
  private double[] measure(PanelData data) {
    double[] withFactor = Matrices.times(covariance, weights);
    double[] sums = new double[data.days()];
    double[] totals = new double[data.days()];
    for (int i = 0; i < weights.length; i++) {
      double[] own = data.measures()[i];
      double share = withFactor[i] * withFactor[i] / covariance[i][i];
      for (int t = 0; t < own.length; t++) {
        sums[t] += own[t] > 0 ? share * own[t] / covariance[i][i] : 0;
        totals[t] += own[t] > 0 ? share : 0;
      }
    }
    Arrays.setAll(sums, t -> sums[t] / totals[t]);
    return sums;
  }
}
