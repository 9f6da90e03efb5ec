package latentvol.model;

import latentvol.grid.LogScaleTable;
import latentvol.grid.Strip;

/** The density of the return: that of its error, over the volatility. */
final class ReturnDensity implements Measurement {
  private final ReturnEquation returns;

  /** The fast table, or null unless the grid is rough and the mean has no variance term. */
  final LogScaleTable table;

  ReturnDensity(ReturnEquation returns) {
    this.returns = returns;
    this.table =
        returns.allowsLogScale()
            ? new LogScaleTable(
                returns.errors.logDensity(),
                returns.errors.exact().layout().symmetric(),
                returns.lattice,
                returns.model.mu())
            : null;
  }

  @Override
  public boolean covers(int day) {
    return returns.isObserved(day);
  }

  @Override
  public double logDensities(int day, Strip out) {
    returns.evaluate(returns.errors.logDensity(), day, 0, out);
    int at = returns.logScale.locate(out.first, out.size);
    returns.kernel.combine(1, out.values, 0, -1, returns.logScale.values, at, out.values, out.size);
    return -returns.logUnit(day);
  }

  /** Fills {@code out} with densities from the fast table. False if that does not cover the day. */
  boolean quickDensities(int day, Strip out) {
    if (table == null) {
      return false;
    }
    double scaled = returns.scaled(day);
    return table.fill(scaled, 1 / Math.abs(scaled), out);
  }

  @Override
  public Derivatives derivatives(Gradient gradient) {
    CurveScore curve = new CurveScore(returns, returns.errors.logDensity(), gradient);
    return new Derivatives() {
      @Override
      public void add(int day, Strip smoothed, int from, int to) {
        curve.add(day, 0, 1, smoothed, from, to);
        gradient.byLevel[day] -= 0.5;
        gradient.byStretch -= 0.5 * gradient.meanIndex;
      }

      @Override
      public void finish() {
        curve.finish();
      }
    };
  }
}
