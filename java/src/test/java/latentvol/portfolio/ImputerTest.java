package latentvol.portfolio;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.Arrays;
import latentvol.Dense;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;

class ImputerTest {
  private static final double GAP = Double.NaN;
  private static final RealMatrix COVARIANCE = Dense.matrix(Dense.covariance(4));

  private static void assertLowerTriangle(RealMatrix expected, double[][] actual) {
    for (int i = 0; i < actual.length; i++) {
      assertArrayEquals(
          Arrays.copyOf(expected.getRow(i), i + 1), Arrays.copyOf(actual[i], i + 1), 1e-12);
    }
  }

  @Test
  void gapsGetTheirConditionalMomentsWhetherOrNotTheyRecur() {
    double[][] days = {
      {1, GAP, -2, GAP}, {0.3, GAP, 0.8, GAP}, {1, 2, 3, 4}, {GAP, 0.5, GAP, 1}, {GAP, GAP, GAP, -1}
    };
    Imputer imputer = new Imputer(COVARIANCE.getData());
    double[][] sums = new double[4][4];
    RealMatrix expected = MatrixUtils.createRealMatrix(4, 4);
    for (double[] day : days) {
      assertArrayEquals(
          Dense.conditionalMean(COVARIANCE, day), imputer.addProduct(day, 0.3, sums), 1e-12);
      expected = expected.add(Dense.conditionalProduct(COVARIANCE, day).scalarMultiply(0.3));
      assertLowerTriangle(expected, sums);
    }
  }

  @Test
  void dayWithNoValueAddsTheCovariance() {
    double[][] sums = new double[4][4];
    double[] filled =
        new Imputer(COVARIANCE.getData()).addProduct(new double[] {GAP, GAP, GAP, GAP}, 1, sums);
    assertArrayEquals(new double[4], filled, 1e-12);
    assertLowerTriangle(COVARIANCE, sums);
  }
}
