package latentvol.filter;

import latentvol.grid.Kernel;
import latentvol.grid.Strip;

/**
 * Rough rows that need no exponential. A cubic B-spline shares each state's mass among the four
 * states around its mean, which adds a variance of 1/3 wherever that mean lies. Short filters, the
 * same for all states, add the rest. A row then has the normal's first three moments, and nearly
 * its fourth. Its tails end at about four standard deviations.
 */
final class SplineRows implements Rows {
  private static final double SPLINE_VARIANCE = 1.0 / 3;
  private static final double SPLINE_FOURTH_CUMULANT = -1.0 / 30;

  /** Five positive taps form a bell only if their variance, in steps, lies in this range. */
  private static final double LEAST_VARIANCE = 0.2;

  private static final double MOST_VARIANCE = 0.7;
  private static final int MOST_BLURS = 3;

  private final Kernel kernel = Kernel.current();
  private final double sd;
  private final int blurs;
  private final double[] taps;

  /** The taps' derivatives by their variance. */
  private final double[] tapSlopes;

  private final Strip blurred = new Strip();
  private final Strip other = new Strip();
  private final Strip byVariance = new Strip();

  /** The position among the next day's states where the first state's spline starts, unmoved. */
  private double origin;

  /** Whether these rows can represent a shock with this standard deviation, in steps. */
  static boolean suits(double sd) {
    double rest = sd * sd - SPLINE_VARIANCE;
    return rest > LEAST_VARIANCE && rest < MOST_BLURS * MOST_VARIANCE;
  }

  SplineRows(double sd) {
    this.sd = sd;
    this.blurs = (int) Math.ceil((sd * sd - SPLINE_VARIANCE) / MOST_VARIANCE);
    double variance = (sd * sd - SPLINE_VARIANCE) / blurs;
    double outer = (3 * variance * variance - SPLINE_FOURTH_CUMULANT / blurs - variance) / 24;
    this.taps = taps(1, variance, Math.max(0, outer));
    this.tapSlopes = taps(0, 1, (6 * variance - 1) / 24);
  }

  private static double[] taps(double sum, double variance, double outer) {
    double inner = 0.5 * variance - 4 * outer;
    return new double[] {sum - 2 * (inner + outer), inner, outer};
  }

  @Override
  public double sd() {
    return sd;
  }

  @Override
  public boolean aim(Strip moves, Strip variables) {
    double[] values = moves.values;
    double lowest = values[0];
    double highest = values[moves.size - 1] + (moves.size - 1);
    double state = 0;
    for (int i = 0; i < moves.size; i++) {
      double mean = state++ + values[i];
      lowest = mean >= lowest ? lowest : mean;
      highest = mean <= highest ? highest : mean;
    }
    if (!(lowest > -Strip.MAX_STATES
        && highest < Strip.MAX_STATES
        && highest - lowest < 4 * moves.size + 64)) {
      return false;
    }
    int first = (int) Math.floor(lowest - 1e-6) - 1;
    origin = -1 - first;
    variables.reset(
        moves.first + first - 2 * blurs,
        moves.first + (int) Math.floor(highest + 1e-6) + 2 + 2 * blurs);
    return true;
  }

  @Override
  public void scatter(Strip mass, Strip moves, Strip variables) {
    int margin = 2 * blurs;
    Strip from = blurred.reset(variables.first - margin, variables.last() + margin);
    kernel.clear(from.values, 0, from.size);
    share(mass.values, moves.values, moves.size, origin + 2 * margin, from.values);
    kernel.blur(blurAllButOnce(from).values, taps, variables.values, variables.size);
  }

  /** Applies all but the last of the blurs. Each drops two states at either end. */
  private Strip blurAllButOnce(Strip in) {
    Strip from = in;
    for (int k = 1; k < blurs; k++) {
      other.reset(from.first + 2, from.last() - 2);
      kernel.blur(from.values, taps, other.values, other.size);
      from = other;
    }
    return from;
  }

  private static void share(double[] mass, double[] moves, int count, double origin, double[] out) {
    double state = origin;
    for (int i = 0; i < count; i++) {
      double position = state++ + moves[i];
      int at = (int) position;
      double t = position - at;
      double u = 1 - t;
      double tt = mass[i] * t * t;
      double uu = mass[i] * u * u;
      double centre = mass[i] * (2.0 / 3);
      out[at] += uu * u * (1.0 / 6);
      out[at + 1] += centre + tt * (0.5 * t - 1);
      out[at + 2] += centre + uu * (0.5 * u - 1);
      out[at + 3] += tt * t * (1.0 / 6);
    }
  }

  @Override
  public void gather(Strip variables, Strip moves, Strip sums, Strip shocks, Strip squares) {
    Strip from = blurAllButOnce(variables);
    blurred.reset(from.first + 2, from.last() - 2);
    byVariance.reset(blurred.first, blurred.last());
    kernel.blur(from.values, taps, blurred.values, blurred.size);
    kernel.blur(from.values, tapSlopes, byVariance.values, blurred.size);
    interpolate(moves.values, moves.size, sums.values, shocks.values, squares.values);
  }

  /** A normal's first two moments follow from its derivatives by its mean and its variance. */
  private void interpolate(
      double[] moves, int count, double[] sums, double[] shocks, double[] squares) {
    double[] f = blurred.values;
    double[] g = byVariance.values;
    double variance = sd * sd;
    double state = origin;
    for (int i = 0; i < count; i++) {
      double position = state++ + moves[i];
      int at = (int) position;
      double t = position - at;
      double u = 1 - t;
      double tt = t * t;
      double uu = u * u;
      double w0 = uu * u * (1.0 / 6);
      double w3 = tt * t * (1.0 / 6);
      double w1 = 3 * w3 - tt + 2.0 / 3;
      double w2 = 3 * w0 - uu + 2.0 / 3;
      double f0 = f[at];
      double f1 = f[at + 1];
      double f2 = f[at + 2];
      double f3 = f[at + 3];
      double sum = (w0 * f0 + w1 * f1) + (w2 * f2 + w3 * f3);
      double wider = (w0 * g[at] + w1 * g[at + 1]) + (w2 * g[at + 2] + w3 * g[at + 3]);
      sums[i] = sum;
      shocks[i] = 0.5 * variance * (uu * (f1 - f0) + (2 - uu - tt) * (f2 - f1) + tt * (f3 - f2));
      squares[i] = variance * (sum + 2 * variance * wider);
    }
  }

  @Override
  public double margin(double meanMove, double meanShock) {
    return 5.8 * sd - Math.abs(meanShock);
  }
}
