package latentvol.filter;

import latentvol.grid.Depth;
import latentvol.grid.Diagonals;
import latentvol.grid.Kernel;
import latentvol.grid.Strip;

/** Rows that share their taps, so that the kernel can work across the states. */
final class DiagonalRows implements Rows {
  private final double sd;
  private final Diagonals diagonals;
  private final Kernel kernel = Kernel.current();

  DiagonalRows(double sd, Depth depth) {
    this.sd = sd;
    this.diagonals = new Diagonals(sd, depth.reach() * sd - 0.25);
  }

  @Override
  public double sd() {
    return sd;
  }

  @Override
  public boolean aim(Strip moves, Strip variables) {
    if (!diagonals.aim(moves)) {
      return false;
    }
    variables.reset(
        moves.first + diagonals.shift(), moves.last() + diagonals.shift() + diagonals.taps() - 1);
    return true;
  }

  @Override
  public void scatter(Strip mass, Strip moves, Strip variables) {
    kernel.scatter(diagonals, mass.values, variables.values);
  }

  @Override
  public void gather(Strip variables, Strip moves, Strip sums, Strip shocks, Strip squares) {
    kernel.gather(
        diagonals, variables.values, moves.values, sums.values, shocks.values, squares.values);
  }

  @Override
  public double margin(double meanMove, double meanShock) {
    return Math.min(
        meanMove - diagonals.shift() + 1, diagonals.shift() + diagonals.taps() - meanMove);
  }
}
