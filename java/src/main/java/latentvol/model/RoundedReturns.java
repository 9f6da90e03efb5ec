package latentvol.model;

import java.util.List;
import java.util.Optional;
import latentvol.dist.LogSpace;
import latentvol.dist.Normal;
import latentvol.grid.Strip;
import latentvol.optim.Parameter;

/**
 * Prices that move in ticks. Each return stands for the interval of half a tick to either side, and
 * weighs that interval's probability over the tick.
 */
public record RoundedReturns() implements Part {
  public static final String INPUT = "tick";

  /** Below this, a difference of probabilities may have underflowed. */
  private static final double SMALLEST = 1e-290;

  /**
   * A tick below this share of the return changes its density by about the square of that, which is
   * less than a difference of two probabilities would lose to rounding.
   */
  private static final double NEGLIGIBLE_TICK = 1e-5;

  @Override
  public List<Parameter> parameters(Series series) {
    return List.of();
  }

  @Override
  public double reported(Series series, int day, double value) {
    double tick = series.column(INPUT, 0)[day];
    // Adding zero turns a negative zero into a plain one.
    return tick * Math.rint(value / tick) + 0.0;
  }

  @Override
  public Optional<Measurement> measurement(ReturnEquation returns, int at) {
    return Optional.of(new Interval(returns));
  }

  /** The logarithm of the standard normal probability between two points. */
  private static double logProbability(double lower, double upper) {
    if (lower + upper > 0) {
      return logProbability(-upper, -lower);
    }
    double probability = Normal.cdf(upper) - Normal.cdf(lower);
    if (probability > SMALLEST) {
      return Math.log(probability);
    }
    double whole = Normal.logCdf(upper);
    return whole + LogSpace.complement(Math.min(0, Normal.logCdf(lower) - whole));
  }

  private static final class Interval implements Measurement {
    private final ReturnEquation returns;
    private final double[] ticks;

    // The normal scores of the interval's ends.
    private final Strip lower = new Strip();
    private final Strip upper = new Strip();

    Interval(ReturnEquation returns) {
      this.returns = returns;
      this.ticks = returns.data.series().column(INPUT, 0);
    }

    @Override
    public boolean covers(int day) {
      return ticks[day] > NEGLIGIBLE_TICK * Math.abs(returns.data.response()[day]);
    }

    @Override
    public boolean replacesReturn() {
      return true;
    }

    private void findEnds(int day, Strip states) {
      returns.evaluate(
          returns.errors.normalScore(),
          day,
          -0.5 * ticks[day],
          lower.reset(states.first, states.last()));
      returns.evaluate(
          returns.errors.normalScore(),
          day,
          0.5 * ticks[day],
          upper.reset(states.first, states.last()));
    }

    /** The tick is divided by the day's unit, so that the weights stay near one in any units. */
    @Override
    public double logDensities(int day, Strip out) {
      findEnds(day, out);
      double logWidth = Math.log(ticks[day]) - returns.logUnit(day);
      for (int j = 0; j < out.size; j++) {
        out.values[j] = logProbability(lower.values[j], upper.values[j]) - logWidth;
      }
      return -returns.logUnit(day);
    }

    @Override
    public Derivatives derivatives(Gradient gradient) {
      CurveScore ends = new CurveScore(returns, returns.errors.normalScore(), gradient);
      return new Derivatives() {
        @Override
        public void add(int day, Strip smoothed, int from, int to) {
          findEnds(day, smoothed);
          for (int j = from; j <= to; j++) {
            double whole = logProbability(lower.values[j], upper.values[j]);
            double weight = smoothed.values[j];
            lower.values[j] =
                weight != 0
                    ? -weight * Math.exp(Normal.STANDARD.logDensity(lower.values[j]) - whole)
                    : 0;
            upper.values[j] =
                weight != 0
                    ? weight * Math.exp(Normal.STANDARD.logDensity(upper.values[j]) - whole)
                    : 0;
          }
          ends.add(day, -0.5 * ticks[day], 1, lower, from, to);
          ends.add(day, 0.5 * ticks[day], 1, upper, from, to);
        }

        @Override
        public void finish() {
          ends.finish();
        }
      };
    }
  }
}
