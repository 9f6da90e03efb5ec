package latentvol.scaled;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import latentvol.scaled.EventBelief.Role;
import org.apache.commons.math3.distribution.TDistribution;
import org.junit.jupiter.api.Test;

/** The scales against Bayes' rule by brute force, and against simulated data. */
class ScalerTest {
  private static final int DAYS = 6000;

  /** One series whose scale has an elasticity of 0.4, and is tripled on every 50th day. */
  private static KnownData simulated() {
    Random random = new Random(1);
    double[] returns = new double[DAYS];
    double[] roles = new double[DAYS];
    double[] implied = new double[DAYS];
    double level = 0;
    for (int t = 0; t < DAYS; t++) {
      double shock = random.nextGaussian();
      roles[t] = t % 50 == 49 ? 1 : 0;
      returns[t] = (1 + 2 * roles[t]) * Math.exp(0.2 * level) * shock;
      level = 0.95 * level - 0.12 * shock + 0.16 * random.nextGaussian();
      implied[t] = 5 + level;
    }
    return new KnownData(
        new double[][] {returns},
        new double[1][0],
        List.of(new KnownData.Events(0, true, roles)),
        implied,
        new int[1]);
  }

  @Test
  void chanceOfTheHourFollowsBayesRule() {
    EventBelief prior = EventBelief.prior(true);
    TDistribution errors = new TDistribution(5);
    DoubleUnaryOperator moved =
        size -> {
          double sum = 0;
          for (int i = 0; i < prior.onTheDay().length; i++) {
            double k = Math.exp(0.1 * i);
            sum += 2 * prior.onTheDay()[i] * errors.density(0.949 * size / k) / k;
          }
          return sum;
        };
    double early = moved.applyAsDouble(1.5) * errors.density(0.949 * 4);
    double late = errors.density(0.949 * 1.5) * moved.applyAsDouble(4);
    EventBelief after = prior.seeing(Role.ANNOUNCED, 1.5).seeing(Role.DAY_AFTER, 4);
    assertEquals(late / (early + late), after.chance(Role.DAY_AFTER), 1e-12);
  }

  @Test
  void estimatesRecoverTheTruth() {
    KnownData data = simulated();
    ImpliedModel model = ImpliedModel.estimate(data, 0, DAYS, 1);
    assertEquals(0.95, model.phi(), 0.01);
    assertEquals(0.2, model.shockSd(), 0.01);
    assertEquals(0.16, model.noiseSd(), 0.01);
    assertEquals(-0.12 * Math.sqrt(2 / Math.PI), model.loadings()[0], 0.01);
    assertEquals(0.4, model.elasticities()[0], 0.08);
    Scaler scaler = Scaler.start(data, model);
    scaler.run(DAYS);
    assertEquals(3, scaler.eventSizes()[0], 0.4);
  }

  @Test
  void storedStateGivesTheSameLaterScales() {
    KnownData data = simulated();
    ImpliedModel model = ImpliedModel.estimate(data, 0, DAYS, 1);
    Scaler first = Scaler.start(data, model);
    first.run(100);
    double[] resumed = Scaler.resume(data, model, first.state(), 100).run(300).scales()[0];
    double[] whole = Scaler.start(data, model).run(300).scales()[0];
    assertArrayEquals(Arrays.copyOfRange(whole, 100, 300), Arrays.copyOfRange(resumed, 100, 300));
  }

  @Test
  void scaleOfLaterStepsIsTheRootMeanSquareOverTheAutoregression() {
    ImpliedModel model = new ImpliedModel(4, 0.9, 0.3, 0.3, new double[] {0.8}, new double[1]);
    KnownData data = simulated();
    Scaler scaler = Scaler.start(data, model);
    scaler.run(10);
    Random random = new Random(2);
    double squares = 0;
    for (int path = 0; path < 200_000; path++) {
      double level = data.implied()[9] - 4;
      for (int step = 0; step < 5; step++) {
        level = 0.9 * level + 0.3 * random.nextGaussian();
      }
      squares += Math.exp(0.8 * level) / 200_000;
    }
    for (int step = 0; step < 5; step++) {
      scaler.skip();
    }
    assertEquals(Math.sqrt(squares), scaler.scale(0), 0.003);
  }
}
