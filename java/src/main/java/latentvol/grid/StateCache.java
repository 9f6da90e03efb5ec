package latentvol.grid;

import java.util.function.IntToDoubleFunction;

/** A function of the state, tabulated over the states that the filter has come near. */
public final class StateCache {
  /** The cache grows by at least this many states, so that a drifting strip seldom regrows it. */
  private static final int MARGIN = 32;

  private final IntToDoubleFunction function;
  private int first;
  public double[] values = new double[0];

  public StateCache(IntToDoubleFunction function) {
    this.function = function;
  }

  /** The position in {@link #values} of the first of {@code count} states, all tabulated. */
  public int locate(int state, int count) {
    if (state < first || state + count + Kernel.SLACK > first + values.length) {
      cover(state, count);
    }
    return state - first;
  }

  private void cover(int state, int count) {
    int margin = Math.max(MARGIN, count);
    boolean near =
        values.length > 0
            && values.length < Strip.MAX_STATES
            && state > first - 4 * margin
            && state < first + values.length + 4 * margin;
    int from = near ? Math.min(first, state - margin) : state - margin;
    int to =
        near ? Math.max(first + values.length, state + count + margin) : state + count + margin;
    double[] wider = new double[to - from];
    for (int i = from; i < to; i++) {
      boolean known = i >= first && i < first + values.length;
      wider[i - from] = known ? values[i - first] : function.applyAsDouble(i);
    }
    values = wider;
    first = from;
  }
}
