package latentvol.scaled;

import java.util.Arrays;
import java.util.stream.IntStream;
import latentvol.model.Series;
import latentvol.optim.Matrices;
import latentvol.task.Parallel;
import org.apache.commons.math3.util.MathArrays;

/**
 * How an implied volatility bears on some series, and how it moves. With x its log-variance at a
 * day's close less the {@code mean}, the next day's return of a series has the scale exp(c x / 2),
 * and
 *
 * <pre>x[t] = phi x[t-1] + b'u[t] + e[t].</pre>
 *
 * <p>There u has the day's returns over their usual sizes, so a fall raises the implied volatility.
 *
 * @param shockSd the standard deviation of b'u + e
 * @param noiseSd that of e
 * @param elasticities c, for each series
 * @param loadings b
 */
public record ImpliedModel(
    double mean,
    double phi,
    double shockSd,
    double noiseSd,
    double[] elasticities,
    double[] loadings) {
  /** A return counts in u as at most this many usual ones. */
  private static final double LARGEST_MOVE = 8;

  /** The model of data without an implied volatility. */
  public static ImpliedModel none(int size) {
    return new ImpliedModel(0, 0, 0, 0, new double[size], new double[size]);
  }

  /** Estimates it from days {@code from} up to, but not including, {@code to}. */
  public static ImpliedModel estimate(KnownData data, int from, int to, int threads) {
    if (data.implied().length == 0) {
      return none(data.size());
    }
    double[] levels = Arrays.copyOfRange(data.implied(), from, to);
    double mean = Series.mean(levels);
    double[] today = Arrays.stream(levels).map(level -> level - mean).toArray();
    double[] before =
        IntStream.range(0, today.length)
            .mapToDouble(t -> t == 0 ? Double.NaN : today[t - 1])
            .toArray();
    double phi = Math.max(0, Math.min(0.999, slope(before, today)));
    double[] shocks = Matrices.add(today, -phi, before);
    Scaler.Pass pass = Scaler.start(data, none(data.size())).run(to);
    double[][] returns = Matrices.slice(pass.returns(), from, to);
    double[] elasticities =
        Parallel.map(data.size(), threads, s -> Elasticity.of(returns[s], before)).stream()
            .mapToDouble(Double::doubleValue)
            .toArray();
    // One regression on a weighted sum stays sound however many series there are.
    double[][] moves = Matrices.slice(pass.moves(), from, to);
    double[] weights = Arrays.stream(moves).mapToDouble(own -> slope(own, shocks)).toArray();
    double[] sums = Matrices.times(Matrices.transpose(moves), weights);
    double slope = slope(sums, shocks);
    return new ImpliedModel(
        mean,
        phi,
        rootMeanSquare(shocks),
        rootMeanSquare(Matrices.add(shocks, -slope, sums)),
        elasticities,
        Matrices.scaled(weights, slope));
  }

  /**
   * That of a regression through the origin, on the days that have both. It is zero without any.
   */
  private static double slope(double[] regressor, double[] response) {
    double products = 0;
    double squares = 0;
    for (int t = 0; t < regressor.length; t++) {
      if (!Double.isNaN(regressor[t] + response[t])) {
        products += regressor[t] * response[t];
        squares += regressor[t] * regressor[t];
      }
    }
    return squares > 0 ? products / squares : 0;
  }

  private static double rootMeanSquare(double[] values) {
    return Math.sqrt(Series.mean(MathArrays.ebeMultiply(values, values)));
  }

  /** An element of u, from a return and the usual absolute one. It is zero if either is unknown. */
  static double move(double value, double usual) {
    double ratio = value / usual;
    return Double.isFinite(ratio) ? Math.max(-LARGEST_MOVE, Math.min(LARGEST_MOVE, ratio)) : 0;
  }
}
