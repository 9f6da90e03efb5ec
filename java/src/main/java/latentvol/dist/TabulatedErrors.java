package latentvol.dist;

/**
 * An error distribution with its tables, each built on first use. That needs no lock: threads that
 * race only build a table twice.
 */
public final class TabulatedErrors {
  /** Tables this much finer than a search's are exact to about 1e-11. */
  public static final int PRECISE = 2;

  private final ErrorDistribution exact;
  private final int extraBits;
  private CubicTable logDensity;
  private CubicTable normalScore;
  private CubicTable logUpperMean;

  public TabulatedErrors(ErrorDistribution exact, int extraBits) {
    this.exact = exact;
    this.extraBits = extraBits;
  }

  public ErrorDistribution exact() {
    return exact;
  }

  public CubicTable logDensity() {
    if (logDensity == null) {
      logDensity = new CubicTable(exact, Curve.LOG_DENSITY, extraBits);
    }
    return logDensity;
  }

  /**
   * The table of {@link Curve#LOG_UPPER_MEAN}, which holds only for an error with a mean of zero.
   */
  public CubicTable logUpperMean() {
    if (logUpperMean == null) {
      logUpperMean = new CubicTable(exact, Curve.LOG_UPPER_MEAN, extraBits);
    }
    return logUpperMean;
  }

  public CubicTable normalScore() {
    if (normalScore == null) {
      normalScore = new CubicTable(exact, Curve.NORMAL_SCORE, extraBits);
    }
    return normalScore;
  }
}
