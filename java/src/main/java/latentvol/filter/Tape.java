package latentvol.filter;

import java.lang.ref.SoftReference;
import java.util.Arrays;
import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import latentvol.grid.Kernel;
import latentvol.grid.Strip;

/** Stores the forward pass for the backward one. Tapes are reused, to stay in the CPU's cache. */
final class Tape implements AutoCloseable {
  /** The numbers that a tape holds: 16 MB, or about 20,000 days. */
  private static final int CAPACITY = 1 << 21;

  private static final Deque<SoftReference<Tape>> POOL = new ConcurrentLinkedDeque<>();

  private double[] values = new double[1 << 19];
  private int[] firstStates = new int[1 << 12];
  private int[] starts = new int[(1 << 12) + 1];
  private int days;

  private Tape() {}

  static Tape borrow() {
    for (SoftReference<Tape> spare = POOL.poll(); spare != null; spare = POOL.poll()) {
      Tape tape = spare.get();
      if (tape != null) {
        return tape;
      }
    }
    return new Tape();
  }

  @Override
  public void close() {
    clear();
    POOL.push(new SoftReference<>(this));
  }

  void clear() {
    days = 0;
  }

  boolean isFull() {
    return starts[days] >= CAPACITY;
  }

  /** Stores one day's strips, which must all cover the same states, and any other numbers. */
  void append(Strip[] strips, double[] notes) {
    int start = starts[days];
    int size = strips[0].size;
    int end = start + strips.length * size + notes.length;
    if (end + Kernel.SLACK > values.length) {
      values =
          Arrays.copyOf(
              values,
              Math.min(
                  2 * end,
                  CAPACITY + strips.length * Strip.MAX_STATES + notes.length + Kernel.SLACK));
    }
    if (days == firstStates.length) {
      firstStates = Arrays.copyOf(firstStates, 2 * days);
      starts = Arrays.copyOf(starts, 2 * days + 1);
    }
    for (int k = 0; k < strips.length; k++) {
      Kernel.current().copy(strips[k].values, 0, values, start + k * size, size);
    }
    System.arraycopy(notes, 0, values, end - notes.length, notes.length);
    firstStates[days] = strips[0].first;
    starts[++days] = end;
  }

  void read(int day, Strip[] strips, double[] notes) {
    int end = starts[day + 1] - notes.length;
    int size = (end - starts[day]) / strips.length;
    System.arraycopy(values, end, notes, 0, notes.length);
    for (int k = 0; k < strips.length; k++) {
      strips[k].load(values, starts[day] + k * size, firstStates[day], size);
    }
  }
}
