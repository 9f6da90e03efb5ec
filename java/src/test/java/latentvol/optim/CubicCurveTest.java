package latentvol.optim;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

class CubicCurveTest {
  /** Hermite's interpolation, after a plain search for the interval. */
  private static double plain(double[] nodes, double[] values, double[] slopes, double x) {
    int k = 0;
    while (k < nodes.length && nodes[k] <= x) {
      k++;
    }
    if (k == 0 || k == nodes.length) {
      int end = Math.max(0, k - 1);
      return values[end] + slopes[end] * (x - nodes[end]);
    }
    double width = nodes[k] - nodes[k - 1];
    double t = (x - nodes[k - 1]) / width;
    return (1 - t) * (1 - t) * ((1 + 2 * t) * values[k - 1] + t * width * slopes[k - 1])
        + t * t * ((3 - 2 * t) * values[k] - (1 - t) * width * slopes[k]);
  }

  @Test
  void findsTheIntervalAmongNodesOfAnyNumberAndSize() {
    Random random = new Random(1);
    for (int trial = 0; trial < 300; trial++) {
      int count = 1 + random.nextInt(130);
      double size = Math.pow(10, random.nextInt(7) - 3);
      double[] nodes = random.doubles(count, -size, size * (1 + trial % 3)).sorted().toArray();
      double[] values = random.doubles(count).toArray();
      double[] slopes = random.doubles(count, -1 / size, 1 / size).toArray();
      CubicCurve curve = new CubicCurve(nodes, values, slopes);
      for (double x : random.doubles(200, -4 * size, 4 * size).toArray()) {
        assertEquals(plain(nodes, values, slopes, x), curve.value(x), 1e-9);
      }
      assertEquals(plain(nodes, values, slopes, -0.0), curve.value(-0.0), 1e-9);
      assertEquals(Arrays.stream(values).sum(), Arrays.stream(nodes).map(curve::value).sum(), 1e-9);
      assertEquals(Double.NaN, curve.value(Double.NaN));
    }
  }
}
