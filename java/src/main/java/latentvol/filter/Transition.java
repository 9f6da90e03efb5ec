package latentvol.filter;

import latentvol.grid.Depth;
import latentvol.grid.Lattice;
import latentvol.grid.Strip;
import latentvol.model.Gradient;
import latentvol.model.ReturnEquation;
import latentvol.model.SvModel;

/** Moves probability from one day's states to the next day's, and likelihood back. */
interface Transition {
  /** The fastest transition that is exact for this model. */
  static Transition of(
      SvModel model, Lattice lattice, Depth depth, ReturnEquation returns, boolean scored) {
    return Convolution.suits(model, lattice, depth, scored)
        ? new Convolution(model, lattice, depth)
        : new BandedTransition(model, lattice, depth, returns);
  }

  /** Fills {@code predicted} from the day's filtered state. */
  void advance(Strip filtered, int day, Strip predicted);

  /**
   * Fills {@code future}, on the states of {@code filtered}, with the likelihood of all later days.
   *
   * @param next the same for the next day, times that day's emission
   */
  void retreat(Strip next, Strip filtered, int day, Strip future);

  /**
   * The approximate smoothed probability of a move longer than the transition allows, on the day of
   * the last {@link #retreat}.
   *
   * @param meanMove the smoothed mean of the change in state
   */
  double bandLoss(double meanMove);

  /** Starts collecting, in {@link #retreat}, what this transition needs for the score. */
  ChainScore chainScore(Gradient gradient);
}
