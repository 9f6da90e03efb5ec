package latentvol.baseline;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import latentvol.dist.Normal;
import latentvol.dist.TabulatedErrors;
import latentvol.forecast.FilterState;
import latentvol.forecast.FittedModel;
import latentvol.forecast.Forecast;
import latentvol.forecast.ScaleMixture;
import latentvol.model.Series;
import latentvol.model.SimulatedPath;
import latentvol.optim.Cholesky;
import latentvol.optim.Matrices;
import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.util.MathArrays;

/**
 * RiskMetrics for several series: normal returns whose covariance matrix is an exponentially
 * weighted average of the days' cross products, and stays as it is over a forecast's horizon.
 *
 * <p>A series' variance stands still on a day when it has no return. The correlations come from a
 * second average, which takes that day's expected cross products: see {@link Gaps}. With many
 * series it is all but singular, so the model offers no joint density.
 *
 * @param presample the variances and then the cross products, before the first day
 */
public record CovarianceEwmaFit(double[][] returns, double lambda, double[] presample)
    implements FittedModel {
  private static final TabulatedErrors NORMAL =
      new TabulatedErrors(Normal.STANDARD, TabulatedErrors.PRECISE);

  /** The variances and the covariances over some days. */
  public static double[] presample(double[][] returns) {
    double[][] days = new double[returns.length][];
    for (int i = 0; i < days.length; i++) {
      double mean = Series.mean(returns[i]);
      days[i] = Arrays.stream(returns[i]).map(y -> y - mean).toArray();
    }
    double[][] filled = Matrices.withoutNaN(days);
    double[] variances =
        Arrays.stream(days).mapToDouble(y -> Series.mean(MathArrays.ebeMultiply(y, y))).toArray();
    return MathArrays.concatenate(
        variances,
        Matrices.flat(
            Matrices.scaled(Matrices.timesTransposed(filled, filled), 1.0 / days[0].length)));
  }

  @Override
  public double[] values() {
    return new double[] {lambda};
  }

  @Override
  public FilterState before(int day) {
    FilterState filter = resume(presample, 0);
    filter.update(day);
    return filter;
  }

  @Override
  public FilterState resume(double[] state, int day) {
    return new Averages(
        this,
        Arrays.copyOf(state, returns.length),
        Matrices.square(Arrays.copyOfRange(state, returns.length, state.length)),
        day);
  }

  /**
   * A refit changes nothing: no parameter is estimated, and the averages soon forget their starting
   * values.
   */
  @Override
  public FittedModel refit(int from, int to, FittedModel previous) {
    return this;
  }

  private static final class Averages implements FilterState {
    private final CovarianceEwmaFit fit;
    private final double[] variances;
    private final double[][] products;

    /** The day of each series' first return. Before it there are no correlations to keep. */
    private final int[] firstDays;

    private int day;

    Averages(CovarianceEwmaFit fit, double[] variances, double[][] products, int day) {
      this.fit = fit;
      this.variances = variances;
      this.products = products;
      this.firstDays = Arrays.stream(fit.returns).mapToInt(Averages::firstDay).toArray();
      this.day = day;
    }

    private static int firstDay(double[] returns) {
      int day = 0;
      while (day < returns.length && Double.isNaN(returns[day])) {
        day++;
      }
      return day;
    }

    private static Forecast normal(double variance) {
      if (!(variance > 0)) {
        return Forecast.NO_RISK;
      }
      double[] scale = {Math.sqrt(variance)};
      return Forecast.of(
          0,
          variance,
          Math.log(variance),
          new ScaleMixture(NORMAL, new double[] {1}, new double[1], scale));
    }

    @Override
    public Forecast next(int series) {
      return normal(variances[series]);
    }

    @Override
    public Supplier<Forecast> combined(double[] weights, int effort, RandomGenerator random) {
      double variance = Matrices.dot(weights, Matrices.times(covariance(), weights));
      return () -> normal(variance);
    }

    @Override
    public double[][] covariance() {
      double[] factors = new double[variances.length];
      Arrays.setAll(
          factors,
          s ->
              products[s][s] > 1e-100 * variances[s]
                  ? Math.sqrt(variances[s] / products[s][s])
                  : 0);
      double[][] covariance = Matrices.rescaled(products, factors);
      for (int s = 0; s < factors.length; s++) {
        covariance[s][s] = variances[s];
      }
      return covariance;
    }

    @Override
    public double logScore() {
      return Double.NaN;
    }

    @Override
    public double update() {
      double lambda = fit.lambda;
      double[] row = new double[variances.length];
      Arrays.setAll(row, s -> fit.returns[s][day]);
      int[] missing = IntStream.range(0, row.length).filter(s -> Double.isNaN(row[s])).toArray();
      if (missing.length < row.length) {
        int[] listed = Arrays.stream(missing).filter(s -> firstDays[s] < day).toArray();
        double[][] news = Gaps.expectedProducts(row, products, listed);
        for (int i = 0; i < row.length; i++) {
          if (!Double.isNaN(row[i])) {
            variances[i] = lambda * variances[i] + (1 - lambda) * row[i] * row[i];
          }
          for (int j = 0; j < row.length; j++) {
            products[i][j] = lambda * products[i][j] + (1 - lambda) * news[i][j];
          }
        }
      }
      day++;
      return 0;
    }

    @Override
    public FilterState copy(int steps) {
      return fit.resume(state(), day);
    }

    @Override
    public void skip(List<SimulatedPath> paths) {
      day++;
    }

    @Override
    public List<SimulatedPath> paths(int count, RandomGenerator random) {
      return IndependentDays.paths(
          count, Cholesky.ofCovariance(covariance())::draw, variances.clone());
    }

    @Override
    public double[] state() {
      return MathArrays.concatenate(variances, Matrices.flat(products));
    }
  }
}
