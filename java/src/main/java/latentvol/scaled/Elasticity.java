package latentvol.scaled;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import latentvol.model.Series;
import latentvol.optim.Matrices;

/**
 * Estimates the c of {@link ImpliedModel} for one series, beside a quick filter of the rest of its
 * log-variance. That filter has typical parameters. Forecasts are nearly flat in c, so fitting
 * those too would only cost time.
 */
final class Elasticity {
  /** The normal prior. Shares have about 0.8 on the VIX, and currencies 0.3. */
  private static final double PRIOR_MEAN = 0.7;

  private static final double PRIOR_SD = 0.25;

  /** The share of the log-variance's distance from its level that is left a day later. */
  private static final double MEMORY = 0.99;

  /** How far a day's surprise moves it. */
  private static final double GAIN = 0.05;

  /** The returns' degrees of freedom, and the mean absolute value of that t distribution. */
  private static final double DF = 6;

  private static final double MEAN_SIZE = 0.92;

  /** The posterior is nearly a parabola, so fitting one at these two widths finds its peak. */
  private static final double[] WIDTHS = {0.5, 0.1};

  private Elasticity() {}

  /** {@code implied} has, for each day, the x before it. */
  static double of(double[] returns, double[] implied) {
    int[] days =
        IntStream.range(0, returns.length)
            .filter(t -> Math.abs(returns[t]) > 0 && !Double.isNaN(implied[t]))
            .toArray();
    double[] y = Matrices.select(returns, days);
    double[] x = Matrices.select(implied, days);
    return peak(c -> logLikelihood(y, x, c) - 0.5 * Math.pow((c - PRIOR_MEAN) / PRIOR_SD, 2));
  }

  private static double peak(DoubleUnaryOperator logPosterior) {
    double peak = PRIOR_MEAN;
    for (double width : WIDTHS) {
      double below = logPosterior.applyAsDouble(peak - width);
      double above = logPosterior.applyAsDouble(peak + width);
      double curvature = below - 2 * logPosterior.applyAsDouble(peak) + above;
      peak -=
          curvature < 0 ? Math.max(-1, Math.min(1, 0.5 * width * (above - below) / curvature)) : 0;
    }
    return peak;
  }

  /** The log-likelihood of t returns, under the score-driven filter of Harvey (2013). */
  private static double logLikelihood(double[] returns, double[] x, double c) {
    double[] sizes = new double[returns.length];
    Arrays.setAll(sizes, t -> Math.abs(returns[t]) * Math.exp(-0.5 * c * x[t]));
    double level = 2 * Math.log(Series.mean(sizes) / MEAN_SIZE);
    double h = level;
    double sum = 0;
    for (int t = 0; t < sizes.length; t++) {
      double ratio = sizes[t] * sizes[t] * Math.exp(-h) / DF;
      sum -= 0.5 * (h + c * x[t] + (DF + 1) * Math.log(1 + ratio));
      h = level + MEMORY * (h - level) + GAIN * ((DF + 1) * ratio / (1 + ratio) - 1);
    }
    return sum;
  }
}
