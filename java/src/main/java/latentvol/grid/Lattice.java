package latentvol.grid;

/**
 * The states of one model: state {@code i} is the log-variance {@code origin + i * step}.
 *
 * @param bounded whether the ends are the user's choice, so that mass lost there is no error
 * @param rough whether five digits of the emission will do
 */
public record Lattice(
    double origin,
    double step,
    int min,
    int max,
    boolean bounded,
    boolean rough,
    Weighting weighting) {
  public double logVariance(double index) {
    return origin + index * step;
  }

  /** This lattice moved by a fraction of its step. */
  public Lattice shifted(double fraction) {
    return new Lattice(logVariance(fraction), step, min, max, bounded, rough, weighting);
  }

  public double index(double logVariance) {
    return (logVariance - origin) / step;
  }

  /** The state nearest to a fractional index. */
  public int clamp(double index) {
    return (int) Math.max(min, Math.min(max, Math.rint(index)));
  }

  /** Whether a strip that ends at this state was pruned, and did not meet the user's grid's end. */
  public boolean isCut(int index) {
    return !bounded || (index > min && index < max);
  }
}
