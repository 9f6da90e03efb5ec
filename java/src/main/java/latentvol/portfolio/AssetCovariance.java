package latentvol.portfolio;

import java.util.Arrays;
import latentvol.optim.Indices;
import latentvol.optim.Matrices;

/**
 * The assets' covariance matrix, held as that of the components and their map. Most callers want
 * one product with it, which costs far less than the whole matrix.
 *
 * @param map matched to the variance of the omitted residual
 */
record AssetCovariance(FactorMap map, double[][] components) {
  /** From the components' variances, where an extra last one is that of the omitted residual. */
  static AssetCovariance of(FactorMap map, double[][] components, double[] variances) {
    boolean own = variances.length > components.length;
    return new AssetCovariance(
        own ? map.matched(components, variances[components.length]) : map, components);
  }

  /** The same if the components have these correlations. */
  static AssetCovariance ofCorrelations(FactorMap map, double[][] correlation, double[] variances) {
    double[] sds = new double[correlation.length];
    Arrays.setAll(sds, k -> Math.sqrt(variances[k]));
    return of(map, Matrices.rescaled(correlation, sds), variances);
  }

  /** The positions of the loadings that are not zero. */
  static int[] used(double[] loadings) {
    Indices used = new Indices(loadings.length);
    for (int k = 0; k < loadings.length; k++) {
      used.addIf(loadings[k] != 0, k);
    }
    return used.toArray();
  }

  double[][] matrix() {
    return map.toAssets(components);
  }

  /** Each asset's covariance with a weighted sum of the assets. */
  double[] times(double[] weights) {
    return map.toAssets(withComponents(map.loadings(weights)));
  }

  private double[] withComponents(double[] loadings) {
    double[] sums = new double[loadings.length];
    for (int k = 0; k < loadings.length; k++) {
      double loading = loadings[k];
      double[] row = components[k];
      if (loading != 0) {
        for (int j = 0; j < sums.length; j++) {
          sums[j] += loading * row[j];
        }
      }
    }
    return sums;
  }

  /** The variance of a sum of components, of which only the {@code used} ones have loadings. */
  double variance(double[] loadings, int[] used) {
    double sum = 0;
    for (int i : used) {
      double[] row = components[i];
      double own = 0;
      for (int j : used) {
        own += row[j] * loadings[j];
      }
      sum += loadings[i] * own;
    }
    return sum;
  }

  /** The variance of a weighted sum of the assets. */
  double variance(double[] weights) {
    double[] loadings = map.loadings(weights);
    return variance(loadings, used(loadings));
  }
}
