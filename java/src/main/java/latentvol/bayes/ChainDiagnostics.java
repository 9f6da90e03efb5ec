package latentvol.bayes;

import java.util.Arrays;
import latentvol.dist.Normal;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.ranking.NaturalRanking;

/** Split R-hat and the effective sample size of one quantity, given one array a chain. */
record ChainDiagnostics(double rHat, double effectiveSize) {
  /** The rank-normalised versions, which hold for any tails. */
  static ChainDiagnostics ofRanks(double[][] chains) {
    int length = chains[0].length;
    double[] ranks =
        new NaturalRanking().rank(Arrays.stream(chains).flatMapToDouble(Arrays::stream).toArray());
    double[][] scores = new double[chains.length][length];
    for (int i = 0; i < ranks.length; i++) {
      scores[i / length][i % length] =
          Normal.inverseLogCdf(Math.log((ranks[i] - 0.375) / (ranks.length + 0.25)));
    }
    return of(scores);
  }

  static ChainDiagnostics of(double[][] chains) {
    int length = chains[0].length / 2;
    double[][] halves = new double[2 * chains.length][];
    double[] means = new double[halves.length];
    for (int c = 0; c < halves.length; c++) {
      double[] half = Arrays.copyOfRange(chains[c / 2], (c % 2) * length, (c % 2 + 1) * length);
      double mean = StatUtils.mean(half);
      Arrays.setAll(half, t -> half[t] - mean);
      halves[c] = half;
      means[c] = mean;
    }
    double biased = autocovariance(halves, 0);
    double within = biased * length / (length - 1);
    double total = biased + StatUtils.variance(means);
    // Geyer's initial monotone sequence of the sums of neighbouring autocorrelations.
    double time = -1;
    double pair = Double.POSITIVE_INFINITY;
    for (int lag = 0; lag + 1 < length; lag += 2) {
      double sum =
          (lag == 0 ? within : autocovariance(halves, lag)) + autocovariance(halves, lag + 1);
      pair = Math.min(pair, 2 - (2 * within - sum) / total);
      if (!(pair > 0)) {
        break;
      }
      time += 2 * pair;
    }
    return total > 0
        ? new ChainDiagnostics(
            Math.sqrt(total / within), (double) halves.length * length / Math.max(1, time))
        : new ChainDiagnostics(Double.POSITIVE_INFINITY, 1);
  }

  private static double autocovariance(double[][] centred, int lag) {
    double sum = 0;
    for (double[] chain : centred) {
      for (int t = lag; t < chain.length; t++) {
        sum += chain[t] * chain[t - lag];
      }
    }
    return sum / ((double) centred.length * centred[0].length);
  }
}
