package latentvol.estimate;

import java.util.Arrays;
import java.util.function.Function;
import latentvol.optim.Curvature;
import latentvol.optim.Matrices;
import latentvol.optim.Maximum;
import org.apache.commons.math3.stat.StatUtils;

/** The covariance of sums of autocorrelated series, with Bartlett's weights (Newey and West). */
public final class LongRunCovariance {
  /** The bandwidth is this many times 1 / (1 - phi), as a wrong model understates that memory. */
  private static final double BANDWIDTH_FACTOR = 15;

  private LongRunCovariance() {}

  /**
   * The long-run covariance. Bartlett's weight at a lag is the share of days that two moving sums
   * that far apart have in common. So moving sums give the covariance, at a cost that does not grow
   * with the bandwidth.
   *
   * @param series each with mean zero
   */
  public static double[][] of(double[][] series, int bandwidth) {
    int size = series.length;
    double[][] covariance = new double[size][size];
    double[] sums = new double[size];
    for (int t = 0; size > 0 && t < series[0].length + bandwidth; t++) {
      for (int i = 0; i < size; i++) {
        sums[i] +=
            (t < series[i].length ? series[i][t] : 0)
                - (t >= bandwidth ? series[i][t - bandwidth] : 0);
        for (int j = 0; j <= i; j++) {
          covariance[i][j] += sums[i] * sums[j] / bandwidth;
        }
      }
    }
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < i; j++) {
        covariance[j][i] = covariance[i][j];
      }
    }
    return covariance;
  }

  /**
   * The covariance of the sum of the daily scores at an estimate. If the model is wrong they are
   * correlated for as long as the volatility remembers.
   */
  private static double[][] ofScores(double[][] scores, double phi) {
    return ofCentred(scores, longBandwidth(scores[0].length, phi));
  }

  private static int longBandwidth(int days, double phi) {
    double wanted = Math.cbrt(days) + BANDWIDTH_FACTOR / (1 - Math.abs(phi));
    // A wider bandwidth leaves too few independent stretches, and the estimate is then so noisy
    // that intervals miss too often.
    double longest = Math.min(days / 8.0, 4 * Math.sqrt(days));
    return (int) Math.ceil(Math.min(longest, wanted));
  }

  private static double[][] ofCentred(double[][] scores, int bandwidth) {
    for (double[] row : scores) {
      double mean = StatUtils.mean(row);
      Arrays.setAll(row, t -> row[t] - mean);
    }
    // Scores that add up to zero lose this share of their long-run variance (Kiefer and Vogelsang).
    double share = (double) bandwidth / scores[0].length;
    return Matrices.scaled(of(scores, bandwidth), 1 / (1 - share + share * share / 3));
  }

  /**
   * The same for a true likelihood, along directions in which the information is the identity.
   *
   * <p>If the model is right, the covariance is the identity too. An estimate with a wide bandwidth
   * scatters widely around it, and a test that trusts the low estimates rejects too often. So this
   * starts from the identity and only adds to it: first what single days show, then what a narrow
   * bandwidth shows beyond that, and last what the wide one shows.
   *
   * @param fromPrior what a prior adds to the covariance
   */
  public static double[][] ofWhitenedScores(double[][] scores, double phi, double[][] fromPrior) {
    int days = scores[0].length;
    int longest = longBandwidth(days, phi);
    int shorter = Math.min(longest, (int) Math.ceil(Math.cbrt(days)));
    double[][] covariance = Matrices.diagonal(scores.length, 1);
    for (int bandwidth : new int[] {1, shorter, longest}) {
      // Bartlett's estimate has a relative variance of 4 bandwidth / (3 days) in each direction.
      // That of an eigenvalue grows with the number of directions.
      double noise = scores.length * 4.0 * bandwidth / (3.0 * days);
      double[][] measured = Matrices.add(ofCentred(scores, bandwidth), 1, fromPrior);
      covariance = raised(covariance, measured, noise);
    }
    return covariance;
  }

  /**
   * The covariance {@code known}, raised in each direction in which {@code measured} exceeds it. A
   * relative excess e counts with the weight e^2 / (e^2 + noise), so one that chance explains adds
   * little.
   */
  private static double[][] raised(double[][] known, double[][] measured, double noise) {
    double[][] root = Matrices.withEigenvalues(known, Math::sqrt);
    double[][] inverseRoot = Matrices.withEigenvalues(known, value -> 1 / Math.sqrt(value));
    double[][] factor =
        Matrices.withEigenvalues(
            Matrices.sandwich(inverseRoot, measured),
            ratio -> {
              double excess = Math.max(0, ratio - 1);
              return 1 + excess * excess * excess / (excess * excess + noise);
            });
    return Matrices.sandwich(root, factor);
  }

  /** The sandwich covariance on the working scale. It is NaN where the inverse information is. */
  public static double[][] sandwich(
      Maximum maximum, Function<double[], double[]> pointwise, double phi, int threads) {
    double[][] bread = maximum.covariance();
    if (bread.length == 0) {
      return bread;
    }
    double[][] scores = Curvature.scores(pointwise, maximum.ascent().point(), threads);
    double[][] covariance = Matrices.sandwich(Matrices.withoutNaN(bread), ofScores(scores, phi));
    return Matrices.add(covariance, 0, bread);
  }
}
