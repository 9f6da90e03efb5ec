package latentvol.scaled;

import java.util.List;
import latentvol.model.SimulatedPath;
import latentvol.optim.Matrices;
import org.apache.commons.math3.random.RandomGenerator;

/** A path of the plain model, times each day's scale. It has an implied volatility of its own. */
final class ScaledPath implements SimulatedPath {
  /**
   * What all the paths from one day share.
   *
   * @param days the events of each step
   * @param sizes each series' usual absolute return in the plain model
   */
  record Ahead(List<DayScales> days, ImpliedModel implied, double[] sizes, int[] firms) {}

  final SimulatedPath plain;
  private final Ahead ahead;
  private int step;

  /** The x of {@link ImpliedModel} before the coming day, and before the last. */
  private double level;

  private double lastLevel;

  /** For each firm, the uniform number that set the sign of its own news. Null until it has any. */
  private double[] chances;

  ScaledPath(SimulatedPath plain, Ahead ahead, double level) {
    this.plain = plain;
    this.ahead = ahead;
    this.level = level;
  }

  private double impliedScale(int series, double x) {
    return x == 0 ? 1 : Math.exp(0.5 * ahead.implied.elasticities()[series] * x);
  }

  private double comingScale(int series) {
    return ahead.days.get(step).factors()[series] * impliedScale(series, level);
  }

  @Override
  public double location(int series) {
    double location = plain.location(series);
    return location == 0 || Double.isNaN(location) ? location : comingScale(series) * location;
  }

  @Override
  public double scale(int series) {
    return comingScale(series) * plain.scale(series);
  }

  @Override
  public double hidden(int series) {
    return plain.hidden(series) + 2 * Math.log(comingScale(series));
  }

  /**
   * Own news that multiplies a scale by k keeps the plain return's sign with a probability of (1 +
   * 1 / k) / 2. That leaves its size as it is, and divides its correlations by k.
   */
  @Override
  public double last(int series) {
    DayScales day = ahead.days.get(step - 1);
    boolean turned =
        chances != null && chances[ahead.firms[series]] > 0.5 + 0.5 / day.own()[series];
    double value = day.factors()[series] * impliedScale(series, lastLevel) * plain.last(series);
    return turned ? -value : value;
  }

  /** Only a model of one series draws a measure. */
  @Override
  public double[] measures() {
    double factor = step == 0 ? 1 : ahead.days.get(step - 1).measures()[0];
    return Matrices.scaled(plain.measures(), factor * Math.pow(impliedScale(0, lastLevel), 2));
  }

  @Override
  public void draw(RandomGenerator random) {
    plain.draw(random);
    double[] own = ahead.days.get(step++).own();
    for (int s = 0; own.length > 1 && s < own.length; s++) {
      if (own[s] > 1) {
        chances = chances == null ? new double[own.length] : chances;
        chances[ahead.firms[s]] = random.nextDouble();
      }
    }
    ImpliedModel implied = ahead.implied;
    lastLevel = level;
    if (implied.shockSd() > 0) {
      level = implied.phi() * level + implied.noiseSd() * random.nextGaussian();
      for (int s = 0; s < own.length; s++) {
        level += implied.loadings()[s] * ImpliedModel.move(plain.last(s), ahead.sizes[s]);
      }
    }
  }
}
