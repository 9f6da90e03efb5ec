package latentvol.forecast;

import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.analysis.solvers.BrentSolver;

/**
 * The distribution of a monotone function of a variable. The function is held constant beyond
 * {@code lowest} and {@code highest}.
 *
 * @param sign one if the function rises, and minus one if it falls
 * @param width about the variable's standard deviation
 */
record Transformed(
    Distribution base,
    DoubleUnaryOperator function,
    int sign,
    double width,
    double lowest,
    double highest)
    implements Distribution {

  /** Nodes lie at the sinh of multiples of this, in widths. The last is 10,000 widths away. */
  private static final double STEP = 0.2;

  private static final int NODES = 50;

  /** The function may turn back where the variable's tail is smaller than this. */
  private static final double NEGLIGIBLE = 1e-6;

  /**
   * A t with three degrees of freedom has that tail so many widths away, so it need not be asked.
   */
  private static final double SURELY_NEGLIGIBLE = 90;

  /** Empty if the function is not monotone where the variable has any probability to speak of. */
  static Optional<Transformed> of(Distribution base, DoubleUnaryOperator function) {
    double centre = base.roughQuantile(0);
    double width = 0.5 * (base.roughQuantile(1) - base.roughQuantile(-1));
    int sign =
        function.applyAsDouble(centre + width) > function.applyAsDouble(centre - width) ? 1 : -1;
    double[] ends = {centre, centre};
    for (int side = 0; side < 2; side++) {
      int direction = 2 * side - 1;
      double value = function.applyAsDouble(centre);
      for (int k = 1; k <= NODES; k++) {
        double x = centre + direction * width * Math.sinh(STEP * k);
        double next = function.applyAsDouble(x);
        double rise = sign * direction * (next - value);
        boolean near = Math.abs(ends[side] - centre) < SURELY_NEGLIGIBLE * width;
        if (rise < 0 && near && base.tail(ends[side], side == 0) > NEGLIGIBLE) {
          return Optional.empty();
        }
        if (!(rise > 0)) {
          break;
        }
        ends[side] = x;
        value = next;
      }
    }
    return ends[0] < centre && ends[1] > centre
        ? Optional.of(new Transformed(base, function, sign, width, ends[0], ends[1]))
        : Optional.empty();
  }

  private double at(double x) {
    return function.applyAsDouble(Math.max(lowest, Math.min(highest, x)));
  }

  private boolean isBelow(double y, double x) {
    return sign * (y - at(x)) < 0;
  }

  /** The variable at which the function is y, or the nearer end. */
  private double inverse(double y) {
    if (isBelow(y, lowest) || !isBelow(y, highest)) {
      return isBelow(y, lowest) ? lowest : highest;
    }
    return new BrentSolver(1e-14, 1e-12 * width, 0).solve(500, x -> at(x) - y, lowest, highest);
  }

  private double steepness(double x) {
    double step = 1e-4 * width;
    return Math.abs(at(x + step) - at(x - step)) / (2 * step);
  }

  /** The side of the variable that gives the function's lower tail, or its upper one. */
  private boolean side(boolean lower) {
    return lower == (sign > 0);
  }

  @Override
  public double logDensity(double y) {
    double x = inverse(y);
    return x == lowest || x == highest
        ? Double.NEGATIVE_INFINITY
        : base.logDensity(x) - Math.log(steepness(x));
  }

  @Override
  public double tail(double y, boolean lower) {
    double x = inverse(y);
    if (x == lowest || x == highest) {
      return (x == highest) == side(lower) ? 1 : 0;
    }
    return base.tail(x, side(lower));
  }

  @Override
  public double normalScore(double y) {
    return sign * base.normalScore(inverse(y));
  }

  @Override
  public double roughQuantile(double score) {
    return at(base.roughQuantile(sign * score));
  }

  @Override
  public double quantile(double probability, boolean lower) {
    return at(base.quantile(probability, side(lower)));
  }

  /**
   * The function is taken as straight between nodes, so this is a sum of the variable's own mean
   * excesses.
   */
  @Override
  public double meanExcess(double y, boolean lower) {
    double start = inverse(y);
    int direction = side(lower) ? -1 : 1;
    double x = start;
    double excess = base.meanExcess(x, side(lower));
    double sum = 0;
    for (int k = 1; k <= NODES && x >= lowest && x <= highest; k++) {
      double next = start + direction * width * Math.sinh(STEP * k);
      double beyond = base.meanExcess(next, side(lower));
      double slope = Math.abs((at(next) - at(x)) / (next - x));
      sum += slope * (excess - beyond);
      if (slope * beyond < NEGLIGIBLE * sum) {
        break;
      }
      x = next;
      excess = beyond;
    }
    return sum;
  }

  @Override
  public Sampled sampled(double y, boolean lower) {
    double x = inverse(y);
    Sampled own = base.sampled(x, side(lower));
    return new Sampled(
        tail(y, lower),
        own.density() / steepness(x),
        meanExcess(y, lower),
        own.tailError(),
        steepness(x) * own.meanExcessError());
  }
}
