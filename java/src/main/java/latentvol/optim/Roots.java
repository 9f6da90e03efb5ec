package latentvol.optim;

import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.analysis.solvers.BrentSolver;

/** Root finding without a known bracket. */
public final class Roots {
  private static final int MAX_EVALUATIONS = 5000;

  private Roots() {}

  /**
   * The zero of an increasing function, to about 14 digits, or infinite if doubles hold none.
   *
   * @param scale the likely distance from {@code guess} to the zero
   */
  public static double ofIncreasing(DoubleUnaryOperator function, double guess, double scale) {
    double atGuess = function.applyAsDouble(guess);
    if (atGuess == 0 || Double.isNaN(atGuess)) {
      return atGuess == 0 ? guess : Double.NaN;
    }
    double near = guess;
    for (double step = -Math.signum(atGuess) * scale; ; step *= 3) {
      double far = near + step;
      if (!Double.isFinite(far)) {
        return far;
      }
      if (function.applyAsDouble(far) * Math.signum(atGuess) <= 0) {
        return new BrentSolver(1e-15, 1e-15 * scale, 0)
            .solve(
                MAX_EVALUATIONS, function::applyAsDouble, Math.min(near, far), Math.max(near, far));
      }
      near = far;
    }
  }
}
