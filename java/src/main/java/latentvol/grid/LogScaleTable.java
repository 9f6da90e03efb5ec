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
  /** Table entries for each step of the lattice. More are more accurate, and slower to build. */
  private static final int PHASES = 8;

  /** The table spans errors from exp(-9) to exp(4.5), or 1e-4 to 90. Others take the slow path. */
  private static final double HIGHEST = 4.5;

  private static final double LOWEST = -9;

  /** Beyond this many steps, building the table would cost more than it saves. */
  private static final int MAX_STEPS = 1500;

  /** Positions and state indices below this cannot overflow an int when they are combined. */
  private static final int FAR = 1 << 26;

  /** The interpolation that {@link #aim} last set up. */
  public final Blend blend = new Blend();

  private final Kernel kernel = Kernel.current();
  private final CubicTable curve;
  private final boolean symmetric;
  private final double spacing;
  private final double perSpacing;
  private final int steps;

  /** The position of state zero, if the error is one at mu. */
  private final double origin;

  /** Row p is at u = HIGHEST - (k PHASES + p - 1) spacing; one set of rows for each sign. */
  private final double[][][] rows = new double[2][][];

  public static boolean suits(Lattice lattice) {
    return 2 * (HIGHEST - LOWEST) / lattice.step() < MAX_STEPS;
  }

  /** Tabulates a normal score as it is, and a log-density as the density times |error|. */
  public LogScaleTable(CubicTable curve, boolean symmetric, Lattice lattice, double mu) {
    this.curve = curve;
    this.symmetric = symmetric;
    this.spacing = 0.5 * lattice.step() / PHASES;
    this.perSpacing = 1 / spacing;
    this.origin = HIGHEST * perSpacing - PHASES * lattice.index(mu);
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
   * Sets up {@link #blend} to give {@code factor} times the absolute tabulated value at each state
   * of a strip. False if some state's error lies beyond the table.
   *
   * @param error the error at mu. The weights follow from it alone, so they need not wait for the
   *     strip.
   */
  public boolean aim(double error, double factor, Strip states) {
    double position = origin - FastLog.log(Math.abs(error)) * perSpacing;
    double whole = Math.floor(position);
    int entry = (int) whole + PHASES * states.first;
    if (!(Math.abs(position) < FAR && Math.abs(states.first) < FAR)
        || entry < 0
        || entry >= (steps - states.size) * PHASES) {
      return false;
    }
    int side = symmetric || error > 0 ? 0 : 1;
    if (rows[side] == null) {
      rows[side] = tabulate(1 - 2 * side);
    }
    blend.aim(rows[side], entry % PHASES, entry / PHASES, position - whole, factor);
    return true;
  }

  /** As {@link #aim}, and fills the strip. */
  public boolean fill(double error, double factor, Strip out) {
    if (!aim(error, factor, out)) {
      return false;
    }
    kernel.blend(blend, out.values, out.size);
    return true;
  }
}
