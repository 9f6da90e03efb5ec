package latentvol.bayes;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import latentvol.Dense;
import latentvol.task.RandomStreams;
import org.apache.commons.math3.distribution.FDistribution;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.correlation.Covariance;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProposalTest {
  private static final double[][] SCATTER = {{2, 0.6}, {0.6, 0.5}};
  private static final double[][] UNIT = {{1, 0}, {0, 1}};

  private static double[] weights(Proposal proposal) {
    return proposal.components().stream().mapToDouble(Proposal.Component::weight).toArray();
  }

  @Test
  void densityIsAMixtureOfTDistributions() {
    Proposal proposal = Proposal.around(SCATTER).with(0.95, new double[] {3, -1}, UNIT);
    double[] x = {1.5, -0.7};
    double density =
        0.05 * Math.exp(Dense.logT(x, Dense.matrix(SCATTER).scalarMultiply(2.5), 3))
            + 0.475 * Math.exp(Dense.logT(x, Dense.matrix(SCATTER), 14))
            + 0.475 * Math.exp(Dense.logT(new double[] {-1.5, 0.3}, Dense.matrix(UNIT), 14));
    assertEquals(Math.log(density), proposal.logDensity(x), 1e-12);
  }

  @Test
  void defensiveComponentsKeepTheirWeightsAndTheOthersShareTheRest() {
    Proposal proposal =
        Proposal.around(SCATTER)
            .withDefensive(0.15, new double[2], UNIT)
            .with(2.4, new double[2], UNIT);
    assertArrayEquals(new double[] {0.05, 0.15, 0.2, 0.6}, weights(proposal), 1e-12);
    double[] shares = {0.04, 0.06, 0.39, 0.41};
    for (int c = 0; c < shares.length; c++) {
      assertSame(proposal.components().get(c), proposal.pick(shares[c]));
    }
    assertSame(proposal.components().get(3), proposal.heaviest());
  }

  /** In d dimensions, a t draw's Mahalanobis distance over d has an F distribution. */
  @ParameterizedTest
  @CsvSource({"0.01, 3, 2.5, 0", "0.99, 14, 1, 4"})
  void drawsFollowTheDensityOfTheirComponent(
      double share, int degrees, double width, double centre) {
    Proposal proposal = Proposal.around(SCATTER).with(0.5, new double[] {4, 4}, SCATTER);
    RealMatrix precision = Dense.inverse(Dense.matrix(SCATTER).scalarMultiply(width));
    RandomGenerator random = new RandomStreams(1).stream(0);
    double[] ratios = new double[20_000];
    for (int i = 0; i < ratios.length; i++) {
      double[] draw = proposal.draw(share, random);
      ratios[i] = Dense.quadratic(precision, new double[] {draw[0] - centre, draw[1] - centre}) / 2;
    }
    for (double level : new double[] {0.1, 0.5, 0.9, 0.99}) {
      double reached =
          new FDistribution(2, degrees)
              .cumulativeProbability(StatUtils.percentile(ratios, 100 * level));
      assertEquals(level, reached, 4 * Math.sqrt(level * (1 - level) / ratios.length));
    }
  }

  @Test
  void fewDrawsMoveAComponentOnlyPartOfTheWay() {
    // Two draws of equal weight stand against an old shape that counts as two draws.
    Proposal adapted =
        Proposal.around(new double[][] {{4}})
            .adapted(List.of(new double[] {1}, new double[] {5}), new double[] {0.5, 0.5});
    assertArrayEquals(new double[] {1.5}, adapted.heaviest().centre(), 1e-12);
    assertEquals((2 * 4 + 0.5 * 0.5 + 3.5 * 3.5) / 4, adapted.heaviest().scatter()[0][0], 1e-12);
  }

  @Test
  void manyDrawsGiveEachComponentItsClustersMomentsAndLeaveTheDefensiveOne() {
    double[][] cluster = Dense.normalRows(SCATTER, 4000, new Random(1));
    List<double[]> positions = new ArrayList<>();
    double[] weights = new double[2 * cluster.length];
    for (double[] draw : cluster) {
      weights[positions.size()] = 0.2 / cluster.length;
      positions.add(new double[] {draw[0] + 1, draw[1]});
      weights[positions.size()] = 0.8 / cluster.length;
      positions.add(new double[] {draw[0] + 99, draw[1]});
    }
    Proposal start = Proposal.around(UNIT).with(0.95, new double[] {100, 0}, UNIT);
    Proposal adapted = start.adapted(positions, weights);
    assertArrayEquals(new double[] {0.05, 0.95 * 0.2, 0.95 * 0.8}, weights(adapted), 1e-9);
    assertSame(start.components().get(0), adapted.components().get(0));
    double mean = StatUtils.mean(Dense.matrix(cluster).getColumn(0));
    for (int c = 1; c <= 2; c++) {
      assertEquals(mean + (c == 1 ? 1 : 99), adapted.components().get(c).centre()[0], 0.002);
      Dense.assertMatrix(
          new Covariance(cluster).getCovarianceMatrix(),
          adapted.components().get(c).scatter(),
          0.003);
    }
  }

  @Test
  void componentThatNoDrawReachesKeepsItsPlaceAndALittleWeight() {
    Proposal start = Proposal.around(UNIT).with(0.95, new double[] {100, 0}, UNIT);
    Proposal.Component far =
        start.adapted(List.of(new double[] {1, 0}), new double[] {1}).components().get(2);
    assertArrayEquals(new double[] {100, 0}, far.centre());
    assertEquals(0.95 * 0.015 / 1.015, far.weight(), 1e-9);
  }
}
