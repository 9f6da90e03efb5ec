package latentvol.portfolio;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.Random;
import latentvol.Dense;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.correlation.Covariance;
import org.apache.commons.math3.stat.regression.SimpleRegression;
import org.junit.jupiter.api.Test;

class CorrelationTargetTest {
  @Test
  void ampleDaysWithoutGapsGiveTheSampleCovariance() {
    double[][] days = Portfolios.days(40, 4);
    CorrelationTarget target = CorrelationTarget.of(days);
    assertEquals(0, target.priorDays());
    Dense.assertMatrix(new Covariance(days).getCovarianceMatrix(), target.covariance(), 1e-12);
  }

  @Test
  void fewDaysAreShrunkToEqualCorrelationsByLedoitAndWolfsWeight() {
    double[][] truth = {{1, 0.9, 0.1}, {0.9, 1, 0.2}, {0.1, 0.2, 1}};
    double[][] days = Dense.normalRows(truth, 29, new Random(1));
    // The weight comes from products about zero, to which one uncorrelated day is added.
    RealMatrix products = Dense.matrix(days).transpose().multiply(Dense.matrix(days));
    RealMatrix r = Dense.correlation(products.add(MatrixUtils.createRealIdentityMatrix(3)));
    double[] pairs = {r.getEntry(0, 1), r.getEntry(0, 2), r.getEntry(1, 2)};
    double noise = Arrays.stream(pairs).map(x -> Math.pow(1 - x * x, 2) / 29).sum();
    double share = noise / (2 * StatUtils.variance(pairs));
    double common = StatUtils.mean(pairs);
    double priorDays = 29 * share / (1 - share);

    CorrelationTarget target = CorrelationTarget.of(days);
    assertEquals(common, target.common(), 1e-12);
    assertEquals(priorDays, target.priorDays(), 1e-10);
    RealMatrix equal =
        Dense.matrix(
            new double[][] {{1, common, common}, {common, 1, common}, {common, common, 1}});
    RealMatrix sums =
        new Covariance(days)
            .getCovarianceMatrix()
            .scalarMultiply(28)
            .add(equal.scalarMultiply(priorDays));
    Dense.assertMatrix(sums.scalarMultiply(1 / (28 + priorDays)), target.covariance(), 1e-12);
  }

  /** When one of two series starts late, the likelihood factors, so its maximum is a regression. */
  @Test
  void seriesThatStartsLateGetsTheMaximumLikelihoodCovariance() {
    double[][] days = Portfolios.days(4000, 2);
    double[] first = new double[days.length];
    SimpleRegression shared = new SimpleRegression();
    for (int t = 0; t < days.length; t++) {
      if (t < 1000) {
        // These days are wilder, so a covariance of the shared days alone would be far too low.
        days[t] = new double[] {1.5 * days[t][0], Double.NaN};
      } else {
        shared.addData(days[t][0], days[t][1]);
      }
      first[t] = days[t][0];
    }
    double variance = StatUtils.variance(first);
    double covariance = shared.getSlope() * variance;
    double second = shared.getMeanSquareError() + shared.getSlope() * covariance;
    RealMatrix expected =
        Dense.matrix(new double[][] {{variance, covariance}, {covariance, second}});
    Dense.assertMatrix(expected, CorrelationTarget.of(days).covariance(), 2e-3);
  }
}
