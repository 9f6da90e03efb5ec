package latentvol.forecast;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.Test;

/** Profits against revaluing by hand. The series are an asset and its currency, in per cent. */
class BookLineTest {
  private static final double[] ASSET = {1, 0, 0};
  private static final double[] CURRENCY = {0, 1, 0};

  /** The price goes from 50 to 55, and the currency from 1.25 to 1.2. */
  private static final double[] RETURNS = {100 * Math.log(55.0 / 50), 100 * Math.log(1.2 / 1.25)};

  @Test
  void weightGainsItsReturnAndNeverGrows() {
    BookLine line = BookLine.of("weight", ASSET, CURRENCY, 100, 0);
    assertEquals(RETURNS[0], line.profit(s -> RETURNS[s], 1));
    assertEquals(1, line.factor(s -> RETURNS[s], 1));
  }

  @Test
  void valueGainsTheChangeOfItsPriceInTheBooksCurrency() {
    BookLine line = BookLine.of("value", ASSET, CURRENCY, 100, 0);
    double factor = (55 * 1.2) / (50 * 1.25);
    assertEquals(factor - 1, line.profit(s -> RETURNS[s], 1), 1e-14);
    assertEquals(factor, line.factor(s -> RETURNS[s], 1), 1e-14);
  }

  @Test
  void sensitivityGainsItsSeriesChangeAtTheNewExchangeRate() {
    BookLine line = BookLine.of("sensitivity", ASSET, CURRENCY, 100, 0);
    assertEquals(RETURNS[0] * 1.2 / 1.25, line.profit(s -> RETURNS[s], 1), 1e-13);
    assertEquals(1.2 / 1.25, line.factor(s -> RETURNS[s], 1), 1e-14);
  }

  @Test
  void futureGainsItsMoveAtTheNewExchangeRate() {
    BookLine line = BookLine.of("exposure", ASSET, CURRENCY, 100, 0);
    assertEquals((55 - 50) * 1.2 / (50 * 1.25), line.profit(s -> RETURNS[s], 1), 1e-14);
  }

  @Test
  void bondGainsItsSensitivityAndTheMoveOfItsCurrency() {
    BookLine line = BookLine.of("bond", ASSET, CURRENCY, 100, -0.02);
    assertEquals((1 - 0.02 * RETURNS[0]) * 1.2 / 1.25 - 1, line.profit(s -> RETURNS[s], 1), 1e-14);
  }

  @Test
  void meanProfitUnderNoiseIsTheIntegralOfTheProfit() {
    double[][] root = {{20, 0}, {-6, 8}};
    double[][] covariance = {{400, -120}, {-120, 100}};
    for (String kind : new String[] {"value", "exposure", "sensitivity", "bond"}) {
      BookLine line = BookLine.of(kind, ASSET, CURRENCY, 100, -0.02);
      double sum = 0;
      for (int i = -32; i <= 32; i++) {
        for (int j = -32; j <= 32; j++) {
          double[] z = {i / 4.0, j / 4.0};
          double weight = Math.exp(-0.5 * (z[0] * z[0] + z[1] * z[1])) / (32 * Math.PI);
          sum += weight * line.profit(s -> RETURNS[s] + root[s][0] * z[0] + root[s][1] * z[1], 1);
        }
      }
      BookLine.Noise noise =
          new BookLine.Noise(
              line.slope().covariance(line.slope(), covariance),
              line.growth().covariance(line.growth(), covariance),
              line.slope().covariance(line.growth(), covariance));
      double mean = line.profit(line.slope().of(RETURNS, 1), line.growth().of(RETURNS, 1), noise);
      assertEquals(sum, mean, 1e-9, kind);
    }
  }

  @Test
  void steadyReturnCompoundsOverThePeriods() {
    BookLine cash = BookLine.of("value", new double[] {0, 0, Math.log(1.01)}, new double[3], 1, 0);
    assertEquals(Math.pow(1.01, 5) - 1, cash.profit(s -> RETURNS[s], 5), 1e-14);
  }

  @Test
  void priceRisesAtMostTenfoldButMayFallToNothing() {
    BookLine line = BookLine.of("value", ASSET, new double[3], 1, 0);
    assertEquals(9, line.profit(s -> 50, 1), 1e-12);
    assertEquals(-1, line.profit(s -> -50, 1), 1e-12);
  }

  @Test
  void unknownKindIsRefusedByName() {
    Exception refusal =
        assertThrows(
            IllegalArgumentException.class, () -> BookLine.of("option", ASSET, CURRENCY, 1, 0));
    assertTrue(refusal.getMessage().contains("option"));
  }
}
