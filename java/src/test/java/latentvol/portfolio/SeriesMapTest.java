package latentvol.portfolio;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Random;
import latentvol.optim.Matrices;
import org.junit.jupiter.api.Test;

class SeriesMapTest {
  /** Three neighbouring yields with the middle one last, and a share. */
  private static double[][] returns() {
    Random random = new Random(1);
    double[][] returns = new double[4][500];
    for (int t = 0; t < 500; t++) {
      returns[0][t] = random.nextGaussian();
      returns[3][t] = returns[0][t] + 0.3 * random.nextGaussian();
      returns[1][t] = 100 * (returns[3][t] + 0.3 * random.nextGaussian());
      returns[2][t] = 1 + random.nextGaussian();
    }
    return returns;
  }

  private static final SeriesMap MAP =
      SeriesMap.of(returns(), new SeriesMap.Settings(true, 3, true));

  @Test
  void neighboursFormAChain() {
    assertArrayEquals(new int[] {-1, 3, -1, 0}, MAP.leaders());
  }

  @Test
  void theWayBackUndoesTheMap() {
    double[] day = {0.3, -70, 2, 0.1};
    double[] values = MAP.toModel(day);
    MAP.turnToSeries(values);
    assertArrayEquals(day, values, 1e-12);
  }

  @Test
  void loadingsMoveAsThePortfolioDoes() {
    double[] weights = {1, -0.02, 3, 0.5};
    double[] moves = {0.4, 1, -2, 0.7};
    assertEquals(
        Matrices.dot(weights, MAP.movesOf(moves)),
        Matrices.dot(MAP.loadings(weights), moves),
        1e-12);
  }
}
