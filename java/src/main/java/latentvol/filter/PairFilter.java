package latentvol.filter;

import latentvol.dist.Normal;
import latentvol.dist.TabulatedErrors;
import latentvol.grid.Depth;
import latentvol.grid.FastExp;
import latentvol.grid.Lattice;
import latentvol.grid.Strip;
import latentvol.model.Component;
import latentvol.model.Observations;
import latentvol.model.PairState;
import latentvol.model.SvModel;

/**
 * The filter of two components. It keeps them normal: each day's data are weighed on a short strip
 * of their sum, and only the moments that result are carried on. This assumed-density filter is
 * approximate, but a grid in two dimensions would take a thousand times as long.
 */
final class PairFilter extends Filter {
  /** A strip is widened while an end state keeps more than this of the probability. */
  private static final double EDGE = 1e-9;

  private static final double ROUGH_EDGE = 1e-5;

  /** The normal score of the day's error at each state, if there is leverage. */
  final Strip scores = new Strip();

  final Component fast;
  final Component slow;

  /** The pair before the day last taken in or recalled, and what that day showed. */
  PairState before;

  PairState.Day seen;

  /** The probability at the ends of the strips that could not be made wide enough. */
  double loss;

  private final Strip[] memory;
  private final double[] notes = new double[10];
  private PairState state;

  PairFilter(
      SvModel model, Observations data, Lattice lattice, TabulatedErrors errors, PairState start) {
    super(model, data, lattice, errors);
    this.fast = model.fast();
    this.slow = model.slow();
    this.state = start;
    this.memory =
        evidence.returns().usesScores() ? new Strip[] {filtered, scores} : new Strip[] {filtered};
  }

  @Override
  public double step(int day) {
    boolean observed = evidence.returns().isObserved(day);
    double term = observed ? weigh(day, false) : 0;
    if (Double.isFinite(term)) {
      before = state;
      seen = observed ? moments(day) : state.unseen();
      state = state.next(fast, slow, seen);
    }
    return term;
  }

  @Override
  public double logScore(int day) {
    return evidence.returns().isObserved(day) ? weigh(day, true) : 0;
  }

  /** The forecast is known in closed form, so a strip can grow on the day that needs it to. */
  private double weigh(int day, boolean returnAlone) {
    double centre = state.mean() / lattice.step();
    double sd = Math.sqrt(state.variance()) / lattice.step();
    double reach = (lattice.rough() ? Depth.ROUGH : Depth.ORDINARY).reach();
    while (true) {
      fillForecast(centre, sd, reach);
      double term = evidence.weigh(day, returnAlone, predicted, density);
      int last = predicted.size - 1;
      double edge =
          (predicted.values[0] * density.values[0] + predicted.values[last] * density.values[last])
              / evidence.total();
      if (!(edge > (lattice.rough() ? ROUGH_EDGE : EDGE))) {
        return term;
      }
      if (reach == Depth.DEEPEST.reach()) {
        loss += edge;
        return term;
      }
      reach = Math.min(1.5 * reach, Depth.DEEPEST.reach());
    }
  }

  /** From state to state the normal density's ratio changes by a constant factor. */
  private void fillForecast(double centre, double sd, double reach) {
    predicted.reset(lattice.clamp(centre - reach * sd), lattice.clamp(centre + reach * sd));
    double spacing = 1 / sd;
    double z = (predicted.first - centre) * spacing;
    double value = FastExp.exp(-0.5 * z * z - Normal.LOG_ROOT_TWO_PI) * spacing;
    double ratio = FastExp.exp(-spacing * (z + 0.5 * spacing));
    double shrink = FastExp.exp(-spacing * spacing);
    double[] values = predicted.values;
    for (int j = 0; j < predicted.size; j++) {
      values[j] = value;
      value *= ratio;
      ratio *= shrink;
    }
  }

  private PairState.Day moments(int day) {
    double[] probabilities = filtered.reset(predicted.first, predicted.last()).values;
    double[] q = scores.reset(predicted.first, predicted.last()).values;
    if (memory.length > 1) {
      evidence.returns().normalScores(day, scores);
    }
    double share = 1 / evidence.total();
    double step = lattice.step();
    double d = predicted.first * step - state.mean();
    double shift = 0;
    double square = 0;
    double score = 0;
    double scoreSquare = 0;
    double product = 0;
    for (int j = 0; j < filtered.size; j++) {
      double p = predicted.values[j] * density.values[j] * share;
      probabilities[j] = p;
      shift += p * d;
      square += p * d * d;
      score += p * q[j];
      scoreSquare += p * q[j] * q[j];
      product += p * q[j] * d;
      d += step;
    }
    return new PairState.Day(
        shift, square - shift * shift, score, scoreSquare - score * score, product - shift * score);
  }

  @Override
  public HiddenState predictedState() {
    return new NormalPair(model.mu(), state);
  }

  /** This filter ignores the depth, since it widens each day's strip as far as that day needs. */
  @Override
  public Filter at(Depth depth) {
    return this;
  }

  @Override
  Runnable checkpoint() {
    PairState kept = state;
    return () -> state = kept;
  }

  @Override
  void keep(Tape tape, int day) {
    System.arraycopy(before.flat(), 0, notes, 0, 5);
    notes[5] = seen.shift();
    notes[6] = seen.variance();
    notes[7] = seen.score();
    notes[8] = seen.scoreVariance();
    notes[9] = seen.covariance();
    tape.append(memory, notes);
  }

  @Override
  void recall(Tape tape, int position, int day) {
    tape.read(position, memory, notes);
    before = PairState.from(notes);
    seen = new PairState.Day(notes[5], notes[6], notes[7], notes[8], notes[9]);
    if (memory.length > 1 && evidence.returns().isObserved(day)) {
      evidence.returns().rememberScores(day, scores);
    }
  }

  @Override
  BackwardPass backward(boolean scored) {
    return new PairScore(this, scored);
  }
}
