package latentvol.portfolio;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import latentvol.Dense;
import latentvol.optim.Matrices;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.special.Gamma;
import org.junit.jupiter.api.Test;

class CopulaTest {
  /** Enough series for two blocks of four in the Cholesky factor, and some left over. */
  private static final int SIZE = 11;

  private static final RealMatrix TARGET = Dense.matrix(Dense.covariance(SIZE));

  private final Copula copula = Portfolios.copula(SIZE);

  private static double[][] daysWithGaps() {
    double[][] days = Portfolios.days(12, SIZE);
    days[3][0] = Double.NaN;
    days[4][2] = Double.NaN;
    days[4][7] = Double.NaN;
    days[9][10] = Double.NaN;
    return days;
  }

  private static RealMatrix nextMatrix(RealMatrix matrix, double[] day) {
    double sd = Math.sqrt(new TDistribution(Portfolios.DF).getNumericalVariance());
    RealMatrix product =
        Dense.conditionalProduct(TARGET, Arrays.stream(day).map(x -> x / sd).toArray());
    return TARGET.add(product).scalarMultiply(0.05).add(matrix.scalarMultiply(0.9));
  }

  private static double logDensity(RealMatrix matrix, double[] day) {
    int[] known = Dense.known(day);
    return Dense.logT(
        Dense.withoutGaps(day),
        Dense.correlation(matrix).getSubMatrix(known, known),
        Portfolios.DF);
  }

  @Test
  void matrixAndDensityFollowTheirFormulasThroughGaps() {
    Copula.Recursion recursion = copula.from(copula.target());
    RealMatrix matrix = TARGET;
    for (double[] day : daysWithGaps()) {
      assertEquals(logDensity(matrix, day), recursion.logJointDensity(day), 1e-10);
      recursion.update(day);
      matrix = nextMatrix(matrix, day);
      Dense.assertMatrix(matrix, recursion.matrix(), 1e-12);
    }
    Dense.assertMatrix(Dense.correlation(matrix), recursion.correlation(), 1e-12);
    Dense.assertMatrix(TARGET, copula.target(), 0);
  }

  @Test
  void partOfARunScoresItsOwnDaysButLearnsFromAll() {
    double[][] days = daysWithGaps();
    double[] terms = copula.from(copula.target()).run(days, 1, 3);
    RealMatrix matrix = TARGET;
    for (int t = 0; t < days.length; t++) {
      assertEquals(t % 3 == 1 ? logDensity(matrix, days[t]) : 0, terms[t], 1e-10);
      matrix = nextMatrix(matrix, days[t]);
    }
  }

  @Test
  void skippedDaysCloseTheGapToTheTargetAtTheRateAPlusB() {
    RealMatrix start = MatrixUtils.createRealIdentityMatrix(SIZE);
    Copula.Recursion recursion = copula.from(start.getData());
    for (int day = 0; day < 7; day++) {
      recursion.skip();
    }
    RealMatrix gap = start.subtract(TARGET).scalarMultiply(Math.pow(0.95, 7));
    Dense.assertMatrix(TARGET.add(gap), recursion.matrix(), 1e-12);
  }

  @Test
  void densitySurvivesADeterminantThatWouldUnderflow() {
    int size = 120;
    double r = 0.999;
    double[][] equal = Matrices.plusDiagonal(Matrices.filled(size, r), 1 - r);
    double logDeterminant = (size - 1) * Math.log(1 - r) + Math.log(1 + (size - 1) * r);
    double expected =
        Gamma.logGamma(63) - Gamma.logGamma(3) - 60 * Math.log(6 * Math.PI) - 0.5 * logDeterminant;
    Copula.Recursion recursion = new Copula(new double[] {0, 0, 6}, equal).from(equal);
    assertEquals(expected, recursion.logJointDensity(new double[size]), 1e-8);
  }
}
