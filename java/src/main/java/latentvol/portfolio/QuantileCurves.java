package latentvol.portfolio;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import latentvol.dist.Normal;
import latentvol.dist.TabulatedErrors;
import latentvol.forecast.ScaleMixture;
import latentvol.optim.CubicCurve;

/**
 * One margin's predictive quantiles, as functions of the normal score or of a copula's variable.
 * Safe on several threads.
 *
 * <p>A forecast's states are evenly spaced in h, and the nodes are measured in the scale of the
 * middle one. So the error's tail at each node and state is the same from day to day, and is kept.
 */
final class QuantileCurves {
  /** Nodes are spaced by the sinh of multiples of this. */
  private static final double STEP = 0.22;

  /** The number of nodes on each side starts at the fewest, and grows as the tails need it. */
  private static final int FEWEST_NODES = 15;

  private static final int MORE_NODES = 3;
  private static final int MAX_NODES = 60;

  /** The nodes stop at this tail, which has a normal score of 7.5. */
  private static final double LAST_TAIL = 3.2e-14;

  /** Far out the curve is smooth in the logarithm, so the steps may grow. */
  private static final double[] DISTANCES =
      IntStream.rangeClosed(0, MAX_NODES)
          .mapToDouble(k -> 1.5 * Math.sinh(STEP * k * (1 + 2e-4 * k * k)))
          .toArray();

  /**
   * More states than this give a sharply peaked return, whose nodes are measured at the mean
   * itself.
   */
  private static final int WIDE = 48;

  /**
   * The days of a filter have a few steps between states. Each later day of a horizon may have its
   * own.
   */
  private static final int MOST_STEPS = 64;

  /** By the log ratio of neighbouring scales, whose rounding single precision hides. */
  private final Map<Float, Tails> kept = new HashMap<>();

  /** The number of nodes on each side that has been enough so far. */
  private int reach = FEWEST_NODES;

  private double spread = Double.NaN;

  /**
   * The error's outer tail at each node, for the states around a middle one. A state's row is made
   * when it is first needed.
   */
  private record Tails(
      TabulatedErrors errors, double[] nodes, double logRatio, double middle, double[][] rows) {
    double[] row(int state) {
      if (rows[state] == null) {
        double shrink = Math.exp((middle - state) * logRatio);
        rows[state] = new double[nodes.length];
        for (int k = 0; k < nodes.length; k++) {
          double score = errors.normalScore().value(nodes[k] * shrink);
          rows[state][k] = Normal.cdf(nodes[k] > 0 ? -score : score);
        }
      }
      return rows[state];
    }

    /** Their means over the states from {@code first} on, which have these weights. */
    double[] means(double[] weights, int first) {
      double[] sums = new double[nodes.length];
      for (int i = 0; i < weights.length; i++) {
        double weight = weights[i];
        double[] row = row(first + i);
        for (int k = 0; k < sums.length; k++) {
          sums[k] += weight * row[k];
        }
      }
      return sums;
    }
  }

  private Tails newTails(TabulatedErrors errors, double logRatio, double middle, int states) {
    spread = Double.isNaN(spread) ? errors.exact().spread() : spread;
    double[] nodes = new double[2 * reach + 1];
    Arrays.setAll(nodes, k -> Math.signum(k - reach) * spread * DISTANCES[Math.abs(k - reach)]);
    return new Tails(errors, nodes, logRatio, middle, new double[states][]);
  }

  /**
   * {@code axis} maps an upper tail to the curve's argument, which is symmetric. The mixture's
   * parts share a location.
   */
  synchronized CubicCurve of(ScaleMixture mixture, DoubleUnaryOperator axis) {
    double[] scales = mixture.scales();
    double mean = 0;
    for (int i = 0; i < scales.length; i++) {
      mean += i * mixture.weights()[i];
    }
    boolean wide = scales.length > WIDE;
    float middle = (float) (wide ? mean : Math.rint(mean));
    float logRatio = scales.length == 1 ? 0 : (float) Math.log(scales[1] / scales[0]);
    if (kept.size() == MOST_STEPS && !kept.containsKey(logRatio)) {
      kept.clear();
    }
    Tails table =
        wide
            ? newTails(mixture.errors(), logRatio, middle, scales.length)
            : kept.computeIfAbsent(
                logRatio, key -> newTails(mixture.errors(), key, WIDE, 2 * WIDE));
    double[] tails = table.means(mixture.weights(), wide ? 0 : WIDE - (int) middle);
    if (reach < MAX_NODES && Math.max(tails[0], tails[2 * reach]) > LAST_TAIL) {
      reach += MORE_NODES;
      kept.clear();
      return of(mixture, axis);
    }
    int from = reach;
    int to = reach + 1;
    while (from > 0 && tails[from] > LAST_TAIL) {
      from--;
    }
    while (to < 2 * reach && tails[to] > LAST_TAIL) {
      to++;
    }
    double scale = scales[0] * Math.exp(middle * (double) logRatio);
    double[] nodes = new double[to - from + 1];
    double[] values = new double[nodes.length];
    for (int k = from; k <= to; k++) {
      nodes[k - from] =
          (k > reach ? 1 : -1) * axis.applyAsDouble(Math.max(Double.MIN_NORMAL, tails[k]));
      values[k - from] = mixture.locations()[0] + table.nodes[k] * scale;
    }
    return CubicCurve.through(nodes, values);
  }
}
