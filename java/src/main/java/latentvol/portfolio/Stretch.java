package latentvol.portfolio;

import java.util.stream.IntStream;
import latentvol.optim.Cholesky;
import latentvol.optim.Matrices;

/**
 * The linear map that gives the {@link CommonFactor} f = m'x another variance on one day. With S
 * the covariance of the forecast x, mu its mean and v the wanted variance,
 *
 * <pre>y = x + (k - 1) b m'(x - mu),   b = S m / (m'S m),   k^2 = v / (m'S m).</pre>
 *
 * <p>So volatilities and correlations rise together, and whatever is uncorrelated with the factor
 * stays as it was. The map's determinant is k.
 *
 * @param weights m
 * @param betas b
 * @param centre m'mu
 * @param ratio k
 */
record Stretch(double[] weights, double[] betas, double centre, double ratio) {

  static Stretch none(int size) {
    return new Stretch(new double[size], new double[size], 0, 1);
  }

  /**
   * A forecast without a finite variance is not stretched.
   *
   * @param withFactor S m
   */
  static Stretch of(double[] weights, double[] means, double[] withFactor, double wanted) {
    double variance = Matrices.dot(weights, withFactor);
    double ratio = Math.sqrt(wanted / variance);
    return ratio > 0 && Double.isFinite(ratio)
        ? new Stretch(
            weights, Matrices.scaled(withFactor, 1 / variance), Matrices.dot(weights, means), ratio)
        : none(weights.length);
  }

  /** The x that gives this y. A value that is missing stays so, and must have no weight. */
  double[] undone(double[] values) {
    double factor = -centre;
    for (int i = 0; i < values.length; i++) {
      factor += weights[i] == 0 ? 0 : weights[i] * values[i];
    }
    return Matrices.add(values, (1 / ratio - 1) * factor, betas);
  }

  /** How y moves when x moves by so much. */
  double[] movesOf(double[] moves) {
    return ratio == 1
        ? moves
        : Matrices.add(moves, (ratio - 1) * Matrices.dot(weights, moves), betas);
  }

  /** The weights on x that move as these weights on y do. */
  double[] loadings(double[] onStretched) {
    return Matrices.add(onStretched, (ratio - 1) * Matrices.dot(onStretched, betas), weights);
  }

  /**
   * The stretch of only the values that are not NaN, with the same covariances among them. Its
   * factor is the best estimate of the whole one from those values. If that has the share r of its
   * variance, the new k^2 is 1 + (k^2 - 1) r.
   */
  Stretch among(double[] values, double[] means, double[][] covariance) {
    int[] known = IntStream.range(0, values.length).filter(i -> !Double.isNaN(values[i])).toArray();
    if (known.length == values.length || ratio == 1) {
      return this;
    }
    if (known.length == 0) {
      return none(values.length);
    }
    double[] withFactor = Matrices.times(covariance, weights);
    double[] slopes =
        Cholesky.ofCovariance(Matrices.select(covariance, known))
            .solve(Matrices.select(withFactor, known));
    double[] estimate = new double[values.length];
    for (int k = 0; k < known.length; k++) {
      estimate[known[k]] = slopes[k];
    }
    double variance = Matrices.dot(estimate, withFactor);
    double share = variance / Matrices.dot(weights, withFactor);
    return of(
        estimate,
        means,
        Matrices.times(covariance, estimate),
        variance * (1 + (ratio * ratio - 1) * share));
  }
}
