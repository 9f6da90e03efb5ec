package latentvol.forecast;

import java.util.function.IntToDoubleFunction;
import latentvol.optim.Matrices;

/**
 * What a book holds some amount of: one kind of holding, in one series and one currency. The profit
 * of a unit is a function of two sums of returns, its {@link #slope} and its {@link #growth}.
 */
public sealed interface BookLine {
  /**
   * No price rises more than tenfold. Under t errors, a short position would else have no
   * shortfall.
   */
  double LARGEST_GROWTH = Math.log(10);

  /**
   * The book line of a kind that R names. The arrays have a loading for every series, and a
   * constant.
   *
   * @param own the return of its series
   * @param currency the return of its currency, in the book's
   * @param scale that of log returns: 100 for per cent
   */
  static BookLine of(String kind, double[] own, double[] currency, double scale) {
    return switch (kind) {
      case "weight" -> new Weight(SeriesSum.of(own), SeriesSum.of(new double[1]));
      case "value" ->
          new Value(SeriesSum.of(Matrices.scaled(Matrices.add(own, 1, currency), 1 / scale)));
      case "sensitivity" ->
          new Sensitivity(SeriesSum.of(own), SeriesSum.of(Matrices.scaled(currency, 1 / scale)));
      default -> throw new IllegalArgumentException("unknown kind of holding " + kind);
    };
  }

  /** The sum that the profit follows, to first order. */
  SeriesSum slope();

  /**
   * The log return of the price at which a unit is valued. Over a horizon, an amount follows it.
   */
  SeriesSum growth();

  /** The profit of a unit, given the values of those two sums. */
  double profit(double slope, double growth);

  /** The profit of a unit, from each series' returns summed over some periods. */
  default double profit(IntToDoubleFunction returns, int periods) {
    return profit(slope().of(returns, periods), growth().of(returns, periods));
  }

  /** The factor by which an amount has grown after those periods. */
  default double factor(IntToDoubleFunction returns, int periods) {
    return priceFactor(growth().of(returns, periods));
  }

  /** The factor by which a price grows, from its log return. */
  private static double priceFactor(double growth) {
    return Math.exp(Math.min(LARGEST_GROWTH, growth));
  }

  /** A portfolio weight, which gains its series' return as the model has it. */
  record Weight(SeriesSum slope, SeriesSum growth) implements BookLine {
    @Override
    public double profit(double slope, double growth) {
      return slope;
    }
  }

  /** Money in an asset, which gains the simple return of its price in the book's currency. */
  record Value(SeriesSum growth) implements BookLine {
    @Override
    public SeriesSum slope() {
      return growth;
    }

    @Override
    public double profit(double slope, double growth) {
      return priceFactor(growth) - 1;
    }
  }

  /** A sensitivity, which gains the change of its series, paid in a currency with that growth. */
  record Sensitivity(SeriesSum slope, SeriesSum growth) implements BookLine {
    @Override
    public double profit(double slope, double growth) {
      return slope * priceFactor(growth);
    }
  }
}
