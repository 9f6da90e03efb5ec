package latentvol.optim;

/** Limits on each coordinate of a search. */
public record Box(double[] lower, double[] upper) {
  /** A value sent to the natural scale and back can miss its limit by this much. */
  private static final double ROUNDING = 1e-8;

  public double[] project(double[] point) {
    double[] inside = new double[point.length];
    for (int i = 0; i < point.length; i++) {
      inside[i] = Math.min(upper[i], Math.max(lower[i], point[i]));
    }
    return inside;
  }

  /** Whether coordinate {@code i} lies at one of its limits. */
  public boolean touches(double[] point, int i) {
    return point[i] <= lower[i] + ROUNDING || point[i] >= upper[i] - ROUNDING;
  }

  /** Whether a move in {@code direction} would take coordinate {@code i} out of the box. */
  boolean blocks(double[] point, int i, double direction) {
    return direction > 0 ? point[i] >= upper[i] - ROUNDING : point[i] <= lower[i] + ROUNDING;
  }

  /** The coordinates that lie at no limit. */
  public int[] interior(double[] point) {
    Indices chosen = new Indices(point.length);
    for (int i = 0; i < point.length; i++) {
      chosen.addIf(!touches(point, i), i);
    }
    return chosen.toArray();
  }

  /** Whether no coordinate lies at a limit. */
  public boolean surrounds(double[] point) {
    return interior(point).length == point.length;
  }
}
