package latentvol.grid;

/**
 * A value for each state: a factor times the size of the cubic through four rows of a table. Where
 * a density falls steeply to nothing the cubic can undershoot, hence the size.
 */
public final class Blend {
  double[][] rows = new double[0][];
  int firstRow;
  int start;
  double w0;
  double w1;
  double w2;
  double w3;
  double sign;

  /** The rows stand at -1, 0, 1 and 2, and are read from {@code position} on. */
  void aim(double[][] table, int row, int position, double t, double factor) {
    rows = table;
    firstRow = row;
    start = position;
    sign = Math.copySign(1, factor);
    // Lagrange's weights.
    double sixth = Math.abs(factor) * (1.0 / 6);
    w0 = -t * (t - 1) * (t - 2) * sixth;
    w1 = 3 * (t + 1) * (t - 1) * (t - 2) * sixth;
    w2 = -3 * (t + 1) * t * (t - 2) * sixth;
    w3 = (t + 1) * t * (t - 1) * sixth;
  }
}
