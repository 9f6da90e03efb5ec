package latentvol.filter;

import java.util.Arrays;
import latentvol.grid.Depth;
import latentvol.grid.Lattice;
import latentvol.grid.Strip;
import latentvol.grid.Weighting;

/** The rows of a grid whose {@link Weighting} is not the plain density. */
final class WeightedRows implements Rows {
  /** The rows that are kept from day to day hold at most this many weights in all. */
  private static final double MOST_KEPT = 5e5;

  private final double sd;
  private final Depth depth;
  private final Lattice lattice;

  /**
   * A cache of rows, since without leverage a state's row is the same every day. States far apart
   * share a slot.
   */
  private final NormalRow[] rows;

  WeightedRows(double sd, Depth depth, Lattice lattice) {
    this.sd = sd;
    this.depth = depth;
    this.lattice = lattice;
    int states = lattice.max() + 1;
    double length = Math.max(128, Math.min(states, 2 * depth.reach() * sd));
    this.rows = new NormalRow[(int) Math.min(states, Math.ceil(MOST_KEPT / length))];
  }

  private NormalRow row(Strip moves, int position) {
    int state = moves.first + position;
    int slot = state % rows.length;
    if (rows[slot] == null) {
      rows[slot] = new NormalRow(lattice);
    }
    return rows[slot].at(state + moves.values[position], sd, depth);
  }

  @Override
  public double sd() {
    return sd;
  }

  @Override
  public boolean aim(Strip moves, Strip variables) {
    variables.reset(lattice.min(), lattice.max());
    return true;
  }

  @Override
  public void scatter(Strip mass, Strip moves, Strip variables) {
    Arrays.fill(variables.values, 0, variables.size, 0);
    for (int i = 0; i < moves.size; i++) {
      Strip weights = row(moves, i).weights;
      for (int j = 0; j < weights.size; j++) {
        variables.values[weights.first + j] += mass.values[i] * weights.values[j];
      }
    }
  }

  @Override
  public void gather(Strip variables, Strip moves, Strip sums, Strip shocks, Strip squares) {
    for (int i = 0; i < moves.size; i++) {
      NormalRow row = row(moves, i);
      sums.values[i] = dot(row.weights, variables);
      shocks.values[i] = dot(row.shocks, variables);
      squares.values[i] = dot(row.squares, variables);
    }
  }

  private static double dot(Strip row, Strip variables) {
    double sum = 0;
    for (int j = 0; j < row.size; j++) {
      sum += row.values[j] * variables.values[row.first + j];
    }
    return sum;
  }

  @Override
  public double margin(double meanMove, double meanShock) {
    return depth.reach() * sd + 1 - Math.abs(meanShock);
  }
}
