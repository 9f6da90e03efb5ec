package latentvol.filter;

import java.util.Arrays;
import latentvol.dist.Normal;
import latentvol.dist.TabulatedErrors;
import latentvol.model.SvModel;

/** The forward recursion, a day at a time, on a window of states that follows the probability. */
public final class Filter {
  final SvModel model;
  final Lattice lattice;
  final Emission emission;
  final Transition transition;
  final Window predicted = new Window();
  final Window filtered = new Window();

  /** The filtered probability over the predicted one, on the filtered states. */
  final Window gain = new Window();

  private final Kernel kernel = Kernel.current();
  private final Window density = new Window();
  private final double[] total = new double[1];
  private final double cut;

  /** A filter that stands before the first day, at the stationary distribution. */
  public Filter(SvModel model, Grid grid, Depth depth) {
    this(
        model,
        grid.lattice(model),
        depth,
        new TabulatedErrors(model.errors(), grid.tableBits()),
        false);
  }

  Filter(SvModel model, Lattice lattice, Depth depth, TabulatedErrors errors, boolean scored) {
    this.model = model;
    this.lattice = lattice;
    this.cut = depth.cut();
    this.emission = new Emission(model, lattice, errors);
    this.transition = Transition.of(model, lattice, depth, emission, scored);
    double centre = lattice.index(model.mu());
    double sd = model.stationarySd() / lattice.step();
    predicted.reset(
        lattice.clamp(centre - depth.reach() * sd - 1),
        lattice.clamp(centre + depth.reach() * sd + 1));
    for (int j = 0; j < predicted.size; j++) {
      predicted.values[j] =
          Math.exp(Normal.STANDARD.logDensity((predicted.first + j - centre) / sd)) / sd;
    }
  }

  /** A filter that carries on from here at another depth. */
  public Filter at(Depth depth) {
    Filter other = new Filter(model, lattice, depth, emission.errors, false);
    other.predicted.load(predicted.values, 0, predicted.first, predicted.size);
    return other;
  }

  /**
   * Takes in a day and moves on to the next.
   *
   * @param residual the return less the linear part of its mean, or NaN if it is missing
   * @return the day's term of the log-likelihood; if that is not finite, the filter is spent
   */
  public double step(double residual) {
    double logFactor = 0;
    if (Double.isNaN(residual)) {
      Arrays.fill(density.reset(predicted.first, predicted.last()).values, 0, density.size, 1);
      total[0] = 0;
      for (int j = 0; j < predicted.size; j++) {
        total[0] += predicted.values[j];
      }
    } else {
      logFactor = emission.weigh(residual, predicted, density, total);
    }
    double term = logFactor + Math.log(total[0]);
    if (Double.isFinite(term)) {
      update(total[0]);
      transition.advance(filtered, residual, predicted);
    }
    return term;
  }

  /** Bayes' rule, less the states at either end that fall below the cut. */
  private void update(double sum) {
    double[] prior = predicted.values;
    double[] weights = density.values;
    double least = cut * sum;
    int from = 0;
    int to = predicted.size - 1;
    while (from < to && prior[from] * weights[from] <= least) {
      from++;
    }
    while (to > from && prior[to] * weights[to] <= least) {
      to--;
    }
    double[] posterior = filtered.reset(predicted.first + from, predicted.first + to).values;
    double[] gains = gain.reset(filtered.first, filtered.last()).values;
    kernel.update(prior, weights, from, 1 / sum, gains, posterior, filtered.size);
  }

  /** The next day's log-variance, given the days taken in. */
  public StateDistribution predictedState() {
    return StateDistribution.of(lattice, predicted);
  }

  /** The log-variance of the day last taken in. */
  public StateDistribution filteredState() {
    return StateDistribution.of(lattice, filtered);
  }

  public TabulatedErrors errors() {
    return emission.errors;
  }
}
