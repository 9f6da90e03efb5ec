package latentvol.filter;

import java.util.Arrays;
import latentvol.dist.Normal;
import latentvol.grid.Depth;
import latentvol.grid.FastExp;
import latentvol.grid.Lattice;
import latentvol.grid.Strip;

/**
 * Rows that are made one at a time, around any mean. With f the mean's distance from its nearest
 * state and a = 1 / (2 sd^2), the weight k states further up is proportional to exp(-a f^2) exp(-a
 * k (k - 1)) exp(-a (1 - 2 f))^k. No factor exceeds one, so even a grid far too coarse cannot
 * overflow.
 */
final class SeparateRows implements Rows {
  /** The states reached on each side of the nearest one. */
  private final int reach;

  private final double sd;
  private final Lattice lattice;
  private final double[] moments = new double[3];

  private final double rate;
  private final double[] factors;

  SeparateRows(double sd, Depth depth, Lattice lattice) {
    this.lattice = lattice;
    this.sd = sd;
    this.rate = 0.5 / (sd * sd);
    double needed = Math.max(1, Math.ceil(depth.reach() * sd - 0.5));
    this.reach = (int) Math.min(needed, Strip.MAX_STATES);
    this.factors = new double[reach + 1];
    for (int k = 0; k <= reach; k++) {
      factors[k] = Math.exp(-rate * k * (k - 1.0) - Normal.LOG_ROOT_TWO_PI) / sd;
    }
  }

  @Override
  public double sd() {
    return sd;
  }

  @Override
  public boolean aim(Strip moves, Strip variables) {
    double lowest = Double.POSITIVE_INFINITY;
    double highest = Double.NEGATIVE_INFINITY;
    for (int i = 0; i < moves.size; i++) {
      double mean = moves.first + i + moves.values[i];
      lowest = mean < lowest ? mean : lowest;
      highest = mean > highest ? mean : highest;
    }
    int from = lattice.clamp(lowest);
    int to = lattice.clamp(highest);
    // A mean just off the lattice still reaches its end.
    variables.reset(
        from - (from == lattice.min() ? 2 : 1) * reach, to + (to == lattice.max() ? 2 : 1) * reach);
    return true;
  }

  @Override
  public void scatter(Strip mass, Strip moves, Strip variables) {
    Arrays.fill(variables.values, 0, variables.size, 0);
    for (int i = 0; i < moves.size; i++) {
      double whole = Math.rint(moves.values[i]);
      double at = moves.first + i - variables.first + whole;
      if (at >= reach && at < variables.size - reach) {
        scatterRow(mass.values[i], (int) at, moves.values[i] - whole, variables.values);
      }
    }
  }

  @Override
  public void gather(Strip variables, Strip moves, Strip sums, Strip shocks, Strip squares) {
    for (int i = 0; i < moves.size; i++) {
      double whole = Math.rint(moves.values[i]);
      double at = moves.first + i - variables.first + whole;
      if (at >= reach && at < variables.size - reach) {
        gatherRow(variables.values, (int) at, moves.values[i] - whole, moments);
      } else {
        Arrays.fill(moments, 0);
      }
      sums.values[i] = moments[0];
      shocks.values[i] = moments[1];
      squares.values[i] = moments[2];
    }
  }

  @Override
  public double margin(double meanMove, double meanShock) {
    return reach + 0.5 - Math.abs(meanShock);
  }

  /** Adds {@code mass} times the row around position {@code at + fraction} to {@code out}. */
  private void scatterRow(double mass, int at, double fraction, double[] out) {
    double upRatio = FastExp.exp(-rate * (1 - 2 * fraction));
    double downRatio = FastExp.exp(-rate * (1 + 2 * fraction));
    double up = mass * FastExp.exp(-rate * fraction * fraction);
    double down = up;
    double[] c = factors;
    out[at] += up * c[0];
    for (int k = 1; k < c.length; k++) {
      up *= upRatio;
      down *= downRatio;
      out[at + k] += up * c[k];
      out[at - k] += down * c[k];
    }
  }

  /**
   * Sums {@code in} over the row around position {@code at + fraction}, weighted by the powers 0, 1
   * and 2 of the distance from that position, into {@code sums}.
   */
  private void gatherRow(double[] in, int at, double fraction, double[] sums) {
    double upRatio = FastExp.exp(-rate * (1 - 2 * fraction));
    double downRatio = FastExp.exp(-rate * (1 + 2 * fraction));
    double up = FastExp.exp(-rate * fraction * fraction);
    double down = up;
    double[] c = factors;
    double total = up * c[0] * in[at];
    double first = 0;
    double second = 0;
    double distance = 0;
    for (int k = 1; k < c.length; k++) {
      up *= upRatio;
      down *= downRatio;
      distance++;
      double above = up * in[at + k];
      double below = down * in[at - k];
      double both = c[k] * (above + below);
      total += both;
      first += distance * c[k] * (above - below);
      second += distance * distance * both;
    }
    sums[0] = total;
    sums[1] = first - fraction * total;
    sums[2] = second - fraction * (first + sums[1]);
  }
}
