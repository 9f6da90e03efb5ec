package latentvol.optim;

/**
 * Piecewise cubics through rising nodes, with given slopes there. Beyond the ends the curve is
 * straight.
 */
public final class CubicCurve {
  /** The cells reach to a size of 2 to this power. The outermost ones hold all beyond that. */
  private static final int OCTAVES = 5;

  /**
   * Each interval has its origin, four coefficients in powers of the distance from it, and its end.
   */
  private static final int WIDTH = 6;

  /**
   * The intervals, one after another. The first and the last are unbounded: the last ends at NaN,
   * so no comparison finds a point beyond it.
   */
  private final double[] intervals;

  /** The axis is cut into cells, 2 to this power of them for each doubling of 1 + |x|. */
  private final int cellBits;

  /** For each cell, where the first interval that meets it is kept. That spares a search. */
  private final int[] firstInCell;

  public CubicCurve(double[] nodes, double[] values, double[] slopes) {
    this.intervals = new double[WIDTH * (nodes.length + 1)];
    this.cellBits = nodes.length > 64 ? 6 : 4;
    this.firstInCell = new int[2 * (OCTAVES << cellBits) + 1];
    for (int k = 0; k <= nodes.length; k++) {
      int from = Math.max(0, k - 1);
      int at = WIDTH * k;
      intervals[at] = nodes[from];
      intervals[at + 1] = values[from];
      intervals[at + 2] = slopes[from];
      if (k > 0 && k < nodes.length) {
        double width = nodes[k] - nodes[from];
        double chord = (values[k] - values[from]) / width;
        intervals[at + 3] = (3 * chord - 2 * slopes[from] - slopes[k]) / width;
        intervals[at + 4] = (slopes[from] + slopes[k] - 2 * chord) / (width * width);
      }
      intervals[at + 5] = k < nodes.length ? nodes[k] : Double.NaN;
    }
    // Each node in a lower cell ends an interval that cannot meet this one.
    for (double node : nodes) {
      firstInCell[cellOf(node) + 1] += WIDTH;
    }
    for (int cell = 1; cell < firstInCell.length; cell++) {
      firstInCell[cell] += firstInCell[cell - 1];
    }
  }

  /** The curve whose slope at each node is that of the parabola through it and its neighbours. */
  public static CubicCurve through(double[] nodes, double[] values) {
    double[] slopes = new double[nodes.length];
    for (int k = 0; k < nodes.length; k++) {
      int before = Math.max(0, k - 1);
      int after = Math.min(nodes.length - 1, k + 1);
      double left = nodes[k] - nodes[before];
      double right = nodes[after] - nodes[k];
      slopes[k] =
          left * right == 0
              ? (values[after] - values[before]) / (left + right)
              : ((values[k] - values[before]) * right / left
                      + (values[after] - values[k]) * left / right)
                  / (left + right);
    }
    return new CubicCurve(nodes, values, slopes);
  }

  /** A double's leading bits are a rough logarithm, which rises with it. */
  private int cellOf(double x) {
    int half = OCTAVES << cellBits;
    long size = Double.doubleToRawLongBits(1 + Math.abs(x)) - Double.doubleToRawLongBits(1);
    int away = Math.min(half - 1, (int) (size >>> (52 - cellBits)));
    return half + (away ^ (int) (Double.doubleToRawLongBits(x) >> 63));
  }

  public double value(double x) {
    int at = firstInCell[cellOf(x)];
    while (x >= intervals[at + 5]) {
      at += WIDTH;
    }
    double t = x - intervals[at];
    return intervals[at + 1]
        + t * (intervals[at + 2] + t * (intervals[at + 3] + t * intervals[at + 4]));
  }
}
