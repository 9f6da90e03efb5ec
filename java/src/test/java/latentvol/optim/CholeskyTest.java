package latentvol.optim;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.random.Well512a;
import org.junit.jupiter.api.Test;

class CholeskyTest {
  @Test
  void drawIsTheFactorTimesNormalNoise() {
    for (int size = 1; size <= 6; size++) {
      Cholesky root = Cholesky.orNaN(Matrices.plusDiagonal(Matrices.filled(size, 1), 2));
      RandomGenerator random = new Well512a(size);
      double[] noise = new double[size];
      for (int i = 0; i < size; i++) {
        noise[i] = random.nextGaussian();
      }
      assertArrayEquals(Matrices.times(root.lower(), noise), root.draw(new Well512a(size)), 1e-14);
    }
  }
}
