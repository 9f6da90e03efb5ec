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
    BookLine line = BookLine.of("weight", ASSET, CURRENCY, 100);
    assertEquals(RETURNS[0], line.profit(s -> RETURNS[s], 1));
    assertEquals(1, line.factor(s -> RETURNS[s], 1));
  }

  @Test
  void valueGainsTheChangeOfItsPriceInTheBooksCurrency() {
    BookLine line = BookLine.of("value", ASSET, CURRENCY, 100);
    double factor = (55 * 1.2) / (50 * 1.25);
    assertEquals(factor - 1, line.profit(s -> RETURNS[s], 1), 1e-14);
    assertEquals(factor, line.factor(s -> RETURNS[s], 1), 1e-14);
  }

  @Test
  void sensitivityGainsItsSeriesChangeAtTheNewExchangeRate() {
    BookLine line = BookLine.of("sensitivity", ASSET, CURRENCY, 100);
    assertEquals(RETURNS[0] * 1.2 / 1.25, line.profit(s -> RETURNS[s], 1), 1e-13);
    assertEquals(1.2 / 1.25, line.factor(s -> RETURNS[s], 1), 1e-14);
  }

  @Test
  void steadyReturnCompoundsOverThePeriods() {
    BookLine cash = BookLine.of("value", new double[] {0, 0, Math.log(1.01)}, new double[3], 1);
    assertEquals(Math.pow(1.01, 5) - 1, cash.profit(s -> RETURNS[s], 5), 1e-14);
  }

  @Test
  void priceRisesAtMostTenfoldButMayFallToNothing() {
    BookLine line = BookLine.of("value", ASSET, new double[3], 1);
    assertEquals(9, line.profit(s -> 50, 1), 1e-12);
    assertEquals(-1, line.profit(s -> -50, 1), 1e-12);
  }

  @Test
  void unknownKindIsRefusedByName() {
    Exception refusal =
        assertThrows(
            IllegalArgumentException.class, () -> BookLine.of("option", ASSET, CURRENCY, 1));
    assertTrue(refusal.getMessage().contains("option"));
  }
}
