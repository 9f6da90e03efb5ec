package latentvol.grid;

import java.util.Arrays;

/**
 * Until Java has compiled it, the vector kernel is a hundred times slower than the plain one. This
 * thread runs it on a few made-up numbers while jobs go on, and lets it take over once it is the
 * faster. Where that never happens, it gives up. The kernels give the same bits, so the clock
 * decides no result.
 */
public final class VectorTrial extends Thread {
  /** Calls in a round. Java compiles a method after about 5,000 calls, if they keep coming. */
  private static final int CALLS = 400;

  /** The kernels are timed on about as many states as a day has. */
  private static final int STATES = 40;

  /** The rounds span 8 seconds or more, as a busy machine is slow to compile the kernel. */
  private static final int ROUNDS = 400;

  private static final long PAUSE_MILLIS = 20;

  private final double[][] in = new double[4][256];
  private final double[][] out = new double[3][256];
  private final double[] taps = {0.4, 0.2, 0.05, 0.01, 1e-3, 1e-4, 1e-6};
  private final Diagonals rows = new Diagonals(1, 4);
  private final Blend blend = new Blend();
  private final Strip moves = new Strip();

  public VectorTrial() {
    super("latentvol-vector-trial");
    setDaemon(true);
  }

  @Override
  public void run() {
    Kernel vector = Kernel.vectorOrPlain();
    for (double[] values : in) {
      Arrays.fill(values, 0.5);
    }
    try {
      for (int round = 0; vector != Kernel.PLAIN && round < ROUNDS; round++) {
        for (int call = 0; call < CALLS && !isInterrupted(); call++) {
          time(vector, 1, 1);
        }
        sleep(PAUSE_MILLIS);
        if (leastTime(vector) < leastTime(Kernel.PLAIN)) {
          Kernel.choose(true);
          return;
        }
      }
    } catch (InterruptedException | OutOfMemoryError stopped) {
      // The plain kernel stays.
    }
  }

  private long leastTime(Kernel kernel) {
    return Math.min(
        time(kernel, STATES, 2), Math.min(time(kernel, STATES, 2), time(kernel, STATES, 2)));
  }

  private long time(Kernel kernel, int states, int times) {
    rows.aim(moves.reset(1, states));
    blend.aim(in, 0, 1, 0.3, 2);
    long start = System.nanoTime();
    for (int i = 0; i < times; i++) {
      kernel.combine(-1, in[0], 1, 2, in[1], 2, out[0], states);
      kernel.quadratic(-1, 1, 1, in[0], out[0], states);
      kernel.exp(out[0], states);
      kernel.clear(out[1], 1, states);
      kernel.copy(in[0], 1, out[1], 2, states);
      kernel.blur(in[0], taps, out[0], states);
      kernel.moments(in[0], in[1], out[0], states, out[1]);
      out[2][0] = kernel.dot(in[0], in[1], states + Kernel.LANES);
      kernel.multiply(in[0], 1, in[1], 2, out[0], 3, states);
      kernel.blend(blend, out[0], states);
      out[2][0] = kernel.weigh(blend, in[0], in[1], 1, out[0], states);
      kernel.update(in[0], in[1], 1, 2, out[0], out[1], states);
      kernel.convolve(in[0], taps, in[1], 1, out[0], states);
      kernel.scatter(rows, in[0], out[0]);
      kernel.gather(rows, in[0], in[1], out[0], out[1], out[2]);
    }
    return System.nanoTime() - start;
  }
}
