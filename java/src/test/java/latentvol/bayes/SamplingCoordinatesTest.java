package latentvol.bayes;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import latentvol.Dense;
import latentvol.Simulated;
import latentvol.dist.Families;
import latentvol.estimate.JointPrior;
import latentvol.estimate.Prior;
import latentvol.filter.Likelihood;
import latentvol.grid.Depth;
import latentvol.grid.Grid;
import latentvol.model.MeanEquation;
import latentvol.model.ModelSpec;
import latentvol.model.Observations;
import latentvol.model.RealizedMeasure;
import latentvol.model.Series;
import latentvol.model.SvModel;
import latentvol.optim.Matrices;
import latentvol.optim.ParameterSpace;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;

class SamplingCoordinatesTest {
  private static final double[] RETURNS = Simulated.returns(60, 0.9, 0.3);

  /** The mean's three coefficients, then mu, phi, sigma and nu, and a measure's four. */
  private static final double[] VALUES = {0.1, 0.05, -0.1, 0.2, 0.9, 0.3, 8, -0.2, 0.6, -0.05, 0.1};

  private static final int MU = 3;
  private static final int PHI = 4;
  private static final int NU = 6;
  private static final double[] POSITION = {0.3, -1, 0.8, 1.2, 2.5, -1.5, -2, 0.4, 0.6, -0.3, 0.2};

  private final Posterior posterior = posterior();
  private final double[] mode = posterior.space().toWorking(VALUES);
  private final SamplingCoordinates coordinates = coordinates(true);

  /** A model with every parameter that the coordinates treat specially, and a prior on mu. */
  private static Posterior posterior() {
    ModelSpec spec =
        new ModelSpec(
            MeanEquation.of(List.of("beta0", "beta1", "beta2"), List.of()),
            Families.named("t"),
            false,
            List.of(new RealizedMeasure(false)));
    double[][] measure = {Arrays.stream(RETURNS).map(y -> 0.5 + 0.3 * y * y).toArray()};
    Series series = new Series(RETURNS, Map.of(RealizedMeasure.INPUT, measure));
    ParameterSpace space = ParameterSpace.allFree(spec.parameters(series));
    JointPrior.Term level =
        JointPrior.Term.of(MU, space.freeParameter(MU), new Prior(Prior.Kind.NORMAL, 1, 2, 1));
    return new Posterior(
        new Likelihood(Observations.of(spec, series), Grid.AUTOMATIC),
        space,
        new JointPrior(List.of(level)),
        Depth.ORDINARY);
  }

  /** Every working parameter has a standard error of 0.2. */
  private SamplingCoordinates coordinates(boolean keepsTerms) {
    return new SamplingCoordinates(
        posterior, mode, Matrices.diagonal(VALUES.length, 0.04), keepsTerms);
  }

  private static double[] along(int k, double distance) {
    double[] position = new double[VALUES.length];
    position[k] = distance;
    return position;
  }

  private double[] working(double[] position) {
    return coordinates.evaluate(position).working();
  }

  @Test
  void originIsTheMode() {
    assertArrayEquals(mode, working(new double[VALUES.length]), 1e-12);
  }

  @Test
  void densityIsLikelihoodTimesPriorTimesTheJacobianOfDifferences() {
    SamplingCoordinates.Draw draw = coordinates.evaluate(POSITION);
    double[] values = posterior.space().toNatural(draw.working());
    double logLikelihood =
        posterior.likelihood().require(SvModel.of(posterior.spec(), values)).logLikelihood();
    double logPrior = new NormalDistribution(1, 2).logDensity(values[MU]);
    double logJacobian = Dense.logDeterminant(Dense.jacobian(this::working, POSITION));
    assertEquals(logLikelihood, draw.logLikelihood(), 1e-4);
    assertEquals(logPrior + logJacobian, draw.logDensity() - draw.logLikelihood(), 1e-6);
  }

  @Test
  void bendFindsThePositionOfAWorkingDistance() {
    for (double distance : new double[] {-2, 0.01, 3}) {
      assertEquals(
          mode[PHI] + distance, working(along(PHI, coordinates.bend(PHI, distance)))[PHI], 1e-12);
    }
  }

  @Test
  void widerErrorsLeaveTheMeasuresLevelAndThePremiumAsTheyWere() {
    double[] moved = posterior.space().toNatural(working(along(NU, -4)));
    assertTrue(moved[MU] < VALUES[MU] - 0.01);
    assertEquals(VALUES[MU] + VALUES[7], moved[MU] + moved[7], 1e-12);
    assertEquals(VALUES[2] * Math.exp(VALUES[MU]), moved[2] * Math.exp(moved[MU]), 1e-12);
  }

  @Test
  void levelFollowsItsPriorAsPhiNearsOne() {
    double[] position = along(PHI, coordinates.bend(PHI, 11));
    double centre = working(position)[MU];
    position[MU] = 1;
    // The prior's mean is 1. Near the mode a unit of the position is only 0.2 of mu.
    assertEquals(1, posterior.space().freeParameter(MU).toNatural(centre), 0.05);
    assertTrue(working(position)[MU] - centre > 0.8);
  }

  @Test
  void positionBeyondALimitHasNoDensity() {
    double[] position = along(PHI, coordinates.bend(PHI, coordinates.roomAbove(PHI) + 0.01));
    assertEquals(Double.NEGATIVE_INFINITY, coordinates.evaluate(position).logDensity());
  }

  @Test
  void termsThatWereNotKeptAreFoundAgain() {
    SamplingCoordinates forgetful = coordinates(false);
    SamplingCoordinates.Draw draw = forgetful.evaluate(POSITION);
    float[] terms = forgetful.termsOf(draw);
    assertNull(draw.terms());
    assertArrayEquals(coordinates.evaluate(POSITION).terms(), terms);
    assertEquals(
        draw.logLikelihood(),
        IntStream.range(0, terms.length).mapToDouble(t -> terms[t]).sum(),
        1e-4);
  }

  @Test
  void informationIsCarriedOverByTheChainRule() {
    RealMatrix information = Dense.matrix(Dense.covariance(VALUES.length));
    RealMatrix jacobian = Dense.jacobian(this::working, new double[VALUES.length]);
    Dense.assertMatrix(
        jacobian.transpose().multiply(information).multiply(jacobian),
        coordinates.pullBack(information.getData()),
        1e-5);
  }
}
