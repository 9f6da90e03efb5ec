package latentvol.portfolio;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.List;
import latentvol.Dense;
import latentvol.estimate.SearchSettings;
import latentvol.forecast.Distribution;
import latentvol.forecast.FilterState;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PortfolioFitTest {
  private static final int DAYS = 260;

  /** A margin's filter forgets its start to about this, which is what before() relies on. */
  private static final double FORGOTTEN = 1e-5;

  private static Margins margins(String kind) {
    FactorMap map =
        kind.equals("no market")
            ? Portfolios.withoutMarket(3)
            : Portfolios.withMarket(new double[] {0.8, 1, 1.2}, 1);
    return Portfolios.margins(map, kind.equals("moving betas"));
  }

  private static double[][] daysWithGaps() {
    double[][] days = Portfolios.days(DAYS, 3);
    days[6][0] = Double.NaN;
    days[199][1] = Double.NaN;
    Arrays.fill(days[229], Double.NaN);
    return days;
  }

  private static void assertSameForecast(FilterState expected, FilterState actual) {
    Dense.assertMatrix(Dense.matrix(expected.covariance()), actual.covariance(), 10 * FORGOTTEN);
    Dense.assertMatrix(
        Dense.matrix(Portfolios.matrixOf(expected)), Portfolios.matrixOf(actual), 10 * FORGOTTEN);
  }

  /** The state is kept for day 200, so earlier and later days are reached in different ways. */
  @ParameterizedTest
  @CsvSource({"no market, 0", "market, 0", "moving betas, 0", "no market, 40", "moving betas, 40"})
  void filterBeforeAnyDayIsTheOneThatWasSteppedThere(String kind, int firstDay) {
    double[][] days = daysWithGaps();
    PortfolioFit window = Portfolios.fit(margins(kind), Arrays.copyOfRange(days, firstDay, DAYS));
    FilterState ahead = window.start();
    ahead.update(200 - firstDay);
    PortfolioFit fit =
        Portfolios.fit(margins(kind), window.copula(), days, firstDay, 200, ahead.state());

    List<Integer> checked =
        List.of(firstDay, firstDay + 1, firstDay + 7, 199, 200, 201, 229, 230, DAYS - 1);
    FilterState stepped = window.start();
    for (int day = firstDay; day < DAYS; day++) {
      if (checked.contains(day)) {
        assertSameForecast(stepped, fit.before(day));
        assertEquals(stepped.logScore(), fit.before(day).update(), 10 * FORGOTTEN, "day " + day);
      }
      stepped.update();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"no market", "market", "moving betas"})
  void keptStateResumesWithTheSameForecast(String kind) {
    PortfolioFit fit = Portfolios.fit(margins(kind), daysWithGaps());
    FilterState stepped = fit.start();
    stepped.update(50);
    assertSameForecast(stepped, fit.resume(stepped.state(), 50));
  }

  @ParameterizedTest
  @ValueSource(strings = {"no market", "market", "moving betas"})
  void laterDaysDoNotChangeAForecast(String kind) {
    double[][] days = daysWithGaps();
    double[][] calm = Portfolios.fit(margins(kind), days).before(50).covariance();
    days[50] = new double[] {-9, 3, -12};
    Dense.assertMatrix(
        Dense.matrix(calm), Portfolios.fit(margins(kind), days).before(50).covariance(), 0);
  }

  @Test
  void dayIsScoredByItsMarginsAndTheCopulaOfTheirProbabilities() {
    double[][] days = daysWithGaps();
    TDistribution t = new TDistribution(Portfolios.DF);
    FilterState state = Portfolios.fit(margins("no market"), days).start();
    for (double[] day : Arrays.copyOf(days, 10)) {
      int[] known = Dense.known(day);
      double[] variables = new double[known.length];
      double expected = 0;
      for (int k = 0; k < known.length; k++) {
        Distribution margin = state.next(known[k]).distribution();
        variables[k] = t.inverseCumulativeProbability(margin.tail(day[known[k]], true));
        expected += margin.logDensity(day[known[k]]) - t.logDensity(variables[k]);
      }
      RealMatrix correlation = Dense.correlation(Dense.matrix(Portfolios.matrixOf(state)));
      expected += Dense.logT(variables, correlation.getSubMatrix(known, known), Portfolios.DF);
      assertEquals(expected, state.update(), 1e-3);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"no market", "market", "moving betas"})
  void estimateScoresEachDayAsItsFilterDoes(String kind) {
    double[][] days = daysWithGaps();
    PortfolioFit.Estimated estimated =
        PortfolioFit.estimate(
            margins(kind), Portfolios.data(days), true, new SearchSettings(200, 2));
    Copula copula = estimated.copula();
    FilterState stepped = Portfolios.fit(margins(kind), copula, days, 0, 0, new double[0]).start();
    assertArrayEquals(stepped.update(DAYS), estimated.terms(), 1e-8);
    assertArrayEquals(stepped.state(), estimated.state(), 1e-8);
  }
}
