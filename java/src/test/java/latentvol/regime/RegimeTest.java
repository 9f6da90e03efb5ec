package latentvol.regime;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import latentvol.Gradients;
import latentvol.optim.Matrices;
import latentvol.task.RandomStreams;
import org.apache.commons.math3.random.RandomGenerator;
import org.junit.jupiter.api.Test;

class RegimeTest {
  private final RandomGenerator random = new RandomStreams(5).stream(0);

  private Panel panel(boolean binary) {
    double[][] columns = new double[3][60];
    for (double[] column : columns) {
      Arrays.setAll(column, t -> binary ? random.nextInt(2) : 3 * random.nextGaussian());
      Arrays.setAll(column, t -> t == 7 || random.nextDouble() < 0.15 ? Double.NaN : column[t]);
    }
    return Panel.of(columns);
  }

  private double[] point(RegimeSpace space) {
    return DoubleStream.generate(() -> 0.5 * random.nextGaussian())
        .limit(space.box().lower().length)
        .toArray();
  }

  @Test
  void gradientsAgreeWithDifferencesDespiteGaps() {
    Panel returns = panel(false);
    Panel trades = panel(true);
    for (int states = 1; states <= 3; states++) {
      RegimeSpace normal = new RegimeSpace(states, new NormalFamily(states, returns));
      Gradients.assertExact(normal.objective(returns), point(normal));
      for (boolean trend : new boolean[] {false, true}) {
        RegimeSpace binary = new RegimeSpace(states, new BernoulliFamily(states, trend, trades));
        double[] point = point(binary);
        assertArrayEquals(point, binary.toWorking(binary.toNatural(point)), 1e-9);
        Gradients.assertExact(binary.objective(trades), point);
      }
    }
  }

  @Test
  void emStepsWithGapsEndWhereTheScoreIsZero() {
    Panel data = panel(false);
    double[][] weights = {DoubleStream.generate(random::nextDouble).limit(data.days()).toArray()};
    Emissions emissions = new NormalFamily(1, data).pooled();
    for (int step = 0; step < 60; step++) {
      emissions = emissions.improved(data, weights);
    }
    assertEquals(0, Matrices.maxAbs(emissions.score(data, weights)), 1e-8);
  }
}
