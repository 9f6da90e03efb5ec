package latentvol.portfolio;

import latentvol.optim.Cholesky;
import latentvol.optim.Matrices;
import org.apache.commons.math3.random.RandomGenerator;

/** Draws normal vectors with given correlations. It is {@link Cholesky#draw} for many series. */
final class CorrelatedNormals {
  private final UpperFactor factor;

  CorrelatedNormals(double[][] correlation) {
    UpperFactor own = new UpperFactor(Matrices.plusDiagonal(correlation, 0));
    this.factor =
        own.factorise()
            ? own
            : new UpperFactor(Matrices.transpose(Cholesky.ofCovariance(correlation).lower()));
  }

  /** Overwrites {@code values} with a draw. */
  void draw(RandomGenerator random, double[] values) {
    for (int i = 0; i < values.length; i++) {
      values[i] = random.nextGaussian();
    }
    factor.correlate(values);
  }
}
