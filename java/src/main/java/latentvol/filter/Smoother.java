package latentvol.filter;

import java.util.Arrays;
import latentvol.grid.Kernel;
import latentvol.grid.Strip;

/**
 * The backward recursion. It also measures what the filter's pruning cost: the smoothed probability
 * at the ends of each strip and band is about the share of the likelihood that lay beyond them.
 */
final class Smoother implements Filter.BackwardPass {
  /** Listeners skip states below this smoothed probability, which is near rounding error. */
  static final double NEGLIGIBLE = 1e-14;

  static final double ROUGHLY_NEGLIGIBLE = 1e-8;

  /**
   * Receives each day's smoothed state, which is negligible outside positions {@code from} to
   * {@code to}. The pass runs backwards, so the {@code first} moments are this day's.
   */
  interface Listener {
    void accept(int day, Strip smoothed, int from, int to, StateMoments moments);

    /** The score, if that is what it has collected. */
    default double[] finish(StateMoments moments) {
      return null;
    }
  }

  private final StateMoments moments = new StateMoments();
  private final GridFilter filter;

  private final Listener listener;
  private final Strip future = new Strip();
  private final Strip smoothed = new Strip();
  private final Strip next = new Strip();
  private final double[] parts = new double[3 * Kernel.LANES];
  private double loss;

  Smoother(GridFilter filter, Listener listener) {
    this.filter = filter;

    this.listener = listener;
  }

  @Override
  public double[] score() {
    return listener.finish(moments);
  }

  @Override
  public double loss() {
    return loss;
  }

  @Override
  public void visit(int day) {
    Strip filtered = filter.filtered;
    boolean isLast = day == filter.data.length() - 1;
    if (isLast) {
      Arrays.fill(future.reset(filtered.first, filtered.last()).values, 0, filtered.size, 1);
    } else {
      filter.transition.retreat(next, filtered, day, future);
    }
    double nextMean = moments.firstMean;
    combine(filtered);
    loss += filter.lattice.isCut(smoothed.first) ? smoothed.values[0] : 0;
    loss += filter.lattice.isCut(smoothed.last()) ? smoothed.values[smoothed.size - 1] : 0;
    loss += isLast ? 0 : filter.transition.bandLoss(nextMean - moments.firstMean);

    double negligible = filter.lattice.rough() ? ROUGHLY_NEGLIGIBLE : NEGLIGIBLE;
    int from = smoothed.firstAbove(negligible);
    int to = smoothed.lastAbove(negligible, from);
    listener.accept(day, smoothed, from, to, moments);
    next.reset(filtered.first + from, filtered.first + to);
    filter.kernel.multiply(
        filter.gain.values, from, future.values, from, next.values, 0, next.size);
  }

  private void combine(Strip filtered) {
    double[] values = smoothed.reset(filtered.first, filtered.last()).values;
    filter.kernel.moments(filtered.values, future.values, values, filtered.size, parts);
    double share = 1 / Kernel.total(parts, 0);
    double first = Kernel.total(parts, 1) * share;
    double second = Kernel.total(parts, 2) * share;
    double origin = filtered.first;
    moments.add(origin + first, origin * origin + 2 * origin * first + second);
  }
}
