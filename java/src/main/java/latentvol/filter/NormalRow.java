package latentvol.filter;

import latentvol.dist.Normal;
import latentvol.grid.Depth;
import latentvol.grid.Lattice;
import latentvol.grid.Strip;
import latentvol.model.SvModel;

/**
 * A normal distribution as weights on the states of a lattice, with their derivatives. The mean m
 * and the standard deviation s are in steps. For a weight w, {@link #shocks} holds s^2 dw/dm, and
 * {@link #squares} holds s^2 (w + dw/dlog s). For a plain density those are w times the shock, and
 * times its square.
 */
final class NormalRow {
  final Strip weights = new Strip();
  final Strip shocks = new Strip();
  final Strip squares = new Strip();

  private final Lattice lattice;
  private double mean = Double.NaN;
  private double sd;

  NormalRow(Lattice lattice) {
    this.lattice = lattice;
  }

  /** The distribution of the first day's state. */
  static NormalRow start(SvModel model, Lattice lattice, Depth depth) {
    return new NormalRow(lattice)
        .at(lattice.index(model.start().mean()), model.start().sd() / lattice.step(), depth);
  }

  /** Moves the row. One that is already there costs nothing. */
  NormalRow at(double newMean, double newSd, Depth depth) {
    if (newMean == mean && newSd == sd) {
      return this;
    }
    mean = newMean;
    sd = newSd;
    double centre = Math.max(lattice.min(), Math.min(lattice.max(), mean));
    double reach = depth.reach() * sd + 1;
    weights.reset(lattice.clamp(centre - reach), lattice.clamp(centre + reach));
    shocks.reset(weights.first, weights.last());
    squares.reset(weights.first, weights.last());
    switch (lattice.weighting()) {
      case DENSITY -> fillDensities(0);
      case RESCALED -> fillRescaled();
      case CDF -> fillProbabilities();
    }
    return this;
  }

  /** The densities, over exp(-gap^2 / (2 sd^2)). */
  private void fillDensities(double gap) {
    for (int j = 0; j < weights.size; j++) {
      double shock = weights.first + j - mean;
      weights.values[j] =
          Math.exp(0.5 * (gap - shock) * (gap + shock) / (sd * sd) - Normal.LOG_ROOT_TWO_PI) / sd;
      shocks.values[j] = weights.values[j] * shock;
      squares.values[j] = shocks.values[j] * shock;
    }
  }

  private void fillRescaled() {
    // Relative to the nearest state's density, the sum cannot underflow.
    fillDensities(lattice.clamp(mean) - mean);
    double total = sum(weights);
    double meanShock = sum(shocks) / total;
    double meanSquare = sum(squares) / total;
    for (int j = 0; j < weights.size; j++) {
      weights.values[j] /= total;
      shocks.values[j] = shocks.values[j] / total - weights.values[j] * meanShock;
      squares.values[j] = squares.values[j] / total + weights.values[j] * (sd * sd - meanSquare);
    }
  }

  private static double sum(Strip strip) {
    double sum = 0;
    for (int j = 0; j < strip.size; j++) {
      sum += strip.values[j];
    }
    return sum;
  }

  /**
   * Fills in each interval's probability. It is a difference of the tails that lie beyond its
   * edges, away from the mean, so a small weight is not lost to cancellation.
   */
  private void fillProbabilities() {
    double low = 0;
    double lowDensity = 0;
    double lowTail = 0;
    for (int j = -1; j < weights.size; j++) {
      double high = (weights.first + j + 0.5 - mean) / sd;
      double density = Math.exp(Normal.STANDARD.logDensity(high));
      double tail = density * Normal.millsRatio(Math.abs(high));
      if (j >= 0) {
        weights.values[j] = low < 0 && high > 0 ? 1 - tail - lowTail : Math.abs(tail - lowTail);
        shocks.values[j] = sd * (lowDensity - density);
        squares.values[j] = sd * sd * (weights.values[j] + low * lowDensity - high * density);
      }
      low = high;
      lowDensity = density;
      lowTail = tail;
    }
  }
}
