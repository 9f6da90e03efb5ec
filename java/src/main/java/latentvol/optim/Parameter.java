package latentvol.optim;

/**
 * A named parameter and its map to a working scale, on which it is unbounded and of order one. The
 * map is the logit if the range has two ends, the logarithm if it has one, and {@code (value -
 * shift) / unit} if it has none.
 *
 * @param lower the open range's lower end
 * @param upper the open range's upper end
 * @param searchLower the lowest value that a search tries
 * @param searchUpper the highest value that a search tries
 * @param balanced whether it is one of those that add up to zero
 */
public record Parameter(
    String name,
    double lower,
    double upper,
    double shift,
    double unit,
    double searchLower,
    double searchUpper,
    DefaultPrior prior,
    boolean balanced) {
  private static final double INF = Double.POSITIVE_INFINITY;
  private static final DefaultPrior DIFFUSE = new DefaultPrior(0, 10);

  /** A normal distribution on the working scale. */
  public record DefaultPrior(double mean, double sd) {}

  public static Parameter real(String name, double shift, double unit) {
    return new Parameter(name, -INF, INF, shift, unit, -INF, INF, DIFFUSE, false);
  }

  public static Parameter above(String name, double lower, double searchLower, double searchUpper) {
    return new Parameter(name, lower, INF, 0, 1, searchLower, searchUpper, DIFFUSE, false);
  }

  /** A parameter of which only the open range is known. */
  public static Parameter within(double lower, double upper) {
    return new Parameter("", lower, upper, 0, 1, lower, upper, DIFFUSE, false);
  }

  public static Parameter positive(String name) {
    return above(name, 0, 0, INF);
  }

  public static Parameter probability(String name) {
    return new Parameter(name, 0, 1, 0, 1, 0, 1, DIFFUSE, false);
  }

  /** A parameter between -1 and 1, which a search keeps {@code margin} away from both. */
  public static Parameter correlation(String name, double margin) {
    return new Parameter(name, -1, 1, 0, 1, margin - 1, 1 - margin, DIFFUSE, false);
  }

  /** This parameter with other limits for a search. */
  public Parameter searched(double lowest, double highest) {
    return new Parameter(name, lower, upper, shift, unit, lowest, highest, prior, balanced);
  }

  /** This parameter with another lowest value for a search. */
  public Parameter searchedFrom(double lowest) {
    return searched(lowest, searchUpper);
  }

  public Parameter withPrior(double mean, double sd) {
    return new Parameter(
        name,
        lower,
        upper,
        shift,
        unit,
        searchLower,
        searchUpper,
        new DefaultPrior(mean, sd),
        balanced);
  }

  public Parameter asBalanced() {
    return new Parameter(name, lower, upper, shift, unit, searchLower, searchUpper, prior, true);
  }

  public Parameter named(String other) {
    return new Parameter(
        other, lower, upper, shift, unit, searchLower, searchUpper, prior, balanced);
  }

  public double toWorking(double value) {
    if (upper < INF) {
      return Math.log((value - lower) / (upper - value));
    }
    return lower > -INF ? Math.log(value - lower) : (value - shift) / unit;
  }

  public double toNatural(double working) {
    if (upper < INF) {
      return lower + (upper - lower) / (1 + Math.exp(-working));
    }
    return lower > -INF ? lower + Math.exp(working) : shift + unit * working;
  }

  /** The derivative of the natural value by the working one, at a natural value. */
  public double jacobian(double value) {
    if (upper < INF) {
      return (value - lower) * (upper - value) / (upper - lower);
    }
    return lower > -INF ? value - lower : unit;
  }
}
