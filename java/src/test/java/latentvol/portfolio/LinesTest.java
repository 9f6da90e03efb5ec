package latentvol.portfolio;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import latentvol.optim.CubicCurve;
import latentvol.optim.Matrices;
import org.apache.commons.math3.distribution.TDistribution;
import org.junit.jupiter.api.Test;

class LinesTest {
  private static final JointForecast.Nodes NODES = JointForecast.Nodes.of(new CopulaScale(6), 2);

  private static CubicCurve curve(DoubleUnaryOperator function) {
    double[] nodes =
        IntStream.rangeClosed(-200, 200).mapToDouble(k -> Math.sinh(0.04 * k)).toArray();
    return CubicCurve.through(nodes, Arrays.stream(nodes).map(function).toArray());
  }

  @Test
  void sumOfTwoUncorrelatedTVariablesIsAWiderT() {
    double half = Math.sqrt(0.5);
    Lines lines =
        new Lines(
            NODES,
            new CubicCurve[] {curve(x -> x), curve(x -> x)},
            new double[] {3, 1},
            new double[] {half, half},
            Matrices.outer(NODES.across(), new double[] {half, -half}),
            JointForecast.ACROSS_WEIGHTS);
    // The lines run along the diagonal, not along the loadings, so the rests matter.
    for (double y : new double[] {-9, -4, 0.5, 7}) {
      double expected = new TDistribution(6).cumulativeProbability(y / Math.sqrt(10));
      assertEquals(1, lines.tabulate().tail(y, true) / expected, 0.01);
    }
  }

  @Test
  void walkToTheCrossingFindsTheTailOfTheWholeTable() {
    // The first two lines rise throughout, and the last two turn back.
    Lines lines =
        new Lines(
            NODES,
            new CubicCurve[] {curve(x -> x + 0.1 * x * Math.abs(x)), curve(x -> 0.5 * x)},
            new double[] {1, 2},
            new double[] {0.8, 0.6},
            new double[][] {{0.3, -0.4}, {-0.3, 0.4}, {1.5, -2}, {-1.5, 2}},
            new double[] {0.4, 0.3, 0.2, 0.1});
    LineSampledSum table = lines.tabulate();
    for (double y : new double[] {-90, -12, -3, -0.2, 0, 1.7, 8, 90}) {
      // The walk ignores crossings beyond normal scores of 4.5, which hold less than 1e-5.
      assertEquals(table.tail(y, true), lines.lowerTail(y), 1e-5);
    }
  }
}
