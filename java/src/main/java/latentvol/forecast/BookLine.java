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
   * @param sensitivity for a bond, that of a unit of its value
   */
  static BookLine of(
      String kind, double[] own, double[] currency, double scale, double sensitivity) {
    double[] exchange = Matrices.scaled(currency, 1 / scale);
    SeriesSum converted = SeriesSum.of(Matrices.scaled(Matrices.add(own, 1, currency), 1 / scale));
    return switch (kind) {
      case "weight" -> new Weight(SeriesSum.of(own), SeriesSum.of(new double[1]));
      case "value" -> new Value(converted);
      case "exposure" -> new Exposure(SeriesSum.of(Matrices.scaled(own, 1 / scale)), converted);
      case "sensitivity" -> new Sensitivity(SeriesSum.of(own), SeriesSum.of(exchange));
      case "bond" ->
          new Bond(SeriesSum.of(Matrices.add(exchange, sensitivity, own)), SeriesSum.of(exchange));
      default -> throw new IllegalArgumentException("unknown kind of holding " + kind);
    };
  }

  /** The sum that the profit follows, to first order. */
  SeriesSum slope();

  /**
   * The log return of the price at which a unit is valued. Over a horizon, an amount follows it.
   */
  SeriesSum growth();

  /** The variances and the covariance of the two sums, where only their means are known. */
  record Noise(double slope, double growth, double shared) {
    static final Noise NONE = new Noise(0, 0, 0);

    Noise times(double factor) {
      return new Noise(factor * slope, factor * growth, factor * shared);
    }
  }

  /** The mean profit of a unit, if the two sums are normal with these means and this noise. */
  double profit(double slope, double growth, Noise noise);

  /** The profit of a unit, from each series' returns summed over some periods. */
  default double profit(IntToDoubleFunction returns, int periods) {
    return profit(slope().of(returns, periods), growth().of(returns, periods), Noise.NONE);
  }

  /** The factor by which an amount has grown after those periods. */
  default double factor(IntToDoubleFunction returns, int periods) {
    return priceFactor(growth().of(returns, periods), 0);
  }

  /** The mean factor by which a price grows, from the mean and the variance of its log return. */
  private static double priceFactor(double growth, double variance) {
    return Math.exp(Math.min(LARGEST_GROWTH, growth + 0.5 * variance));
  }

  /** A portfolio weight, which gains its series' return as the model has it. */
  record Weight(SeriesSum slope, SeriesSum growth) implements BookLine {
    @Override
    public double profit(double slope, double growth, Noise noise) {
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
    public double profit(double slope, double growth, Noise noise) {
      return priceFactor(growth, noise.growth) - 1;
    }
  }

  /**
   * A future, or an option to first order. No money is tied up in it, so it is an asset bought with
   * a loan in the asset's own currency: only the profit bears currency risk.
   */
  record Exposure(SeriesSum slope, SeriesSum growth) implements BookLine {
    @Override
    public double profit(double slope, double growth, Noise noise) {
      double currencyNoise = noise.growth - 2 * noise.shared + noise.slope;
      return priceFactor(growth, noise.growth) - priceFactor(growth - slope, currencyNoise);
    }
  }

  /** A sensitivity, which gains the change of its series, paid in a currency with that growth. */
  record Sensitivity(SeriesSum slope, SeriesSum growth) implements BookLine {
    @Override
    public double profit(double slope, double growth, Noise noise) {
      return (slope + noise.shared) * priceFactor(growth, noise.growth);
    }
  }

  /**
   * Money in a bond, whose price follows a yield to first order. Its growth is its currency's, and
   * the rest of its slope is the simple return of its price in that currency.
   */
  record Bond(SeriesSum slope, SeriesSum growth) implements BookLine {
    @Override
    public double profit(double slope, double growth, Noise noise) {
      double own = slope - growth + noise.shared - noise.growth;
      return (1 + own) * priceFactor(growth, noise.growth) - 1;
    }
  }
}
