package latentvol.validate;

import java.util.Arrays;
import java.util.List;
import latentvol.optim.Cholesky;
import latentvol.optim.Matrices;
import latentvol.task.Cancellation;
import org.apache.commons.math3.stat.StatUtils;

/**
 * The statistics of a backtest at one tail probability. Each is large when the forecasts are wrong.
 * Spans that overlap are dependent under the null, so lags are whole multiples of the horizon.
 */
public final class ExceptionTests {
  /** The number of lagged exceptions in the dynamic quantile test, as in Engle and Manganelli. */
  private static final int LAGS = 4;

  /** The number of simulated backtests behind a p-value. One of 0.05 then has an error of 0.005. */
  private static final int REPLICATES = 2000;

  /**
   * A long backtest gets fewer replicates, so that they hold at most about this many exceptions in
   * all.
   */
  private static final double MOST_EXCEPTIONS = 1e6;

  /** The statistics, in the order of every array here. */
  public static final List<String> NAMES =
      List.of("coverage", "independence", "conditional", "depth", "dq", "excess");

  private final double alpha;
  private final int horizon;
  private final int days;

  /** The value at risk over the regression's days, with a mean of zero and a mean square of one. */
  private final double[] limits;

  /** {@code valuesAtRisk} are those of the tested days. */
  public ExceptionTests(double alpha, int horizon, double[] valuesAtRisk) {
    this.alpha = alpha;
    this.horizon = horizon;
    this.days = valuesAtRisk.length;
    double[] used = Arrays.copyOfRange(valuesAtRisk, Math.min(days, LAGS * horizon), days);
    double mean = StatUtils.mean(used);
    double sd = Math.sqrt(StatUtils.populationVariance(used));
    this.limits =
        Arrays.stream(valuesAtRisk)
            .map(value -> sd > 1e-10 * Math.abs(mean) ? (value - mean) / sd : 0)
            .toArray();
  }

  public double[] statistics(Exceptions hits) {
    int count = hits.days().length;
    double coverage =
        2
            * (bestLogLikelihood(count, days)
                - count * Math.log(alpha)
                - (days - count) * Math.log1p(-alpha));
    double independence = independence(hits);
    // Under the null, a day's depth has this mean and variance: see Du and Escanciano.
    double depth =
        Math.pow(Matrices.sum(hits.depths()) - days * alpha / 2, 2)
            / (days * alpha * (1.0 / 3 - alpha / 4));
    return new double[] {
      coverage,
      independence,
      coverage + independence,
      depth,
      dynamicQuantile(hits),
      Matrices.sum(hits.excesses()) / (days * alpha)
    };
  }

  /** The log-likelihood of so many exceptions in so many days, at their own rate. */
  private static double bestLogLikelihood(int hits, int count) {
    double rate = (double) hits / count;
    return hits == 0 || hits == count
        ? 0
        : hits * Math.log(rate) + (count - hits) * Math.log1p(-rate);
  }

  /**
   * Christoffersen's likelihood ratio, for the exceptions that follow one and those that do not.
   */
  private double independence(Exceptions hits) {
    int pairs = Math.max(0, days - horizon);
    int before = hits.count(0, pairs);
    int after = hits.count(horizon, days + horizon);
    int both = 0;
    for (int day : hits.days()) {
      both += hits.has(day - horizon) ? 1 : 0;
    }
    return 2
        * (bestLogLikelihood(both, before)
            + bestLogLikelihood(after - both, pairs - before)
            - bestLogLikelihood(after, pairs));
  }

  /**
   * The explained sum of squares, over alpha (1 - alpha), when each day's exception less alpha is
   * regressed on a constant, the value at risk and earlier exceptions.
   */
  private double dynamicQuantile(Exceptions hits) {
    int first = LAGS * horizon;
    if (days < 2 * first + LAGS) {
      return Double.NaN;
    }
    // The variables are the exception at lags 0 to LAGS, the constant, and the value at risk.
    int constant = LAGS + 1;
    int limit = LAGS + 2;
    double[][] products = new double[limit + 1][limit + 1];
    products[constant][constant] = days - first;
    products[limit][limit] = days - first;
    for (int day : hits.days()) {
      for (int gap = 0; gap <= LAGS; gap++) {
        boolean paired = gap == 0 || hits.has(day - gap * horizon);
        for (int lag = 0; paired && lag + gap <= LAGS; lag++) {
          int row = day + lag * horizon;
          if (row >= first && row < days) {
            products[lag + gap][lag]++;
            products[constant][lag] += gap == 0 ? 1 : 0;
            products[limit][lag] += gap == 0 ? limits[row] : 0;
          }
        }
      }
    }
    double[][] design = new double[limit][];
    double[] moments = new double[limit];
    for (int i = 1; i <= limit; i++) {
      design[i - 1] = Arrays.copyOfRange(products[i], 1, limit + 1);
      // A tiny ridge lets a regressor be all zeros, or repeat another.
      design[i - 1][i - 1] += 1e-9 * (1 + design[i - 1][i - 1]);
      moments[i - 1] =
          products[i][0] - alpha * products[Math.max(i, constant)][Math.min(i, constant)];
    }
    double[] whitened = Cholesky.orNaN(design).whiten(moments);
    return Matrices.dot(whitened, whitened) / (alpha * (1 - alpha));
  }

  /**
   * Each p-value is the share of simulated backtests of right forecasts whose statistic is larger
   * than the observed one. A tie counts as a half.
   *
   * @param positions for each row of the backtest, its position among the tested days, or -1
   */
  public double[] pValues(double[] observed, int[] positions, RightForecasts right) {
    int rows = positions.length;
    int count = (int) Math.max(200, Math.min(REPLICATES, MOST_EXCEPTIONS / (alpha * rows)));
    double[] shares = new double[observed.length];
    for (int k = 0; k < count; k++) {
      Cancellation.check();
      int start = right.start(k, count, rows);
      Exceptions hits = right.exceptions().slice(start, start + rows);
      double[] drawn = statistics(rows == days ? hits : hits.on(positions));
      for (int j = 0; j < shares.length; j++) {
        shares[j] += Math.abs(drawn[j] - observed[j]) < 1e-7 ? 0.5 : drawn[j] > observed[j] ? 1 : 0;
      }
    }
    Arrays.setAll(
        shares, j -> Double.isNaN(observed[j]) ? Double.NaN : (shares[j] + 0.5) / (count + 1));
    return shares;
  }
}
