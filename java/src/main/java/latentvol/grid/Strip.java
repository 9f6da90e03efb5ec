package latentvol.grid;

import latentvol.task.EngineException;

/**
 * A strip is a run of neighbouring states, with a number for each. The filter carries only the
 * strip that holds a day's probability, in a buffer that is reused from day to day.
 */
public final class Strip {
  /** A guard on memory and time, far above the dozens of states that a usual day needs. */
  public static final int MAX_STATES = 200_000;

  public double[] values = new double[256];
  public int first;
  public int size;

  public int last() {
    return first + size - 1;
  }

  /** Moves the strip. Its values are undefined afterwards. */
  public Strip reset(int firstState, int lastState) {
    if (lastState - firstState >= MAX_STATES) {
      throw new EngineException(
          "These parameters need more than 200,000 volatility states at once, which is the limit. Move `phi` and `rho` further from 1 and -1, or `mu` closer to the log-variance of the returns.");
    }
    first = firstState;
    size = Math.max(0, lastState - firstState + 1);
    if (values.length < size + Kernel.SLACK) {
      values = new double[2 * size];
    }
    return this;
  }

  /** Copies in {@code count} values of {@code source}, from position {@code from}. */
  public Strip load(double[] source, int from, int firstState, int count) {
    reset(firstState, firstState + count - 1);
    Kernel.current().copy(source, from, values, 0, size);
    return this;
  }

  public Strip copy() {
    return new Strip().load(values, 0, first, size);
  }

  /** The first position whose value reaches {@code cut}, or the last position. */
  public int firstAbove(double cut) {
    int position = 0;
    while (position < size - 1 && values[position] < cut) {
      position++;
    }
    return position;
  }

  /** The last position, from {@code floor} on, whose value reaches {@code cut}. */
  public int lastAbove(double cut, int floor) {
    int position = size - 1;
    while (position > floor && values[position] < cut) {
      position--;
    }
    return position;
  }

  /** Copies in the values of {@code source} where it overlaps this strip, and zero elsewhere. */
  public void fillFrom(Strip source) {
    Kernel kernel = Kernel.current();
    int start = Math.min(size, Math.max(0, source.first - first));
    int count = Math.max(0, Math.min(last(), source.last()) - (first + start) + 1);
    kernel.clear(values, 0, start);
    if (count > 0) {
      kernel.copy(source.values, first + start - source.first, values, start, count);
    }
    kernel.clear(values, start + count, size - start - count);
  }
}
