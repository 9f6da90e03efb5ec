package latentvol.portfolio;

import java.util.Arrays;
import latentvol.dist.Normal;
import latentvol.optim.CubicCurve;
import latentvol.task.Cancellation;

/**
 * The lines of a {@link LineSampledSum}. They run along the sum's linear part, a t variable x.
 * Given x, the other variables are t with df + 1 degrees of freedom, scaled in proportion to
 * sqrt(df + x^2).
 *
 * @param curves each term's quantile, as a function of its copula variable
 * @param direction how each variable moves with x
 * @param rests for each line, each variable's rest
 */
record Lines(
    JointForecast.Nodes nodes,
    CubicCurve[] curves,
    double[] loadings,
    double[] direction,
    double[][] rests,
    double[] weights) {
  /**
   * The nodes at normal scores of -4.5 and 4.5. A line that turns back beyond them does no harm.
   */
  private static final int LOW = 6;

  private static final int HIGH = 42;

  LineSampledSum tabulate() {
    double[][] values = new double[rests.length][];
    Arrays.setAll(values, this::tabulate);
    return new LineSampledSum(values, weights);
  }

  private double[] tabulate(int line) {
    Cancellation.check();
    double[] values = new double[nodes.along().length];
    Arrays.setAll(values, node -> value(line, node));
    return values;
  }

  double roughQuantile(double score) {
    return LineSampledSum.at(tabulate(rests.length / 2), score);
  }

  private double value(int line, int node) {
    double along = nodes.along()[node];
    double stretch = nodes.stretch()[node];
    double[] rest = rests[line];
    double sum = 0;
    for (int k = 0; k < curves.length; k++) {
      sum += loadings[k] * curves[k].value(direction[k] * along + rest[k] * stretch);
    }
    return sum;
  }

  /**
   * The probability of at most y. On a line that rises through y, it walks to the crossing from the
   * last line's, and so needs few points. Heavy tails make some lines turn back, and those are
   * tabulated.
   */
  double lowerTail(double y) {
    int node = (LOW + HIGH) / 2;
    double sum = 0;
    for (int j = 0; j < rests.length; j++) {
      double low = Double.NaN;
      double high = Double.NaN;
      if (rises(j) || (value(j, LOW) < y && y < value(j, HIGH))) {
        low = value(j, node);
        high = value(j, node + 1);
        while (y < low && node > LOW) {
          high = low;
          low = value(j, --node);
        }
        while (y >= high && node + 1 < HIGH) {
          low = high;
          high = value(j, ++node + 1);
        }
      }
      sum +=
          weights[j]
              * (low <= y && y < high
                  ? Normal.cdf(
                      LineSampledSum.SCORES[node] + LineSampledSum.STEP * (y - low) / (high - low))
                  : LineSampledSum.lowerTail(tabulate(j), y));
    }
    return sum;
  }

  /** Whether each term rises all along a line. The stretch of a rest changes more slowly than x. */
  private boolean rises(int line) {
    for (int k = 0; k < curves.length; k++) {
      if (Math.signum(loadings[k]) * direction[k] <= Math.abs(rests[line][k])) {
        return false;
      }
    }
    return true;
  }
}
