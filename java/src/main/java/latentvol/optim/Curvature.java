package latentvol.optim;

import java.util.List;
import java.util.function.Function;
import latentvol.task.Parallel;

/** Second derivatives of a log-likelihood, measured or approximated. */
public final class Curvature {
  /**
   * The differencing step, in standard errors: it leaves a relative error of about a thousandth.
   */
  private static final double STEP = 0.003;

  /** The longest step on the working scale, which binds along flat directions. */
  private static final double LONGEST_STEP = 0.003;

  private static final double SCORE_STEP = 1e-5;

  private Curvature() {}

  /**
   * Minus the Hessian over the given coordinates, by differences of the gradient.
   *
   * <p>The differences run along directions that are orthonormal in the search's metric. The
   * Hessian is near the identity there, so strongly correlated parameters do not magnify its error.
   */
  public static double[][] observed(
      Objective objective, Ascent at, int[] coordinates, int threads) {
    int size = coordinates.length;
    double[][] metric = Matrices.positiveDefinite(Matrices.select(at.metric(), coordinates), 1e-6);
    Cholesky factor = Cholesky.of(metric).orElseGet(() -> new Cholesky(Matrices.diagonal(size, 1)));
    Objective shared = objective.shared();
    double[][] axes = Matrices.diagonal(size, 1);
    List<double[]> rows =
        Parallel.map(
            size,
            threads,
            k -> {
              double[] direction = factor.backSolve(axes[k]);
              double length = Math.min(STEP, LONGEST_STEP / Matrices.maxAbs(direction));
              double[] point = at.point().clone();
              for (int i = 0; i < size; i++) {
                point[coordinates[i]] += length * direction[i];
              }
              double[] gradient = new double[point.length];
              double scale =
                  Double.isFinite(shared.evaluate(point, gradient)) ? 1 / length : Double.NaN;
              double[] fall =
                  Matrices.select(Matrices.add(at.gradient(), -1, gradient), coordinates);
              return Matrices.add(new double[size], scale, factor.whiten(fall));
            });
    double[][] whitened = Matrices.symmetrise(rows.toArray(new double[0][]));
    return Matrices.symmetrise(
        Matrices.timesTransposed(Matrices.times(factor.lower(), whitened), factor.lower()));
  }

  /**
   * The score of each observation, by forward differences: one row a coordinate.
   *
   * @param pointwise each observation's term of the log-likelihood; safe on several threads
   */
  public static double[][] scores(
      Function<double[], double[]> pointwise, double[] point, int threads) {
    int size = point.length;
    List<double[]> terms =
        Parallel.map(
            size + 1,
            threads,
            k -> {
              double[] moved = point.clone();
              if (k < size) {
                moved[k] += SCORE_STEP;
              }
              return pointwise.apply(moved);
            });
    double[] base = terms.get(size);
    double[][] scores = terms.subList(0, size).toArray(new double[0][]);
    for (double[] row : scores) {
      for (int t = 0; t < base.length; t++) {
        row[t] = (row[t] - base[t]) / SCORE_STEP;
      }
    }
    return scores;
  }

  /** The outer product of the scores: a cheap estimate of minus the Hessian, never indefinite. */
  public static double[][] outerProduct(
      Function<double[], double[]> pointwise, double[] point, int threads) {
    double[][] scores = scores(pointwise, point, threads);
    return Matrices.timesTransposed(scores, scores);
  }
}
