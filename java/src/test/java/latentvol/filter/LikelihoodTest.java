package latentvol.filter;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import jdk.incubator.vector.DoubleVector;
import latentvol.dist.ErrorFamily;
import latentvol.dist.Families;
import latentvol.dist.SplineFamily;
import latentvol.grid.Depth;
import latentvol.grid.Grid;
import latentvol.grid.Kernel;
import latentvol.grid.Weighting;
import latentvol.model.MeanEquation;
import latentvol.model.ModelSpec;
import latentvol.model.Observations;
import latentvol.model.Part;
import latentvol.model.RealizedMeasure;
import latentvol.model.RoundedReturns;
import latentvol.model.Seasons;
import latentvol.model.Series;
import latentvol.model.Simulator;
import latentvol.model.SlowComponent;
import latentvol.model.SvModel;
import latentvol.model.VolatilityRegressors;
import latentvol.task.RandomStreams;
import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.util.MathArrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LikelihoodTest {
  private static SvModel model(String family, double phi, double sigma, boolean leverage) {
    return model(Families.named(family), phi, sigma, leverage);
  }

  private static SvModel model(ErrorFamily family, double phi, double sigma, boolean leverage) {
    ModelSpec spec =
        new ModelSpec(new MeanEquation(true, 1, true, List.of("x")), family, leverage, List.of());
    double[] values =
        Arrays.copyOf(new double[] {0.1, -0.05, -0.06, 0.3, 0.4, phi, sigma}, spec.size());
    double[] shape = spec.family().typicalShape();
    for (int i = 0; i < shape.length; i++) {
      values[spec.shapeIndex() + i] = 0.7 * shape[i];
    }
    if (leverage) {
      values[spec.rhoIndex()] = -0.6;
    }
    return SvModel.of(spec, values);
  }

  private static Observations simulate(SvModel model, int length) {
    RandomGenerator random = new RandomStreams(7).stream(length);
    double[][] regressors = new double[1][length];
    Arrays.setAll(regressors[0], t -> random.nextGaussian());
    Series days = new Series(new double[length], Map.of(MeanEquation.INPUT, regressors));
    Arrays.fill(days.returns(), 20, 24, Double.NaN);
    return Observations.of(
        model.spec(), new Simulator(model, Observations.of(model.spec(), days)).replicate(random));
  }

  private static void assertScoreMatchesDifferences(
      Likelihood likelihood, SvModel model, double tolerance) {
    double[] score = likelihood.evaluate(model, Depth.WIDE, true).score();
    for (int i = 0; i < score.length; i++) {
      if (model.isRandomWalk() && i == model.spec().phiIndex()) {
        continue;
      }
      double[] up = model.values().clone();
      double[] down = model.values().clone();
      up[i] += 1e-6;
      down[i] -= 1e-6;
      double rise =
          likelihood.evaluate(SvModel.of(model.spec(), up), Depth.WIDE, false).logLikelihood()
              - likelihood
                  .evaluate(SvModel.of(model.spec(), down), Depth.WIDE, false)
                  .logLikelihood();
      assertEquals(rise / 2e-6, score[i], tolerance * (1 + Math.abs(score[i])), "parameter " + i);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "0.97, 0.2, false",
    "0.85, 0.5, false",
    "0.3, 0.6, false",
    "-0.6, 0.4, false",
    "0.96, 0.2, true",
    "0.1, 0.5, true"
  })
  void scoreAgreesWithDifferencesForEveryFamily(double phi, double sigma, boolean leverage) {
    for (String family : Families.names()) {
      SvModel model = model(family, phi, sigma, leverage);
      Observations data = simulate(model, 200);
      // A kink in the density makes the value itself ripple as the automatic lattice moves.
      Grid grid = family.equals("skew_t") ? Grid.AUTOMATIC.refined(5) : Grid.AUTOMATIC;
      assertScoreMatchesDifferences(new Likelihood(data, grid), model, 1e-4);
      assertScoreMatchesDifferences(
          new Likelihood(data, Grid.of(14, -1, 2, Weighting.DENSITY)), model, 1e-4);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "0.97, 0.2, false",
    "-0.4, 0.1, false",
    "0.96, 0.2, true",
    "1, 0.1, false",
    "1, 0.1, true"
  })
  void scoreAgreesWithDifferencesForEveryWeightingAndForRandomWalks(
      double phi, double sigma, boolean leverage) {
    SvModel model = model("t", phi, sigma, leverage);
    Observations data = simulate(model, 200);
    assertScoreMatchesDifferences(new Likelihood(data, Grid.AUTOMATIC), model, 1e-4);
    for (Weighting weighting : Weighting.values()) {
      for (int intervals : new int[] {6, 40}) {
        assertScoreMatchesDifferences(
            new Likelihood(data, Grid.of(intervals, -1, 2, weighting)), model, 1e-4);
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"0.97, false", "0.4, false", "0.96, true"})
  void scoreOfSplineWeightsAgreesWithDifferences(double phi, boolean leverage) {
    SvModel model =
        model(
            new SplineFamily(
                SplineFamily.knots(5, 0.1, 8), new SplineFamily.Smoothing(300, 2, 1, true, 0.35)),
            phi,
            0.25,
            leverage);
    assertScoreMatchesDifferences(
        new Likelihood(simulate(model, 200), Grid.AUTOMATIC.refined(5)), model, 2e-4);
  }

  @ParameterizedTest
  @CsvSource({
    "0.97, false, false",
    "0.4, false, false",
    "0.95, true, false",
    "0.8, false, true",
    "0.8, true, true"
  })
  void scoreOfEveryPartAgreesWithDifferences(double phi, boolean leverage, boolean two) {
    List<Part> parts =
        new ArrayList<>(
            List.of(
                new RealizedMeasure(two),
                new VolatilityRegressors(List.of("v")),
                new Seasons(List.of("a", "b", "c")),
                new RoundedReturns()));
    double[] own = {-0.3, 0.45, -0.1, 0.2, 0.5, 0.3, -0.4, 0.1};
    if (two) {
      parts.add(new SlowComponent(leverage));
      own =
          Arrays.copyOf(
              new double[] {-0.3, 0.45, -0.1, 0.2, 0.8, 0.5, 0.3, -0.4, 0.1, 0.98, 0.1, -0.3},
              leverage ? 12 : 11);
    }
    RandomGenerator random = new RandomStreams(2).stream(0);
    Map<String, IntToDoubleFunction> columns =
        Map.of(
            MeanEquation.INPUT,
            t -> Math.sin(t),
            VolatilityRegressors.INPUT,
            t -> Math.cos(0.3 * t),
            Seasons.INPUT,
            t -> 1 + t % 3,
            RealizedMeasure.INPUT,
            t -> t % 7 == 0 ? Double.NaN : 1,
            RoundedReturns.INPUT,
            t -> 0.6 + 0.002 * t);
    Series days = new Series(new double[150], new HashMap<>());
    columns.forEach(
        (name, value) ->
            days.inputs()
                .put(name, new double[][] {IntStream.range(0, 150).mapToDouble(value).toArray()}));
    Arrays.fill(days.returns(), 20, 24, Double.NaN);
    for (String family : Families.names()) {
      SvModel plain = model(family, phi, 0.25, leverage);
      ModelSpec spec = new ModelSpec(plain.spec().mean(), plain.spec().family(), leverage, parts);
      SvModel model = SvModel.of(spec, MathArrays.concatenate(plain.values(), own));
      Observations data =
          Observations.of(
              spec, new Simulator(model, Observations.of(spec, days)).replicate(random));
      assertTrue(Arrays.stream(data.response()).filter(y -> y == 0).count() > 10);
      assertScoreMatchesDifferences(new Likelihood(data, Grid.AUTOMATIC.refined(5)), model, 2e-4);
      if (!two) {
        assertScoreMatchesDifferences(
            new Likelihood(data, Grid.of(30, -2, 3, Weighting.DENSITY)), model, 2e-4);
      }
    }
  }

  private static SvModel withSlowComponent(SvModel one) {
    return SvModel.of(
        new ModelSpec(
            one.spec().mean(), one.spec().family(), true, List.of(new SlowComponent(true))),
        MathArrays.concatenate(one.values(), new double[] {0.99, 0.08, -0.4}));
  }

  @Test
  void scoreOfTwoComponentsAgreesWithDifferencesThroughACrash() {
    for (String family : Families.names()) {
      SvModel model = withSlowComponent(model(family, 0.85, 0.25, true));
      Observations data = simulate(model, 200);
      data.response()[100] = -25;
      assertScoreMatchesDifferences(new Likelihood(data, Grid.AUTOMATIC.refined(5)), model, 2e-4);
    }
  }

  @Test
  void checkpointsLeaveTheScoreOfTwoComponentsUnchanged() {
    SvModel model = withSlowComponent(model("t", 0.85, 0.25, true));
    Likelihood likelihood = new Likelihood(simulate(model, 60_000), Grid.AUTOMATIC);
    assertArrayEquals(
        Halves.at(likelihood, model, 30_000, Halves.EXACT)
            .evaluate(model, Depth.WIDE, Depth.WIDE, 1)
            .score(),
        likelihood.evaluate(model, Depth.WIDE, true).score(),
        1e-4);
  }

  @Test
  void checkpointsLeaveValueAndScoreUnchanged() {
    SvModel model = model("t", 0.97, 0.2, false);
    Likelihood likelihood = new Likelihood(simulate(model, 45_000), Grid.AUTOMATIC);
    double forwardOnly = Arrays.stream(likelihood.pointwise(model, Depth.WIDE)).sum();
    assertEquals(forwardOnly, likelihood.evaluate(model, Depth.WIDE, false).logLikelihood(), 1e-7);
    assertScoreMatchesDifferences(likelihood, model, 5e-3);
  }

  @ParameterizedTest
  @CsvSource({
    "0.97, 0.2, true, false",
    "0.99, 0.1, false, false",
    "0.85, 1.5, false, false",
    "0.3, 0.5, true, false",
    "0.97, 0.2, true, true",
    "0.99, 0.1, false, true",
    "0.75, 0.3, false, true"
  })
  void bothKernelsGiveTheSameBits(double phi, double sigma, boolean inMean, boolean leverage) {
    ModelSpec spec =
        new ModelSpec(
            new MeanEquation(false, 0, inMean, List.of("x")),
            Families.named("t"),
            leverage,
            List.of());
    SvModel model =
        SvModel.of(
            spec,
            Arrays.copyOfRange(
                new double[] {-0.05, 0.3, 0.4, phi, sigma, 8, -0.7},
                inMean ? 0 : 1,
                leverage ? 7 : 6));

    for (Grid grid :
        List.of(Grid.AUTOMATIC, Grid.AUTOMATIC.rough(), Grid.of(5, 0.2, 0.6, Weighting.DENSITY))) {
      Likelihood likelihood = new Likelihood(simulate(model, 300), grid);
      Kernel.choose(false);
      Evaluation plain = likelihood.evaluate(model, grid.leastDepth(), true);
      double[] terms = likelihood.pointwise(model, Depth.WIDER);
      double[] shallow = likelihood.pointwise(model, grid.leastDepth());
      assertEquals(DoubleVector.SPECIES_PREFERRED.length() >= 4, Kernel.choose(true));
      assertArrayEquals(plain.score(), likelihood.evaluate(model, grid.leastDepth(), true).score());
      assertArrayEquals(terms, likelihood.pointwise(model, Depth.WIDER));
      assertArrayEquals(shallow, likelihood.pointwise(model, grid.leastDepth()));
      Kernel.choose(false);
    }
  }

  /** At the greatest depth every row is made on its own, and without any table on the log scale. */
  @ParameterizedTest
  @CsvSource({"t, false, 0.97", "t, true, 0.99", "normal, false, 0.9", "slash, false, 0.7"})
  void shortCutsAgreeWithRowsMadeOneByOne(String family, boolean inMean, double phi) {
    ModelSpec spec =
        new ModelSpec(
            new MeanEquation(true, 1, inMean, List.of("x")),
            Families.named(family),
            true,
            List.of());
    double[] all = model(family, phi, 0.15, true).values();
    SvModel model =
        SvModel.of(
            spec,
            IntStream.range(0, all.length)
                .filter(i -> inMean || i != 2)
                .mapToDouble(i -> all[i])
                .toArray());
    Likelihood likelihood = new Likelihood(simulate(model, 400), Grid.AUTOMATIC);
    Evaluation slow = likelihood.evaluate(model, Depth.DEEPEST, true);
    Evaluation quick = likelihood.evaluate(model, Depth.WIDE, true);
    assertEquals(slow.logLikelihood(), quick.logLikelihood(), 1e-8);
    assertArrayEquals(slow.score(), quick.score(), 1e-6);
    Evaluation rough = likelihood.on(Grid.AUTOMATIC.rough()).evaluate(model, Depth.WIDE, true);
    assertEquals(slow.logLikelihood(), rough.logLikelihood(), 3e-3);
    for (int i = 0; i < spec.size(); i++) {
      assertEquals(
          slow.score()[i],
          rough.score()[i],
          0.2 + 0.01 * Math.abs(slow.score()[i]),
          "parameter " + i);
    }
  }

  /** The shocks are about 0.8, 1.1 and 1.5 steps wide, which takes one blur, two and three. */
  @ParameterizedTest
  @CsvSource({"0.2, -0.3", "0.15, -0.6", "0.6, -0.5", "0.68, -0.2"})
  void splineRowsFollowTheExactOnes(double sigma, double rho) {
    double[] values = model("t", 0.95, sigma, true).values();
    values[values.length - 1] = rho;
    SvModel model = SvModel.of(model("t", 0.95, sigma, true).spec(), values);
    Grid rough = Grid.AUTOMATIC.rough();
    assertTrue(SplineRows.suits(model.shockSd() / model.lattice(rough).step()));
    Likelihood likelihood = new Likelihood(simulate(model, 400), Grid.AUTOMATIC);
    Evaluation exact = likelihood.evaluate(model, Depth.DEEPEST, true);
    Evaluation quick = likelihood.on(rough).evaluate(model, Depth.ROUGH, Depth.ROUGH, true);
    assertEquals(exact.logLikelihood(), quick.logLikelihood(), 0.01);
    for (int i = 0; i < values.length; i++) {
      double slope = exact.score()[i];
      assertEquals(slope, quick.score()[i], 0.2 + 0.01 * Math.abs(slope), "parameter " + i);
    }
  }

  @ParameterizedTest
  @CsvSource({"0.9, false", "0.97, true", "0.9999, false"})
  void reportedValueIsThatOfOnePassOnAnyThreads(double phi, boolean leverage) {
    SvModel model = model("t", phi, 0.05 + 2 * (1 - phi), leverage);
    Likelihood likelihood = new Likelihood(simulate(model, 2500), Grid.AUTOMATIC);
    Evaluation whole = likelihood.on(Grid.AUTOMATIC.refined(1.15)).forward(model, Depth.ORDINARY);
    Evaluation shared = likelihood.exact(model, 2);
    assertEquals(whole.logLikelihood(), shared.logLikelihood(), 1e-9);
    assertEquals(whole.next().total().quantile(0.1), shared.next().total().quantile(0.1), 1e-9);
    assertEquals(shared.logLikelihood(), likelihood.exact(model, 1).logLikelihood());
  }

  @ParameterizedTest
  @CsvSource({"normal, 0.97, 0.15", "t, 0.999, 0.02", "skew_t, 0.9, 0.08", "slash, 0.99, 0.2"})
  void fusedPassGivesEachDaysTermAcrossGapsZerosAndLeaps(String family, double phi, double sigma) {
    ModelSpec spec =
        new ModelSpec(
            new MeanEquation(false, 0, false, List.of("x")),
            Families.named(family),
            false,
            List.of());
    SvModel model =
        SvModel.of(
            spec,
            MathArrays.concatenate(new double[] {0, -3, phi, sigma}, spec.family().typicalShape()));
    Series series = simulate(model, 2000).series();
    series.returns()[100] = 0;
    series.returns()[200] = 1e-9;
    series.returns()[300] = 1.2;
    Observations data = Observations.of(spec, series);
    Grid rough = Grid.AUTOMATIC.rough();
    assertNotNull(FusedPass.of((GridFilter) Filter.of(model, data, rough, Depth.ROUGH)));
    assertArrayEquals(
        new Likelihood(data, Grid.AUTOMATIC).pointwise(model, Depth.DEEPEST),
        new Likelihood(data, rough).pointwise(model, Depth.ROUGH),
        1e-3);
  }

  @Test
  void crashMakesTheFilterGoDeeper() {
    SvModel model = model("normal", 0.98, 0.05, false);
    Observations calm = simulate(model, 300);
    calm.series().returns()[200] = -50;
    Likelihood likelihood =
        new Likelihood(Observations.of(model.spec(), calm.series()), Grid.AUTOMATIC);
    double deepest = Arrays.stream(likelihood.pointwise(model, Depth.DEEPEST)).sum();
    assertTrue(Arrays.stream(likelihood.pointwise(model, Depth.ORDINARY)).sum() < deepest - 1);
    assertEquals(deepest, likelihood.evaluate(model, Depth.ORDINARY, false).logLikelihood(), 1e-5);
  }

  @Test
  void quantilesOfDiscretisedNormalAreTheNormals() {
    StateDistribution state = StateDistribution.normal(1.5, 0.4);
    assertEquals(1.5 - 1.959964 * 0.4, state.quantile(0.025), 1e-3);
    assertEquals(1.5 + 1.281552 * 0.4, state.quantile(0.9), 1e-3);
    assertEquals(Math.exp(1.5 + 0.08), state.expMoment(1), 1e-9);
  }
}
