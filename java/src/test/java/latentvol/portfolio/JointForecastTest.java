package latentvol.portfolio;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import latentvol.Dense;
import latentvol.forecast.Distribution;
import latentvol.forecast.FilterState;
import latentvol.forecast.Forecast;
import latentvol.optim.Matrices;
import latentvol.task.RandomStreams;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JointForecastTest {
  private static final int DRAWS = 100_000;
  private static final double[][] DAYS = Portfolios.days(30, 3);
  private static final PortfolioFit FIT =
      Portfolios.fit(Portfolios.margins(Portfolios.withoutMarket(3), false), DAYS);
  private static final double[][] RETURNS = drawn(FIT.before(29));

  private static double[][] correlation(FilterState state) {
    return Dense.correlation(Dense.matrix(Portfolios.matrixOf(state))).getData();
  }

  /**
   * A row of returns for each draw of the copula. Each margin's evenly spaced quantiles are handed
   * out in the order of its variable's draws.
   */
  private static double[][] drawn(FilterState state) {
    Random random = new Random(3);
    double[][] rows = Dense.normalRows(correlation(state), DRAWS, random);
    for (int i = 0; i < DRAWS; i++) {
      double squares = 0;
      for (int k = 0; k < Portfolios.DF; k++) {
        squares += Math.pow(random.nextGaussian(), 2);
      }
      rows[i] = Matrices.scaled(rows[i], Math.sqrt(Portfolios.DF / squares));
    }
    double[][] columns = Matrices.transpose(rows);
    for (int s = 0; s < columns.length; s++) {
      Distribution margin = state.next(s).distribution();
      int[] order = Matrices.order(columns[s]);
      for (int rank = 0; rank < DRAWS; rank++) {
        rows[order[rank]][s] = margin.quantile((rank + 0.5) / DRAWS, true);
      }
    }
    return rows;
  }

  /**
   * The covariance of two margins under a t copula with correlation r. Given the first variable x,
   * the second is t with one more degree of freedom. Both are summed over evenly spaced normal
   * scores.
   */
  private static double covarianceByQuadrature(Forecast first, Forecast second, double r) {
    NormalDistribution normal = new NormalDistribution();
    double df = Portfolios.DF;
    TDistribution t = new TDistribution(df);
    double[] scores = IntStream.rangeClosed(-12, 12).mapToDouble(k -> 0.5 * k).toArray();
    double[] levels = Arrays.stream(scores).map(normal::cumulativeProbability).toArray();
    double[] rests =
        Arrays.stream(levels)
            .map(new TDistribution(df + 1)::inverseCumulativeProbability)
            .toArray();
    double sum = 0;
    for (int i = 0; i < scores.length; i++) {
      double x = t.inverseCumulativeProbability(levels[i]);
      double width = Math.sqrt((df + x * x) * (1 - r * r) / (df + 1));
      double one = first.distribution().quantile(levels[i], true) - first.mean();
      for (int j = 0; j < scores.length; j++) {
        double y = r * x + width * rests[j];
        double other =
            second.distribution().quantile(t.cumulativeProbability(-Math.abs(y)), y < 0)
                - second.mean();
        sum += 0.25 * normal.density(scores[i]) * normal.density(scores[j]) * one * other;
      }
    }
    return sum;
  }

  @Test
  void covarianceIsThatOfQuadratureOverTheCopula() {
    FilterState state = FIT.before(29);
    double[][] covariance = state.covariance();
    for (int i = 0; i < 3; i++) {
      for (int j = 0; j <= i; j++) {
        double expected =
            covarianceByQuadrature(state.next(i), state.next(j), correlation(state)[i][j]);
        // The variances are exact, and the covariances a close approximation.
        assertEquals(1, covariance[i][j] / expected, i == j ? 1e-4 : 5e-3);
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"0, 2, 0", "0, -2, 0", "0.7, 0, 0.3", "1, -1, 0", "0.5, 0.2, 0.3", "1, -2, 0.5"})
  void weightedSumHasTheMeanAndTailsOfTheDraws(double first, double second, double third) {
    double[] weights = {first, second, third};
    double[] sums = Dense.matrix(RETURNS).operate(weights);
    Forecast forecast =
        FIT.before(29).combined(weights, 1_000_000, new RandomStreams(1).stream(0)).get();
    assertEquals(StatUtils.mean(sums), forecast.mean(), 1e-4);
    for (double level : new double[] {0.01, 0.1, 0.5, 0.95}) {
      double quantile = forecast.distribution().quantile(level, true);
      double share = Arrays.stream(sums).filter(sum -> sum <= quantile).count() / (double) DRAWS;
      assertEquals(level, share, 4 * Math.sqrt(level * (1 - level) / DRAWS));
    }
  }

  /** With betas of 2, 0 and 1 the second asset is the omitted residual and nothing else. */
  @Test
  void omittedResidualHasTheVarianceOfItsOwnMargin() {
    Margins margins = Portfolios.margins(Portfolios.withMarket(new double[] {2, 0, 1}, 1), false);
    double mu = margins.values().get(3)[1];
    double phi = margins.values().get(3)[2];
    double sigma = margins.values().get(3)[3];
    // Before the first day, the log-variance has its stationary normal distribution.
    double variance = Math.exp(mu + 0.5 * sigma * sigma / (1 - phi * phi));
    assertEquals(variance, Portfolios.fit(margins, DAYS).before(0).covariance()[1][1], 1e-6);
  }
}
