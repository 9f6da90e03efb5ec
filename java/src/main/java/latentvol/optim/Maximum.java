package latentvol.optim;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The end of a search, checked against the measured Hessian.
 *
 * @param interior the coordinates that lie at no limit
 * @param information minus the Hessian over the interior coordinates
 */
public record Maximum(Ascent ascent, int[] interior, double[][] information, boolean converged) {
  /** The search stops when it expects to gain less than this: 0.0014 standard errors away. */
  public static final double TOLERANCE = 1e-6;

  /** The gain that a Newton step may still promise at a point called a maximum. */
  private static final double ACCEPTED_GAIN = 2e-4;

  /** Curvature below this is flat: a standard error above 30 on the working scale. */
  private static final double FLAT = 1e-3;

  private static final int MAX_ROUNDS = 5;

  /** Climbs, measures the Hessian, and climbs again with it while it promises a gain. */
  public static Maximum find(
      Objective objective,
      Box box,
      double[] start,
      double[][] metric,
      int maxIterations,
      int threads) {
    return confirm(
        objective,
        objective,
        box,
        QuasiNewton.maximise(objective, box, start, metric, TOLERANCE, maxIterations),
        maxIterations,
        threads);
  }

  /**
   * As {@link #find}, for a first climb that was already made.
   *
   * @param standIn a cheaper objective with the same curvature
   */
  public static Maximum confirm(
      Objective objective,
      Objective standIn,
      Box box,
      Ascent first,
      int maxIterations,
      int threads) {
    Ascent ascent = first;

    for (int round = 1; ; round++) {
      int[] interior = box.interior(ascent.point());
      if (!Double.isFinite(ascent.value())) {
        return new Maximum(ascent, interior, Matrices.filled(interior.length, Double.NaN), false);
      }
      double[][] information = Curvature.observed(standIn, ascent, interior, threads);

      double[][] repaired = Matrices.positiveDefinite(information, FLAT);
      double[] gradient = Matrices.select(ascent.gradient(), interior);
      double gain =
          Cholesky.of(repaired)
              .map(c -> 0.5 * Matrices.dot(gradient, c.solve(gradient)))
              .orElse(Double.NaN);
      double[][] metric = withBlock(ascent.metric(), interior, repaired);
      boolean converged = gain < ACCEPTED_GAIN;
      boolean exhausted = !ascent.converged() && ascent.evaluations() > maxIterations;
      if (converged || exhausted || round == MAX_ROUNDS) {
        return new Maximum(
            new Ascent(
                ascent.point(),
                ascent.value(),
                ascent.gradient(),
                metric,
                converged,
                ascent.evaluations()),
            interior,
            information,
            converged);
      }
      ascent =
          QuasiNewton.maximise(objective, box, ascent.point(), metric, TOLERANCE, maxIterations);
    }
  }

  /** The measured block, with the old diagonal for the coordinates at a limit. */
  private static double[][] withBlock(double[][] old, int[] interior, double[][] block) {
    double[][] metric = new double[old.length][old.length];
    for (int i = 0; i < old.length; i++) {
      metric[i][i] = Math.max(FLAT, old[i][i]);
    }
    return Matrices.place(block, interior, metric);
  }

  /**
   * The inverse information over all coordinates, NaN for those at a limit. Empty when the
   * information is not positive definite.
   */
  public Optional<double[][]> covariance() {
    int size = ascent.point().length;
    return Cholesky.of(information)
        .map(c -> Matrices.place(c.inverse(), interior, Matrices.filled(size, Double.NaN)));
  }

  /**
   * As {@link #covariance}, but holds the flattest coordinates until the rest are positive
   * definite. Those are NaN too.
   */
  public double[][] partialCovariance() {
    double[][] whole = Matrices.filled(ascent.point().length, Double.NaN);
    int[] kept = IntStream.range(0, information.length).toArray();
    while (kept.length > 0) {
      Optional<Cholesky> factor = Cholesky.of(Matrices.select(information, kept));
      if (factor.isPresent()) {
        return Matrices.place(
            factor.get().inverse(), Arrays.stream(kept).map(i -> interior[i]).toArray(), whole);
      }
      int flattest = kept[0];
      for (int i : kept) {
        flattest = information[i][i] < information[flattest][flattest] ? i : flattest;
      }
      int dropped = flattest;
      kept = Arrays.stream(kept).filter(i -> i != dropped).toArray();
    }
    return whole;
  }
}
