package latentvol.portfolio;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import latentvol.forecast.Distribution;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LineSampledSumTest {
  private static final NormalDistribution NORMAL = new NormalDistribution();

  private static double[] line(DoubleUnaryOperator ofScore) {
    return Arrays.stream(LineSampledSum.SCORES).map(ofScore).toArray();
  }

  /** E[max(z - Z, 0)] for a standard normal Z. */
  private static double excess(double z) {
    return z * NORMAL.cumulativeProbability(z) + NORMAL.density(z);
  }

  /** The outer values lie beyond the last score of both lines. */
  @ParameterizedTest
  @ValueSource(doubles = {-14, -3.1, 0.3, 1, 4.4, 16})
  void risingAndFallingStraightLinesGiveAMixtureOfNormals(double y) {
    LineSampledSum sum =
        new LineSampledSum(
            new double[][] {line(z -> 1 + 2 * z), line(z -> -1 - 0.5 * z)},
            new double[] {0.3, 0.7});
    double first = (y - 1) / 2;
    double second = (y + 1) / 0.5;
    double density = 0.3 * NORMAL.density(first) / 2 + 0.7 * NORMAL.density(second) / 0.5;
    assertEquals(Math.log(density), sum.logDensity(y), 1e-9);
    for (int sign : new int[] {1, -1}) {
      double tail =
          0.3 * NORMAL.cumulativeProbability(sign * first)
              + 0.7 * NORMAL.cumulativeProbability(sign * second);
      double excess = 0.3 * 2 * excess(sign * first) + 0.7 * 0.5 * excess(sign * second);
      assertEquals(1, sum.tail(y, sign > 0) / tail, 1e-9);
      assertEquals(1, sum.meanExcess(y, sign > 0) / excess, 1e-9);
    }
  }

  @Test
  void lineThatTurnsBackCountsBothCrossings() {
    LineSampledSum folded = new LineSampledSum(new double[][] {line(Math::abs)}, new double[] {1});
    assertEquals(2 * NORMAL.cumulativeProbability(-1.3), folded.tail(1.3, false), 1e-12);
    assertEquals(Math.log(2 * NORMAL.density(1.3)), folded.logDensity(1.3), 1e-12);
    assertEquals(2 * excess(-1.3), folded.meanExcess(1.3, false), 1e-12);
  }

  @Test
  void standardErrorsTreatAMirroredPairAsOneDraw() {
    double[][] lines = {line(z -> z + 0.2), line(z -> z - 0.2), line(z -> z + 1), line(z -> z - 1)};
    Distribution.Sampled sampled =
        new LineSampledSum(lines, new double[] {0.25, 0.25, 0.25, 0.25}).sampled(-2, true);
    double nearTail = (NORMAL.cumulativeProbability(-2.2) + NORMAL.cumulativeProbability(-1.8)) / 2;
    double farTail = (NORMAL.cumulativeProbability(-3) + NORMAL.cumulativeProbability(-1)) / 2;
    double nearExcess = (excess(-2.2) + excess(-1.8)) / 2;
    double farExcess = (excess(-3) + excess(-1)) / 2;
    // The mean of two draws has a standard error of half their distance.
    assertEquals((farTail - nearTail) / 2, sampled.tailError(), 1e-12);
    assertEquals((farExcess - nearExcess) / 2, sampled.meanExcessError(), 1e-12);
  }
}
