package latentvol.portfolio;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.Arrays;
import latentvol.Dense;
import latentvol.task.RandomStreams;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.stat.correlation.Covariance;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CorrelatedNormalsTest {
  /** Rows are added four at a time, so the sizes leave each remainder. */
  @ParameterizedTest
  @ValueSource(ints = {1, 3, 4, 6, 9, 23})
  void drawIsCholeskysFactorTimesTheNoise(int size) {
    RealMatrix correlation = Dense.correlation(Dense.matrix(Dense.covariance(size)));
    RandomGenerator random = new RandomStreams(1).stream(0);
    double[] noise = new double[size];
    Arrays.setAll(noise, k -> random.nextGaussian());
    double[] drawn = new double[size];
    new CorrelatedNormals(correlation.getData()).draw(new RandomStreams(1).stream(0), drawn);
    assertArrayEquals(
        new CholeskyDecomposition(correlation, 1e-12, 0).getL().operate(noise), drawn, 1e-12);
  }

  @Test
  void singularCorrelationsAreMetToo() {
    double[][] correlation = {{1, 1, 0.5}, {1, 1, 0.5}, {0.5, 0.5, 1}};
    CorrelatedNormals normals = new CorrelatedNormals(correlation);
    RandomGenerator random = new RandomStreams(1).stream(0);
    double[][] draws = new double[20_000][3];
    Arrays.stream(draws).forEach(row -> normals.draw(random, row));
    Dense.assertMatrix(new Covariance(draws).getCovarianceMatrix(), correlation, 0.04);
  }
}
