package latentvol.model;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

class LagsTest {
  @Test
  void effectIgnoresAMissingLagWhoseCoefficientIsZero() {
    assertEquals(-0.5, Lags.effect(new double[] {0.5, 0, -0.25}, new double[] {1, Double.NaN, 4}));
  }

  @Test
  void pushPutsTheLatestFirstAndDropsTheOldest() {
    double[] lags = {1, 2, 3};
    Lags.push(lags, 9);
    assertArrayEquals(new double[] {9, 1, 2}, lags);
  }

  /** Each root r multiplies the lag polynomial by 1 - r L. */
  private static double[] withRoots(double[] roots) {
    double[] polynomial = new double[roots.length + 1];
    polynomial[0] = 1;
    for (double root : roots) {
      for (int k = roots.length; k > 0; k--) {
        polynomial[k] -= root * polynomial[k - 1];
      }
    }
    return Arrays.stream(polynomial).skip(1).map(x -> -x).toArray();
  }

  @Test
  void lagsAreStationaryIfEveryRootIsBelowOneInSize() {
    Random random = new Random(1);
    for (int trial = 0; trial < 500; trial++) {
      double[] roots = random.doubles(trial % 6, -1.2, 1.2).toArray();
      boolean inside = Arrays.stream(roots).allMatch(root -> Math.abs(root) < 1);
      assertEquals(inside, Lags.areStationary(withRoots(roots)), Arrays.toString(roots));
    }
  }

  @Test
  void unitRootsAndMissingCoefficientsAreNotStationary() {
    assertFalse(Lags.areStationary(new double[] {0.5, 0.5}));
    assertFalse(Lags.areStationary(new double[] {0, -1}));
    assertFalse(Lags.areStationary(new double[] {Double.NaN}));
  }

  @Test
  void responsesOfTwoLagsHaveTheirClosedFormUpToTheLimit() {
    double[] expected = new double[21];
    Arrays.setAll(expected, day -> (Math.pow(0.9, day + 1) - Math.pow(-0.4, day + 1)) / 1.3);
    assertArrayEquals(
        expected, Lags.responses(withRoots(new double[] {0.9, -0.4}), 1e-9, 20), 1e-12);
  }

  @Test
  void responsesRunOnThroughZerosAndEndAtTheLastThatMatters() {
    assertArrayEquals(
        new double[] {1, 0, 0, 0.5, 0, 0, 0.25},
        Lags.responses(new double[] {0, 0, 0.5}, 0.2, 100));
    assertArrayEquals(new double[] {1}, Lags.responses(new double[0], 0.2, 100));
  }
}
