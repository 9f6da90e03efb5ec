package latentvol.portfolio;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import latentvol.Dense;
import latentvol.optim.Matrices;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.regression.SimpleRegression;
import org.junit.jupiter.api.Test;

class FactorMapTest {
  private static final double GAP = Double.NaN;
  private static final double[] BETAS = {0.7, 0.9, 1.1, 1.3, 1.2};

  /** The last asset is outside the market, and the residual of the second is left out. */
  private final FactorMap map =
      Portfolios.withMarket(BETAS, new boolean[] {true, true, true, true, false}, 1);

  /** The assets' returns, a row each, in terms of the components. */
  private static RealMatrix loadings(double closure) {
    return Dense.matrix(
        new double[][] {
          {1, 0.7, 0, 0, 0},
          {-closure, 0.9, -closure, -closure, 0},
          {0, 1.1, 1, 0, 0},
          {0, 1.3, 0, 1, 0},
          {0, 1.2, 0, 0, 1}
        });
  }

  private static RealMatrix assetCovariance(RealMatrix components, double closure) {
    return loadings(closure).multiply(components).multiply(loadings(closure).transpose());
  }

  /** The components that enter the joint density of a day with these gaps. */
  private static double[] scored(FactorMap map, double[] pattern, double[] knownReturns) {
    double[] returns = pattern.clone();
    int[] known = Dense.known(pattern);
    for (int k = 0; k < known.length; k++) {
      returns[known[k]] = knownReturns[k];
    }
    FactorMap.Day day = map.toComponents(returns);
    return Dense.withoutGaps(
        IntStream.range(0, day.components().length)
            .filter(day::isScored)
            .mapToDouble(k -> day.components()[k])
            .toArray());
  }

  @Test
  void componentsAreTheMembersMeanAndTheResidualsOnIt() {
    double[] returns = {1, 2, -1, 6, 3};
    double[] components = map.toComponents(returns).components();
    assertArrayEquals(new double[] {-0.4, 2, -3.2, 3.4, 0.6, 0.2}, components, 1e-12);
    assertArrayEquals(returns, map.toAssets(Arrays.copyOf(components, 5)), 1e-12);
  }

  @Test
  void jacobianIsThatOfDifferencesForEveryPatternOfGaps() {
    double[] full = {0.4, -1.2, 0.9, 2, -0.3};
    for (int gaps = 0; gaps < 31; gaps++) {
      double[] day = full.clone();
      BitSet.valueOf(new long[] {gaps}).stream().forEach(i -> day[i] = GAP);
      RealMatrix jacobian =
          Dense.jacobian(known -> scored(map, day, known), Dense.withoutGaps(day));
      assertEquals(
          Dense.logDeterminant(jacobian),
          map.toComponents(day).logJacobian(),
          1e-8,
          Arrays.toString(day));
    }
  }

  @Test
  void componentsOfADayWithGapsKeepTheirFullVariance() {
    RealMatrix covariance = Dense.matrix(Dense.covariance(5));
    RealMatrix whole = Dense.jacobian(day -> map.toComponents(day).components(), new double[5]);
    RealMatrix partial =
        Dense.jacobian(
            day ->
                map.toComponents(new double[] {day[0], day[1], GAP, day[3], day[4]}).components(),
            new double[5]);
    for (int k : new int[] {0, 1, 3, 4, 5}) {
      assertEquals(
          Dense.quadratic(covariance, whole.getRow(k)),
          Dense.quadratic(covariance, partial.getRow(k)),
          1e-8);
    }
  }

  @Test
  void marketIsMissingWhenTheDayExplainsLessThanHalfOfIt() {
    RealMatrix covariance = Dense.matrix(Dense.covariance(5));
    double[] market = {0.25, 0.25, 0.25, 0.25, 0};
    List<Boolean> missing = new ArrayList<>();
    for (int i = 0; i < 5; i++) {
      double[] day = {GAP, GAP, GAP, GAP, GAP};
      day[i] = 1;
      double explained = Dense.quadratic(Dense.explained(covariance, new int[] {i}), market);
      missing.add(Double.isNaN(map.toComponents(day).components()[1]));
      assertEquals(explained < 0.5 * Dense.quadratic(covariance, market), missing.get(i));
    }
    assertTrue(missing.contains(true) && missing.contains(false));
  }

  @Test
  void dayWithoutReturnsHasNoComponents() {
    FactorMap.Day day = map.toComponents(new double[] {GAP, GAP, GAP, GAP, GAP});
    assertArrayEquals(new double[] {GAP, GAP, GAP, GAP, GAP, GAP}, day.components());
    assertEquals(0, day.logJacobian());
  }

  @Test
  void twoMembersNeedNoComponentForTheResidualThatIsLeftOut() {
    FactorMap pair = Portfolios.withMarket(new double[] {0.8, 1.2}, 1);
    assertArrayEquals(
        new double[] {-0.6, 2}, pair.toComponents(new double[] {1, 3}).components(), 1e-12);
  }

  @Test
  void matchedMapGivesTheOmittedResidualItsOwnVariance() {
    RealMatrix components = Dense.matrix(Dense.covariance(5));
    double implied = Dense.quadratic(components, new double[] {1, 0, 1, 1, 0});
    Dense.assertMatrix(assetCovariance(components, 1), map.toAssets(components.getData()), 1e-12);

    FactorMap matched = map.matched(components.getData(), implied / 4);
    Dense.assertMatrix(
        assetCovariance(components, 0.5), matched.toAssets(components.getData()), 1e-12);
    double[] weights = {0.3, -0.5, 0.1, 0, 2};
    assertArrayEquals(loadings(0.5).preMultiply(weights), matched.loadings(weights), 1e-12);

    double[] logVariances = new double[6];
    Arrays.setAll(logVariances, k -> Math.log(k < 5 ? components.getEntry(k, k) : implied / 4));
    Dense.assertMatrix(
        assetCovariance(components, 0.5),
        map.toAssets(logVariances, Dense.correlation(components).getData()),
        1e-12);
  }

  @Test
  void equalWeightsLoadOnTheMarketAloneDespiteRounding() {
    double[] loadings = map.loadings(new double[] {0.3, 0.1 + 0.2, 0.3, 0.3, 0});
    assertArrayEquals(new double[] {0, loadings[1], 0, 0, 0}, loadings);
    assertEquals(1.2, loadings[1], 1e-12);
  }

  @Test
  void newBetasAverageOneOverTheMembersOrAreIgnored() {
    assertArrayEquals(
        new double[] {0.5, 0.5, 1, 2, 5},
        map.withBetas(new double[] {1, 1, 2, 4, 10}).betas(),
        1e-12);
    assertArrayEquals(BETAS, map.withBetas(new double[] {1, 1, 2, -5, 10}).betas());
  }

  @Test
  void estimatedBetasAreLeastSquaresAndTheNoisiestResidualIsLeftOut() {
    double[][] days = Portfolios.days(200, 4);
    Random random = new Random(2);
    for (double[] day : days) {
      day[2] += 2 * random.nextGaussian();
    }
    FactorMap estimated = Portfolios.estimatedMap(days);
    for (int i = 0; i < 4; i++) {
      SimpleRegression regression = new SimpleRegression();
      for (double[] day : days) {
        regression.addData(StatUtils.mean(day), day[i]);
      }
      assertEquals(regression.getSlope(), estimated.betas()[i], 1e-12);
    }
    assertEquals(2, estimated.market());
  }

  @Test
  void gapsDoNotBiasTheEstimatedBetas() {
    double[][] days = Portfolios.days(20_000, 3);
    for (int t = 0; t < days.length; t += 2) {
      days[t][1] = GAP;
      days[t][2] = GAP;
    }
    double[] withSum = Dense.matrix(Dense.covariance(3)).operate(new double[] {1, 1, 1});
    double[] betas = Matrices.scaled(withSum, 1 / StatUtils.mean(withSum));
    assertArrayEquals(betas, Portfolios.estimatedMap(days).betas(), 0.02);
  }
}
