package latentvol.optim;

import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.BrentSolver;

/** Root finding without a known bracket. */
public final class Roots {
  private static final int MAX_EVALUATIONS = 5000;

  private Roots() {}

  /** As the other form, to about 14 digits. */
  public static double ofIncreasing(DoubleUnaryOperator function, double guess, double scale) {
    return ofIncreasing(function, guess, scale, 1e-15);
  }

  /**
   * The zero of an increasing function, or infinite if doubles hold none.
   *
   * @param scale the likely distance from {@code guess} to the zero
   * @param tolerance the accuracy, as a share of {@code scale}
   */
  public static double ofIncreasing(
      DoubleUnaryOperator function, double guess, double scale, double tolerance) {
    double atGuess = function.applyAsDouble(guess);
    if (atGuess == 0 || Double.isNaN(atGuess)) {
      return atGuess == 0 ? guess : Double.NaN;
    }
    double near = guess;
    double atNear = atGuess;
    for (double step = -Math.signum(atGuess) * scale; ; step *= 3) {
      double far = near + step;
      if (!Double.isFinite(far)) {
        return far;
      }
      double atFar = function.applyAsDouble(far);
      if (atFar * Math.signum(atGuess) <= 0) {
        double[] known = {near, atNear, far, atFar};
        UnivariateFunction remembered =
            x -> x == known[0] ? known[1] : x == known[2] ? known[3] : function.applyAsDouble(x);
        return new BrentSolver(1e-15, tolerance * scale, 0)
            .solve(MAX_EVALUATIONS, remembered, Math.min(near, far), Math.max(near, far));
      }
      near = far;
      atNear = atFar;
    }
  }
}
