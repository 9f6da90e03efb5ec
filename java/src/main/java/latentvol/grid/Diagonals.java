package latentvol.grid;

import java.util.Arrays;
import latentvol.dist.Normal;

/**
 * Rows of a transition matrix whose means all lie near one diagonal, so that every row can have the
 * same taps. With d a row's mean, counted from the middle tap m, and a = 1 / (2 sd^2), its entry k
 * is proportional to
 *
 * <pre>exp(-a (k - m - d)^2) = exp(-a (k - m)^2) exp(-a d (d + 2 m)) exp(2 a d)^k.</pre>
 *
 * <p>The first factor is the same in all rows, so a row costs two exponentials and a running
 * product.
 */
public final class Diagonals {
  static final int MAX_TAPS = 64;

  // Exponents up to this keep the running products from overflowing, and from losing any
  // probability above 1e-130. Rows that need more are not built this way.
  private static final double LARGEST_EXPONENT = 400;

  final double[] factors = new double[MAX_TAPS + 1];
  final Strip starts = new Strip();
  final Strip ratios = new Strip();
  final Strip running = new Strip();
  int count;
  int taps;
  int firstFactor;

  /**
   * The vector kernel's workspace: a row of {@code stride} places for each tap, with zeros around
   * its values.
   */
  double[] table = new double[0];

  int stride;
  private final int[] extents = new int[MAX_TAPS];
  private final Kernel kernel = Kernel.current();
  private final double rate;
  private final double reach;
  private int shift;

  /** Rows with this shock {@code sd} that extend {@code reach} from their means, both in steps. */
  public Diagonals(double sd, double reach) {
    this.rate = 0.5 / (sd * sd);
    this.reach = reach;
    for (int k = 0; k <= MAX_TAPS; k++) {
      int distance = k - MAX_TAPS / 2;
      factors[k] = Math.exp(-rate * distance * distance - Normal.LOG_ROOT_TWO_PI) / sd;
    }
  }

  /** Builds the rows for these mean moves. False if the moves differ too much to share taps. */
  public boolean aim(Strip moves) {
    double lowest = moves.values[moves.size - 1];
    double highest = lowest;
    // The moves change smoothly from state to state, so a few of them show their range.
    for (int i = 0; i < moves.size; i += 4) {
      double move = moves.values[i];
      lowest = move < lowest ? move : lowest;
      highest = move > highest ? move : highest;
    }
    double spread = highest - lowest;
    if (!(spread < 3 * reach
        && spread + 2 * reach < MAX_TAPS - 2
        && rate * (spread + 4) * (spread + 2 * reach + 2) < LARGEST_EXPONENT
        && Math.abs(lowest) < Strip.MAX_STATES)) {
      return false;
    }
    shift = (int) Math.ceil(lowest - reach);
    int middle = ((int) Math.floor(highest + reach) - shift + 2) / 2;
    taps = 2 * middle;
    firstFactor = MAX_TAPS / 2 - middle;
    count = moves.size;
    double[] distances = running.reset(0, count - 1).values;
    kernel.quadratic(0, 1, -(shift + middle), moves.values, distances, count);
    kernel.quadratic(-rate, -rate * taps, 0, distances, starts.reset(0, count - 1).values, count);
    kernel.quadratic(0, 2 * rate, 0, distances, ratios.reset(0, count - 1).values, count);
    kernel.exp(starts.values, count);
    kernel.exp(ratios.values, count);
    return true;
  }

  /** The move that the first tap stands for. */
  public int shift() {
    return shift;
  }

  public int taps() {
    return taps;
  }

  double factor(int k) {
    return factors[firstFactor + k];
  }

  /**
   * Copies the states' probabilities to {@code running}, and pads them with zeros that overwrite
   * what longer rows left in the table. Returns the padded number of states.
   */
  int clearTable(double[] mass) {
    if (stride < count + MAX_TAPS + 2 * Kernel.SLACK) {
      stride = (count / 64 + 2) * 64 + MAX_TAPS + Kernel.SLACK;
      table = new double[(MAX_TAPS + 1) * stride];
      Arrays.fill(extents, 0);
    }
    int extent = count;
    for (int k = 0; k < taps; k++) {
      extent = Math.max(extent, extents[k]);
      extents[k] = count;
    }
    System.arraycopy(mass, 0, running.values, 0, count);
    for (int i = count; i < extent + Kernel.SLACK; i++) {
      running.values[i] = 0;
      starts.values[i] = 0;
      ratios.values[i] = 0;
    }
    return extent;
  }
}
