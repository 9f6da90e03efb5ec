package latentvol.filter;

import latentvol.grid.FastLog;
import latentvol.grid.Kernel;
import latentvol.grid.LogScaleTable;
import latentvol.grid.Strip;
import latentvol.model.Evidence;
import latentvol.model.ReturnEquation;

/**
 * A faster forward pass on the rough grid, for callers that need only each day's likelihood. A day
 * has so few states that starting a loop costs as much as running it, so the work is fused into two
 * loops. Missing days, zeros and outliers are left to the ordinary filter.
 */
final class FusedPass {
  /** The strip grows at an end once the state this far inside it is more probable than the cut. */
  private static final int MARGIN = 1;

  private static final int LANES = Kernel.LANES;
  private static final int PAD = Kernel.SLACK;

  private final GridFilter filter;
  private final Convolution transition;
  private final LogScaleTable table;
  private final ReturnEquation returns;
  private final Strip predicted;

  /** The unnormalised filtered state times the first diagonal factor, padded with zeros. */
  private final Strip padded = new Strip();

  /** The predicted values still need this normaliser. Deferring it keeps loops from waiting. */
  private double scale = 1;

  /** The fused pass, or null unless the filter has a fast table, fewest taps and no grid ends. */
  static FusedPass of(GridFilter filter) {
    return filter.transition instanceof Convolution convolution
            && convolution.band == Kernel.LEAST_BAND
            && filter.evidence.soleTable() != null
            && !filter.lattice.bounded()
        ? new FusedPass(filter, convolution)
        : null;
  }

  private FusedPass(GridFilter filter, Convolution transition) {
    this.filter = filter;
    this.transition = transition;
    this.table = filter.evidence.soleTable();
    this.returns = filter.evidence.returns();
    this.predicted = filter.predicted;
    fillVectors();
  }

  /** As {@link GridFilter#step}. The filter's own state is not to be read afterwards. */
  double step(int day) {
    double error = returns.scaled(day);
    if (!table.aim(error, scale / Math.abs(error), predicted)) {
      return fullStep(day);
    }
    int first = predicted.first;
    int size = predicted.size;
    int at = transition.before.locate(first, size);
    double[] before = transition.before.values;
    double[] values = padded.reset(1, size + PAD).values;
    double density = filter.kernel.weigh(table.blend, predicted.values, before, at, values, size);
    if (!(density > Evidence.SURPRISE)) {
      return fullStep(day);
    }
    double least = filter.cut * density;
    int from = move(values, before, at, MARGIN, LANES, least);
    int to = size + move(values, before, at, size - 1 - MARGIN, -LANES, least);
    predicted.reset(first + from, first + to - 1);
    at = transition.after.locate(predicted.first, predicted.size);
    filter.kernel.innerTaps(
        values,
        PAD + from,
        transition.taps,
        transition.after.values,
        at,
        predicted.values,
        predicted.size);
    scale = 1 / density;
    return FastLog.log(density) - returns.logUnit(day);
  }

  /** How far an end of the strip moves: out, not at all, or in. */
  private static int move(
      double[] values, double[] before, int at, int probe, int inward, double least) {
    if (values[PAD + probe] > least * before[at + probe]) {
      return -inward;
    }
    return values[PAD + probe + inward] > least * before[at + probe + inward] ? 0 : inward;
  }

  private double fullStep(int day) {
    filter.kernel.quadratic(0, scale, 0, predicted.values, predicted.values, predicted.size);
    scale = 1;
    double term = filter.step(day);
    fillVectors();
    return term;
  }

  private void fillVectors() {
    int missing = -predicted.size & (LANES - 1);
    filter.kernel.clear(predicted.values, predicted.size, missing);
    predicted.size += missing;
  }
}
