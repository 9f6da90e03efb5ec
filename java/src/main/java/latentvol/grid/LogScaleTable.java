package latentvol.grid;

import latentvol.dist.CubicTable;
import latentvol.dist.Curve;

/**
 * A curve of the error, to about five digits, for a model without the variance in its mean.
 *
 * <p>The logarithm u of the error's size then falls by a constant from state to state. So a table
 * in u whose spacing divides that constant is interpolated with the same four weights at every
 * state, and needs no look-up for each.
 */
public final class LogScaleTable {
  /** Table entries for each step of the lattice. */
  private static final int PHASES = 8;

  private static final double HIGHEST = 4.5;
  private static final double LOWEST = -9;

  /** Beyond this many steps, building the table would cost more than it saves. */
  private static final int MAX_STEPS = 1500;

  private final Kernel kernel = Kernel.current();
  private final double[] lagrange = new double[4];
  private final CubicTable curve;
  private final boolean symmetric;
  private final double spacing;
  private final double perSpacing;
  private final int steps;

  /** Row p is at u = HIGHEST - (k PHASES + p - 1) spacing; one set of rows for each sign. */
  private final double[][][] rows = new double[2][][];

  public static boolean suits(Lattice lattice) {
    return 2 * (HIGHEST - LOWEST) / lattice.step() < MAX_STEPS;
  }

  /**
   * Of a log-density it holds the density times the error's size, and of a normal score just that.
   */
  public LogScaleTable(CubicTable curve, boolean symmetric, Lattice lattice) {
    this.curve = curve;
    this.symmetric = symmetric;
    this.spacing = 0.5 * lattice.step() / PHASES;
    this.perSpacing = 1 / spacing;
    this.steps = (int) (2 * (HIGHEST - LOWEST) / lattice.step());
  }

  private double[][] tabulate(double sign) {
    double[][] table = new double[PHASES + 3][steps + Kernel.SLACK];
    double[] sizes = new double[steps + Kernel.SLACK];
    double ratio = Math.exp(-PHASES * spacing);
    for (int phase = 0; phase < table.length; phase++) {
      double[] row = table[phase];
      double size = Math.exp(HIGHEST - (phase - 1) * spacing);
      for (int k = 0; k < steps; k++) {
        sizes[k] = size;
        row[k] = sign * size;
        size *= ratio;
      }
      curve.replace(row, steps);
      if (curve.curve() == Curve.LOG_DENSITY) {
        kernel.exp(row, steps);
        kernel.multiply(row, 0, sizes, 0, row, 0, steps);
      }
    }
    return table;
  }

  /**
   * Fills a window with a factor times the size of the curve, unless the table does not reach.
   *
   * @param firstError the error at the first state
   */
  public boolean fill(double firstError, double factor, Window out) {
    double position = (HIGHEST - FastLog.log(Math.abs(firstError))) * perSpacing;
    if (!(position >= 0 && position < (steps - out.size) * (double) PHASES)) {
      return false;
    }
    int side = symmetric || firstError > 0 ? 0 : 1;
    if (rows[side] == null) {
      rows[side] = tabulate(1 - 2 * side);
    }
    int entry = (int) position;
    double t = position - entry;
    // Six times Lagrange's weights for the entries at -1, 0, 1 and 2.
    lagrange[0] = -t * (t - 1) * (t - 2);
    lagrange[1] = 3 * (t + 1) * (t - 1) * (t - 2);
    lagrange[2] = -3 * (t + 1) * t * (t - 2);
    lagrange[3] = (t + 1) * t * (t - 1);
    // Where a density falls steeply to nothing the cubic can undershoot, so its size is taken.
    kernel.blend(
        rows[side],
        entry % PHASES,
        entry / PHASES,
        lagrange,
        factor * (1.0 / 6),
        out.values,
        out.size);
    return true;
  }
}
