package latentvol.forecast;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import latentvol.Dense;
import latentvol.task.RandomStreams;
import org.junit.jupiter.api.Test;

/** The series are two assets and a currency, as plain log returns. Each book starts on day 10. */
class BookTest {
  private static final double GAP = Double.NaN;
  private static final double[] HOME = new double[4];
  private static final double[] FIRST = {1, 0, 0, 0};
  private static final double[] SECOND = {0, 1, 0, 0};
  private static final double[] FOREIGN = {0, 0, 1, 0};
  private static final List<BookLine> MONEY =
      List.of(
          BookLine.of("value", FIRST, HOME, 1, 0),
          BookLine.of("value", SECOND, FOREIGN, 1, 0),
          BookLine.of("sensitivity", FIRST, FOREIGN, 1, 0));
  private static final double[] RETURNS = {Math.log(1.1), Math.log(0.8), Math.log(1.05)};

  /** The second series is closed on the second day. */
  private static final TradingDays HOLIDAY =
      new TradingDays(new double[][] {{1, 1}, {1, 0}, {1, 1}});

  private static Book book(List<BookLine> lines, TradingDays calendar, double[]... amounts) {
    return new Book(lines, 3, amounts, 10, calendar, false, 100, new RandomStreams(1));
  }

  @Test
  void profitRevaluesThatDaysAmounts() {
    Book book = book(MONEY, TradingDays.ALL, new double[] {1, 1, 1}, new double[] {200, -50, 30});
    double expected = 200 * 0.1 - 50 * (0.8 * 1.05 - 1) + 30 * RETURNS[0] * 1.05;
    assertEquals(expected, book.value(s -> RETURNS[s], 0, 11), 1e-12);
    assertEquals(expected, book.profit(RETURNS, 11), 1e-12);
  }

  @Test
  void slopesAreTheDifferencesOfTheProfit() {
    Book book = book(MONEY, HOLIDAY, new double[] {200, -50, 30});
    for (int day : new int[] {10, 11}) {
      double[] differences =
          Dense.jacobian(moves -> new double[] {book.profit(moves, day)}, new double[3]).getRow(0);
      assertArrayEquals(differences, book.slopes(day), 1e-6);
    }
  }

  @Test
  void closedSeriesBearsNoRisk() {
    Book book = book(MONEY, HOLIDAY, new double[] {0, 100, 0});
    assertEquals(100 * 0.05, book.profit(RETURNS, 11), 1e-12);
    assertArrayEquals(new double[] {0, 0, 100}, book.exposures(11));
  }

  @Test
  void missingReturnKeepsItsPriceUnlessNothingHeldHasOne() {
    Book book = book(MONEY, TradingDays.ALL, new double[] {0, 100, 0}, new double[3]);
    assertEquals(100 * 0.05, book.value(s -> s == 1 ? GAP : RETURNS[s], 0, 10), 1e-12);
    assertEquals(GAP, book.value(s -> s == 0 ? RETURNS[s] : GAP, 0, 10));
    assertEquals(0, book.value(s -> GAP, 0, 11));
  }

  @Test
  void hedgeRemovesTheRiskOfWeightsButNotOfMoney() {
    // The amounts cancel only up to rounding.
    double[] amounts = {0.1 + 0.2, -0.3};
    BookLine weight = BookLine.of("weight", FIRST, HOME, 1, 0);
    Book weights = book(List.of(weight, weight), TradingDays.ALL, amounts);
    Book money = book(List.of(MONEY.get(0), MONEY.get(2)), TradingDays.ALL, amounts);
    assertFalse(weights.isAtRisk(10));
    assertArrayEquals(new double[3], money.slopes(10));
    assertTrue(money.isAtRisk(10));
  }

  @Test
  void horizonKeepsItsFirstAmountsAndAccruesCashForEachStep() {
    List<BookLine> lines =
        List.of(
            BookLine.of("weight", FIRST, HOME, 1, 0),
            BookLine.of("weight", new double[] {0, 0, 0, 0.01}, HOME, 1, 0));
    Book book =
        book(
            lines,
            TradingDays.ALL,
            new double[] {1, 0},
            new double[] {0.6, 0.4},
            new double[] {0, 1});
    // Step 2 is the third day of the horizon.
    assertEquals(0.6 * 2 + 0.4 * 0.03, book.from(11, TradingDays.ALL).value(s -> 2, 0, 2), 1e-14);
  }
}
