package latentvol.optim;

import java.util.Arrays;

/** A list of positions in the making. A stream would cost the first fit thirty classes to load. */
public final class Indices {
  private final int[] positions;
  private int count;

  public Indices(int most) {
    this.positions = new int[most];
  }

  public void addIf(boolean wanted, int position) {
    if (wanted) {
      positions[count++] = position;
    }
  }

  public int[] toArray() {
    return Arrays.copyOf(positions, count);
  }
}
