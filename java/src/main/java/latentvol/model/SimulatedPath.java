package latentvol.model;

import latentvol.task.Cancellation;
import org.apache.commons.math3.random.RandomGenerator;

/**
 * One simulated history of any model. It stands before a day whose hidden state is already drawn.
 */
public interface SimulatedPath {
  /**
   * Given that state, a series' coming value is {@code location + scale * error}, if its model has
   * such errors.
   */
  default double location(int series) {
    return Double.NaN;
  }

  default double scale(int series) {
    return Double.NaN;
  }

  /** The coming day's log-variance, or the number of its regime. */
  double hidden(int series);

  /** A series' value on the day last drawn. */
  double last(int series);

  /** One of the past values on which the coming one's mean depends. The latest has number zero. */
  default double lag(int number) {
    return 0;
  }

  /** What else was drawn with it, such as a realized variance. */
  default double[] measures() {
    return new double[0];
  }

  /** Draws the coming day, and moves on. */
  void draw(RandomGenerator random);

  /** Drawn values and the hidden states behind them, one array a series. */
  record Draws(double[][] values, double[][] hidden, double[][] measures) {}

  default Draws draw(int days, int series, RandomGenerator random) {
    Draws draws =
        new Draws(
            new double[series][days],
            new double[series][days],
            new double[measures().length][days]);
    for (int t = 0; t < days; t++) {
      Cancellation.check();
      for (int s = 0; s < series; s++) {
        draws.hidden()[s][t] = hidden(s);
      }
      draw(random);
      for (int s = 0; s < series; s++) {
        draws.values()[s][t] = last(s);
      }
      for (int k = 0; k < draws.measures().length; k++) {
        draws.measures()[k][t] = measures()[k];
      }
    }
    return draws;
  }
}
