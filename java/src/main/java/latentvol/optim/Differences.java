package latentvol.optim;

import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;

/** Central differences, for functions so cheap that an exact derivative would gain nothing. */
public final class Differences {
  /** On a scale of order one this leaves an error near 1e-10 of the value. */
  private static final double STEP = 1e-5;

  private Differences() {}

  /** A row of derivatives for each coordinate. */
  public static double[][] jacobian(UnaryOperator<double[]> function, double[] point) {
    double[][] rows = new double[point.length][];
    for (int k = 0; k < point.length; k++) {
      double[] up = point.clone();
      double[] down = point.clone();
      up[k] += STEP;
      down[k] -= STEP;
      rows[k] =
          Matrices.scaled(Matrices.add(function.apply(up), -1, function.apply(down)), 0.5 / STEP);
    }
    return rows;
  }

  public static Objective objective(ToDoubleFunction<double[]> function) {
    return (point, gradient) -> {
      double[][] rows = jacobian(moved -> new double[] {function.applyAsDouble(moved)}, point);
      for (int k = 0; k < rows.length; k++) {
        gradient[k] = rows[k][0];
      }
      return function.applyAsDouble(point);
    };
  }
}
