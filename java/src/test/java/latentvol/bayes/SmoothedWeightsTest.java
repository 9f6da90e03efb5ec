package latentvol.bayes;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import latentvol.optim.Matrices;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SmoothedWeightsTest {
  /** The logarithms of Pareto weights with this shape, times a constant. */
  private static double[] pareto(int count, double shape, double logConstant) {
    return Arrays.stream(Uniforms.first(count))
        .map(u -> logConstant - shape * Math.log(u))
        .toArray();
  }

  /** The references are from psis() of the R package loo 2.5.1, with r_eff = 1. */
  @ParameterizedTest
  @CsvSource({
    "100, 0.3, 0.342667405734, 0.026826976548, 89.725853441, 0.351605804417",
    "100, 0.9, 0.619498996537, 0.133008634551, 28.7006257412, 1.36504370811",
    "1000, 0.3, 0.392233074867, 0.00884181208198, 799.968950199, 0.368186701002",
    "1000, 0.9, 0.925014716618, 0.175214748738, 24.9327467003, 1.85328414184"
  })
  void smoothingIsThatOfLooAtAnyLevelOfTheWeights(
      int count,
      double shape,
      double paretoK,
      double largest,
      double effectiveSize,
      double logMean) {
    for (double level : new double[] {0, -5000}) {
      SmoothedWeights smoothed = SmoothedWeights.of(pareto(count, shape, level));
      assertEquals(paretoK, smoothed.paretoK(), 1e-8);
      assertEquals(largest, StatUtils.max(smoothed.weights()), 1e-8);
      assertEquals(effectiveSize, smoothed.effectiveSize(), 1e-6);
      assertEquals(level + logMean, smoothed.logMean(), 1e-8);
    }
  }

  @Test
  void fewDrawsNeedALighterTailToBeReliable() {
    assertTrue(new SmoothedWeights(new double[100], 0.49, 0).areReliable());
    assertFalse(new SmoothedWeights(new double[100], 0.51, 0).areReliable());
    assertTrue(new SmoothedWeights(new double[10_000], 0.69, 0).areReliable());
    assertFalse(new SmoothedWeights(new double[10_000], 0.71, 0).areReliable());
  }

  @Test
  void oneDrawWithAllTheWeightIsNotReliable() {
    double[] logWeights = new double[100];
    Arrays.fill(logWeights, 1, 100, Double.NEGATIVE_INFINITY);
    SmoothedWeights smoothed = SmoothedWeights.of(logWeights);
    assertFalse(smoothed.areReliable());
    assertEquals(1, smoothed.weights()[0]);
    assertEquals(Math.log(0.01), smoothed.logMean(), 1e-12);
  }

  @Test
  void equalWeightsSummariseAsIndependentDrawsDo() {
    double[] values = Uniforms.first(256);
    double[] weights = new double[256];
    Arrays.fill(weights, 1.0 / 256);
    Summary summary = new SmoothedWeights(weights, 0, 0).summarise(values);
    assertEquals(StatUtils.mean(values), summary.mean(), 1e-12);
    assertEquals(Math.sqrt(StatUtils.populationVariance(values) / 256), summary.meanError(), 1e-12);
    assertEquals(256, summary.bulkSize(), 1e-9);
    assertEquals(256, summary.tailSize(), 1e-9);
  }

  @Test
  void errorOfAWeightedMeanIsItsSpreadOverRepeatedSamples() {
    Random random = new Random(1);
    double[] means = new double[1000];
    double[] variances = new double[means.length];
    for (int k = 0; k < means.length; k++) {
      // The weights turn standard normal draws into those of a normal with a mean of 0.5.
      double[] draws = IntStream.range(0, 400).mapToDouble(i -> random.nextGaussian()).toArray();
      Summary summary = SmoothedWeights.of(Matrices.scaled(draws, 0.5)).summarise(draws);
      means[k] = summary.mean();
      variances[k] = summary.meanError() * summary.meanError();
    }
    assertEquals(0.5, StatUtils.mean(means), 0.01);
    assertEquals(1, Math.sqrt(StatUtils.mean(variances) / StatUtils.variance(means)), 0.07);
  }
}
