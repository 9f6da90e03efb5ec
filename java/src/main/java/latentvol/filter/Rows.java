package latentvol.filter;

import latentvol.grid.Strip;

/**
 * One day's rows of a transition matrix: for each state, a normal density around that state plus
 * its move.
 */
interface Rows {
  /** The shock's standard deviation, in steps. */
  double sd();

  /** Sets the strip {@code variables} to the states reached. False if the moves do not suit. */
  boolean aim(Strip moves, Strip variables);

  /** Fills {@code variables} with the sum of the rows, each times its state's mass. */
  void scatter(Strip mass, Strip moves, Strip variables);

  /**
   * For each state, sums {@code variables} over its row, weighted by the powers 0, 1 and 2 of the
   * shock.
   */
  void gather(Strip variables, Strip moves, Strip sums, Strip shocks, Strip squares);

  /** The distance in steps from the smoothed mean move to the nearest move that the rows omit. */
  double margin(double meanMove, double meanShock);
}
