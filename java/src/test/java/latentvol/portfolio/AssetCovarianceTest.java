package latentvol.portfolio;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import latentvol.Dense;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AssetCovarianceTest {
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void productsAreThoseOfTheWholeMatrix(boolean market) {
    FactorMap map =
        market
            ? Portfolios.withMarket(new double[] {0.8, 1, 1.3, 0.9}, 1)
            : Portfolios.withoutMarket(4);
    double[][] components = Dense.covariance(4);
    RealMatrix toAssets = Dense.jacobian(map::toAssets, new double[4]);
    RealMatrix whole = toAssets.multiply(Dense.matrix(components)).multiply(toAssets.transpose());
    AssetCovariance covariance = new AssetCovariance(map, components);
    Dense.assertMatrix(whole, covariance.matrix(), 1e-7);
    for (double[] weights : new double[][] {{0, 2, 0, 0}, {1, 0, -1, 0}, {0.4, 0.3, 0.2, 0.1}}) {
      assertArrayEquals(whole.operate(weights), covariance.times(weights), 1e-7);
      assertEquals(Dense.quadratic(whole, weights), covariance.variance(weights), 1e-7);
    }
  }
}
