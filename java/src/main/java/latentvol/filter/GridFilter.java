package latentvol.filter;

import latentvol.dist.TabulatedErrors;
import latentvol.grid.Depth;
import latentvol.grid.Lattice;
import latentvol.grid.Strip;
import latentvol.model.Observations;
import latentvol.model.SvModel;

/** The exact filter of one component, on a strip of states that follows the probability. */
final class GridFilter extends Filter {
  private static final double[] NO_NOTES = {};

  final Transition transition;

  /** The filtered probability over the predicted one, on the filtered states. */
  final Strip gain = new Strip();

  final double cut;

  /** The strips that the backward pass needs: filtered state, gain and perhaps normal scores. */
  private final Strip[] memory;

  // If the coming day's log score has already weighed all its data, these keep the day and its
  // term, so that the work is not repeated.
  private int weighedDay = -1;
  private double weighedTerm;

  GridFilter(
      SvModel model,
      Observations data,
      Lattice lattice,
      Depth depth,
      TabulatedErrors errors,
      boolean scored) {
    super(model, data, lattice, errors);
    this.cut = depth.cut();
    this.transition = Transition.of(model, lattice, depth, evidence.returns(), scored);
    this.memory =
        evidence.returns().usesScores()
            ? new Strip[] {filtered, gain, new Strip()}
            : new Strip[] {filtered, gain};
    Strip start = NormalRow.start(model, lattice, depth).weights;
    predicted.load(start.values, 0, start.first, start.size);
  }

  @Override
  public Filter at(Depth depth) {
    GridFilter other =
        new GridFilter(model, data, lattice, depth, evidence.returns().errors(), false);
    other.predicted.load(predicted.values, 0, predicted.first, predicted.size);
    return other;
  }

  @Override
  public double step(int day) {
    double term = day == weighedDay ? weighedTerm : evidence.weigh(day, false, predicted, density);
    weighedDay = -1;
    if (Double.isFinite(term)) {
      update(evidence.total());
      transition.advance(filtered, day, predicted);
    }
    return term;
  }

  @Override
  Runnable checkpoint() {
    Strip kept = predicted.copy();
    return () -> predicted.load(kept.values, 0, kept.first, kept.size);
  }

  @Override
  BackwardPass backward(boolean scored) {
    return new Smoother(this, scored ? new Score(this) : (day, state, from, to, moments) -> {});
  }

  @Override
  void keep(Tape tape, int day) {
    if (memory.length > 2) {
      memory[2].reset(filtered.first, filtered.last());
      if (evidence.returns().isObserved(day)) {
        evidence.returns().normalScores(day, memory[2]);
      }
    }
    tape.append(memory, NO_NOTES);
  }

  @Override
  void recall(Tape tape, int position, int day) {
    tape.read(position, memory, NO_NOTES);
    if (memory.length > 2) {
      evidence.returns().rememberScores(day, memory[2]);
    }
  }

  @Override
  public double logScore(int day) {
    weighedDay = evidence.isReturnAlone(day) ? day : -1;
    weighedTerm = evidence.weigh(day, true, predicted, density);
    return weighedTerm;
  }

  /** Applies Bayes' rule, and drops the states at either end that fall below the cut. */
  private void update(double sum) {
    double[] prior = predicted.values;
    double[] weights = density.values;
    double least = cut * sum;
    int from = 0;
    int to = predicted.size - 1;
    while (from < to && prior[from] * weights[from] <= least) {
      from++;
    }
    while (to > from && prior[to] * weights[to] <= least) {
      to--;
    }
    double[] posterior = filtered.reset(predicted.first + from, predicted.first + to).values;
    double[] gains = gain.reset(filtered.first, filtered.last()).values;
    kernel.update(prior, weights, from, 1 / sum, gains, posterior, filtered.size);
  }

  @Override
  public StateDistribution predictedState() {
    return StateDistribution.of(lattice, predicted);
  }

  /** The h of the day last taken in. */
  StateDistribution filteredState() {
    return StateDistribution.of(lattice, filtered);
  }
}
