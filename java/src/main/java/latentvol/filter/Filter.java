package latentvol.filter;

import latentvol.dist.TabulatedErrors;
import latentvol.grid.Depth;
import latentvol.grid.Grid;
import latentvol.grid.Kernel;
import latentvol.grid.Lattice;
import latentvol.grid.Strip;
import latentvol.model.Evidence;
import latentvol.model.Observations;
import latentvol.model.PairState;
import latentvol.model.ReturnEquation;
import latentvol.model.SvModel;

/** The forward recursion of an SV model, a day at a time. It serves one thread. */
public abstract sealed class Filter permits GridFilter, PairFilter {
  final SvModel model;
  final Observations data;
  final Lattice lattice;
  final Evidence evidence;
  final Kernel kernel = Kernel.current();

  /**
   * For one day: the states' probabilities before its data, the density of those data at each
   * state, and the probabilities after them.
   */
  final Strip predicted = new Strip();

  final Strip density = new Strip();
  final Strip filtered = new Strip();

  /** Runs back over the days of a {@link Replay}. */
  interface BackwardPass extends Replay.Visitor {
    /**
     * About how much the cut at the strips' ends lowered the log-likelihood, while that is small.
     */
    double loss();

    /** The derivatives by the model's parameters, on their natural scales. */
    double[] score();
  }

  Filter(SvModel model, Observations data, Lattice lattice, TabulatedErrors errors) {
    this.model = model;
    this.data = data;
    this.lattice = lattice;
    this.evidence =
        new Evidence(
            new ReturnEquation(model, data, lattice, errors, data.offsets(model.values())));
  }

  /** A filter that stands before the first day, at the model's start. */
  public static Filter of(SvModel model, Observations data, Grid grid, Depth depth) {
    return of(
        model,
        data,
        model.lattice(grid),
        depth,
        new TabulatedErrors(model.errors(), grid.tableBits()),
        false);
  }

  /** The filter of two components that stands at a state. */
  public static Filter ofPair(SvModel model, Observations data, Grid grid, PairState state) {
    return new PairFilter(
        model,
        data,
        model.lattice(grid),
        new TabulatedErrors(model.errors(), grid.tableBits()),
        state);
  }

  static Filter of(
      SvModel model,
      Observations data,
      Lattice lattice,
      Depth depth,
      TabulatedErrors errors,
      boolean scored) {
    return model.spec().hasTwoComponents()
        ? new PairFilter(model, data, lattice, errors, PairState.stationary(model))
        : new GridFilter(model, data, lattice, depth, errors, scored);
  }

  /**
   * Takes in a day and moves on to the next.
   *
   * @return the day's term of the log-likelihood; if that is not finite, the filter has not moved
   */
  public abstract double step(int day);

  /**
   * The predictive log-density of the coming day's return alone. It leaves that day in {@link
   * #predicted} and {@link #density}.
   */
  public abstract double logScore(int day);

  /** The next day's state, given the days taken in. */
  public abstract HiddenState predictedState();

  /** A filter that carries on from here at another depth. */
  public abstract Filter at(Depth depth);

  /** Something that brings the filter back to where it now stands. */
  abstract Runnable checkpoint();

  /** Appends what a backward pass needs of the day just taken in. */
  abstract void keep(Tape tape, int day);

  /** Brings back what was kept of a day, at a position on the tape. */
  abstract void recall(Tape tape, int position, int day);

  /** Only a pass that is {@code scored} finds the score. */
  abstract BackwardPass backward(boolean scored);
}
