package latentvol.bayes;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DailyCriteriaTest {
  private static final int DAYS = 6;
  private static final double[] SHARES = {0.1, 0.25, 0.05, 0.2, 0.15, 0.05, 0.2};

  private static float[][] terms(int days, float level) {
    Random random = new Random(1);
    float[][] terms = new float[SHARES.length][days];
    for (float[] draw : terms) {
      for (int t = 0; t < days; t++) {
        draw[t] = level - random.nextFloat();
      }
    }
    return terms;
  }

  private static double mean(float[][] terms, ToDoubleFunction<float[]> ofDraw) {
    return IntStream.range(0, terms.length)
        .mapToDouble(k -> SHARES[k] * ofDraw.applyAsDouble(terms[k]))
        .sum();
  }

  /** One over a draw's likelihood of the days from this one. */
  private static double inverseLikelihood(float[] draw, int from) {
    return Math.exp(-IntStream.range(from, draw.length).mapToDouble(t -> draw[t]).sum());
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void criteriaFollowTheirDefinitionsOnAnyNumberOfThreads(int threads) {
    float[][] terms = terms(DAYS, -1);
    DailyCriteria criteria = DailyCriteria.of(terms, SHARES, threads);
    double logMean = 0;
    double variances = 0;
    for (int t = 0; t < DAYS; t++) {
      int day = t;
      double centre = mean(terms, draw -> draw[day]);
      logMean += Math.log(mean(terms, draw -> Math.exp(draw[day])));
      variances += mean(terms, draw -> Math.pow(draw[day] - centre, 2));
      double ordinate =
          mean(terms, draw -> Math.exp(draw[day]) * inverseLikelihood(draw, day))
              / mean(terms, draw -> inverseLikelihood(draw, day));
      assertEquals(ordinate, criteria.ordinates()[t], 1e-9);
    }
    assertEquals(logMean, criteria.logMeanDensity(), 1e-9);
    assertEquals(variances, criteria.effectiveParameters(), 1e-9);
    assertEquals(-2 * (logMean - variances), criteria.waic(), 1e-9);
  }

  @Test
  void ordinatesMultiplyToTheHarmonicMeanOfALikelihoodThatWouldUnderflow() {
    float[][] terms = terms(100, -20);
    // The likelihood is near exp(-2050), so that factor is taken out by hand.
    double inverse =
        mean(
            terms,
            draw -> Math.exp(-IntStream.range(0, 100).mapToDouble(t -> draw[t] + 20.5).sum()));
    double logProduct =
        Arrays.stream(DailyCriteria.of(terms, SHARES, 1).ordinates()).map(Math::log).sum();
    assertEquals(-2050 - Math.log(inverse), logProduct, 1e-8);
  }
}
