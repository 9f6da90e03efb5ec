package latentvol.bayes;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ChainDiagnosticsTest {
  /** Four autoregressions with uniform shocks. The last is then stretched and shifted. */
  private static double[][] chains(int length, double phi, double shift, double stretch) {
    double[] uniforms = Uniforms.first(4 * length);
    double[][] chains = new double[4][length];
    for (int c = 0; c < 4; c++) {
      double x = 0;
      for (int t = 0; t < length; t++) {
        x = uniforms[c * length + t] - 0.5 + phi * x;
        chains[c][t] = c == 3 ? x * stretch + shift : x;
      }
    }
    return chains;
  }

  /**
   * The references are from the R package posterior 1.4.0. The cases are an even and an odd length,
   * draws that alternate, a chain that lies apart, and one that is only wider.
   */
  @ParameterizedTest
  @CsvSource({
    "200, 0.7, 0, 1, 0.0376878154515, 114.762920085, 277.914815095, 1.0186136668",
    "201, 0.7, 0, 1, 0.0385235273887, 109.943499612, 274.646569756, 1.02436117026",
    "200, -0.5, 0, 1, 0.00709622196874, 2322.47198959, 891.708943796, 0.996226225724",
    "200, 0.3, 0.5, 1, 0.102850574424, 13.6514422745, 39.970972901, 1.23105808352",
    "200, 0.3, 0, 4, 0.0277293824832, 515.440713852, 35.2711806511, 1.21142603562"
  })
  void summaryIsThatOfThePosteriorPackage(
      int length,
      double phi,
      double shift,
      double stretch,
      double meanError,
      double bulkSize,
      double tailSize,
      double rHat) {
    Summary summary = ChainDiagnostics.summarise(chains(length, phi, shift, stretch));
    assertEquals(meanError, summary.meanError(), 1e-9);
    assertEquals(bulkSize, summary.bulkSize(), 1e-6);
    assertEquals(tailSize, summary.tailSize(), 1e-6);
    assertEquals(rHat, summary.rHat(), 1e-9);
  }

  @Test
  void chainsThatNeverMoveCountAsOneDrawAndHaveNotConverged() {
    Summary summary =
        ChainDiagnostics.summarise(new double[][] {{2, 2, 2, 2, 2, 2}, {2, 2, 2, 2, 2, 2}});
    assertEquals(2, summary.mean());
    assertEquals(1, summary.bulkSize());
    assertEquals(Double.POSITIVE_INFINITY, summary.rHat());
  }
}
