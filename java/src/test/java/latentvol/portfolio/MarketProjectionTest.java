package latentvol.portfolio;

import static org.junit.jupiter.api.Assertions.assertEquals;

import latentvol.Dense;
import latentvol.optim.Matrices;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.stat.correlation.Covariance;
import org.junit.jupiter.api.Test;

class MarketProjectionTest {
  private static final double[] WEIGHTS = {0.25, 0.25, 0, 0.25, 0.25};
  private static final double[] BETAS = {0.7, 0.9, 1, 1.1, 1.3};
  private static final double[] DAY = {0.5, Double.NaN, -1, 2, Double.NaN};
  private static final RealMatrix COVARIANCE = Dense.matrix(Dense.covariance(5));

  private final MarketProjection projection =
      new MarketProjection(COVARIANCE.getData(), WEIGHTS, BETAS);

  /** The R squared of a weighted sum of all returns, regressed on those that the day has. */
  private static double explainedShare(double[] weights) {
    return Dense.quadratic(Dense.explained(COVARIANCE, Dense.known(DAY)), weights)
        / Dense.quadratic(COVARIANCE, weights);
  }

  @Test
  void estimateIsTheMarketsConditionalMean() {
    assertEquals(3, projection.estimate(new double[] {1, 2, 100, 4, 5}), 1e-12);
    for (double[] day :
        new double[][] {DAY, {Double.NaN, 1, 2, 3, 4}, {-2, Double.NaN, 1, 1, Double.NaN}}) {
      assertEquals(
          Matrices.dot(WEIGHTS, Dense.conditionalMean(COVARIANCE, day)),
          projection.estimate(day),
          1e-12);
    }
  }

  @Test
  void reliabilitiesAreThoseOfRegressionsOnTheKnownReturns() {
    MarketProjection.Estimator estimator = projection.without(MarketProjection.gapsOf(DAY));
    assertEquals(explainedShare(WEIGHTS), estimator.reliability(), 1e-12);
    for (int i : Dense.known(DAY)) {
      double[] residual = Matrices.scaled(WEIGHTS, -BETAS[i]);
      residual[i] += 1;
      assertEquals(explainedShare(residual), estimator.residualReliabilities()[i], 1e-12);
    }
  }

  @Test
  void covarianceIsTheSamplesWhateverTheUnits() {
    double[][] days = Portfolios.days(60, 3);
    RealMatrix units = MatrixUtils.createRealDiagonalMatrix(new double[] {1e-6, 1, 1e5});
    double[][] scaled =
        MarketProjection.covarianceOf(Dense.matrix(days).multiply(units).transpose().getData());
    Dense.assertMatrix(
        new Covariance(days).getCovarianceMatrix(),
        Matrices.rescaled(scaled, new double[] {1e6, 1, 1e-5}),
        1e-12);
  }
}
