package latentvol;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import latentvol.optim.Differences;
import latentvol.optim.Objective;

/** The check that every exact gradient must pass. */
public final class Gradients {
  private Gradients() {}

  public static void assertExact(Objective objective, double[] point) {
    double[] exact = new double[point.length];
    double[] differences = new double[point.length];
    assertTrue(Double.isFinite(objective.evaluate(point, exact)));
    Differences.objective(moved -> objective.evaluate(moved, new double[point.length]))
        .evaluate(point, differences);
    assertArrayEquals(differences, exact, 1e-5);
  }
}
