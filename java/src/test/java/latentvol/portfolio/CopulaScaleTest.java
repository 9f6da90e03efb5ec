package latentvol.portfolio;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.distribution.TDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CopulaScaleTest {
  private static final NormalDistribution NORMAL = new NormalDistribution();

  @ParameterizedTest
  @ValueSource(doubles = {2.2, 6, 500})
  void variableHasTheTailOfItsNormalScoreWithinAndBeyondTheTable(double df) {
    CopulaScale scale = new CopulaScale(df);
    TDistribution t = new TDistribution(df);
    for (double score : new double[] {-12, -8.01, -7.99, -4.3, -1.1, -0.01}) {
      double tail = NORMAL.cumulativeProbability(score);
      double x = scale.fromScore(score);
      assertEquals(1, t.cumulativeProbability(x) / tail, 1e-5);
      assertEquals(-x, scale.fromScore(-score), 1e-12 * Math.abs(x));
      assertEquals(1, t.cumulativeProbability(-scale.fromTail(tail)) / tail, 1e-5);
      assertEquals(score, scale.toScore(x), 1e-4);
    }
  }

  @Test
  void tailAboveOneHalfGivesANegativeVariable() {
    assertEquals(
        new TDistribution(6).inverseCumulativeProbability(0.1),
        new CopulaScale(6).fromTail(0.9),
        1e-6);
  }

  @Test
  void missingValuesStayMissingAndAddNoDensity() {
    CopulaScale scale = new CopulaScale(6);
    TDistribution t = new TDistribution(6);
    assertArrayEquals(
        new double[] {0, Double.NaN}, scale.fromScores(new double[] {0, Double.NaN}), 1e-12);
    assertEquals(
        t.logDensity(0.4) + t.logDensity(-7),
        scale.logDensities(new double[] {0.4, Double.NaN, -7}),
        1e-5);
  }

  @Test
  void jointDensityOfTwoIsAMarginalTimesAConditionalT() {
    double x = 1.3;
    double y = -0.6;
    double r = 0.5;
    // Given x, y is t with one more degree of freedom, centred on r x.
    double width = Math.sqrt((6 + x * x) * (1 - r * r) / 7);
    double expected =
        new TDistribution(6).logDensity(x)
            + new TDistribution(7).logDensity((y - r * x) / width)
            - Math.log(width);
    double distance = (x * x - 2 * r * x * y + y * y) / (1 - r * r);
    assertEquals(
        expected, new CopulaScale(6).logJointDensity(2, Math.log(1 - r * r), distance), 1e-12);
  }
}
