package latentvol.filter;

import latentvol.dist.Normal;
import latentvol.grid.Depth;
import latentvol.grid.FastExp;
import latentvol.grid.Kernel;
import latentvol.grid.Lattice;
import latentvol.grid.StateCache;
import latentvol.grid.Strip;
import latentvol.grid.Weighting;
import latentvol.model.Gradient;
import latentvol.model.ModelSpec;
import latentvol.model.SvModel;
import latentvol.optim.Matrices;

/**
 * The transition of a persistent model without leverage, as a symmetric filter between two diagonal
 * factors. With x and y today's and tomorrow's distance from mu,
 *
 * <pre>(y - phi x)^2 = phi (y - x)^2 + (1 - phi) y^2 - phi (1 - phi) x^2.</pre>
 */
final class Convolution implements Transition {
  /** Below this phi, states move so far towards mu that the filter would need too many taps. */
  private static final double LEAST_PHI = 0.8;

  // The rough filter's reach in shock standard deviations. It is a little below the rough depth of
  // 5.6, so that the usual models need only the smallest number of taps.
  private static final double ROUGH_REACH = 5.3;

  private final SvModel model;
  private final Lattice lattice;

  /** The shock's standard deviation, in steps. */
  private final double width;

  final double[] taps;
  final int band;
  final StateCache before;
  final StateCache after;
  private final Kernel kernel = Kernel.current();
  private final Strip padded = new Strip();

  /**
   * Whether this transition applies. Its diagonal factors could overflow at the greatest depths,
   * and its score holds only on a grid without ends.
   */
  static boolean suits(SvModel model, Lattice lattice, Depth depth, boolean scored) {
    return !model.spec().leverage()
        && lattice.weighting() == Weighting.DENSITY
        && model.phi() >= LEAST_PHI
        && depth.compareTo(Depth.DEEP) <= 0
        && !(lattice.bounded() && (scored || lattice.step() > model.sigma()));
  }

  Convolution(SvModel model, Lattice lattice, Depth depth) {
    this.model = model;
    this.lattice = lattice;
    this.width = model.sigma() / lattice.step();
    double phi = model.phi();
    double needed =
        (depth == Depth.ROUGH ? ROUGH_REACH : depth.reach()) * width / Math.sqrt(phi) - 1;
    double groups = Math.min(needed, lattice.max() - lattice.min()) / Kernel.TAP_GROUP;
    this.band = Math.max(Kernel.LEAST_BAND, Kernel.TAP_GROUP * (int) Math.ceil(groups));
    double rate = 0.5 / (width * width);
    this.taps = new double[band + 1];
    for (int k = 0; k <= band; k++) {
      taps[k] = Math.exp(-rate * phi * k * k - Normal.LOG_ROOT_TWO_PI) / width;
    }
    double centre = lattice.index(model.mu());
    this.before =
        new StateCache(i -> Math.exp(rate * phi * (1 - phi) * (i - centre) * (i - centre)));
    this.after = new StateCache(i -> Math.exp(-rate * (1 - phi) * (i - centre) * (i - centre)));
  }

  /**
   * The strip grows by only half of the taps' reach. States further out would get most of their
   * probability from states that have been dropped.
   */
  @Override
  public void advance(Strip filtered, int day, Strip predicted) {
    int growth = band / 2 + 1;
    predicted.reset(
        Math.max(lattice.min(), filtered.first - growth),
        Math.min(lattice.max(), filtered.last() + growth));
    apply(filtered, before, predicted, after);
  }

  @Override
  public void retreat(Strip next, Strip filtered, int day, Strip future) {
    apply(next, after, future.reset(filtered.first, filtered.last()), before);
  }

  private void apply(Strip in, StateCache inFactor, Strip out, StateCache outFactor) {
    padded.reset(out.first - band, out.last() + band);
    int from = Math.min(padded.last() + 1, Math.max(padded.first, in.first));
    int count = Math.max(0, Math.min(padded.last(), in.last()) - from + 1);
    int start = from - padded.first;
    int factorAt = inFactor.locate(in.first, in.size) + from - in.first;
    kernel.clear(padded.values, 0, start);
    kernel.multiply(
        in.values, from - in.first, inFactor.values, factorAt, padded.values, start, count);
    kernel.clear(padded.values, start + count, padded.size - start - count);
    factorAt = outFactor.locate(out.first, out.size);
    kernel.convolve(padded.values, taps, outFactor.values, factorAt, out.values, out.size);
  }

  @Override
  public double bandLoss(double meanMove) {
    double margin = Math.max(0, band + 1 - Math.abs(meanMove)) / width;
    return band >= lattice.max() - lattice.min()
        ? 0
        : FastExp.exp(-0.5 * model.phi() * margin * margin);
  }

  /**
   * The lattice moves with mu and stretches with sigma, so both act through the measurements alone.
   * The score of phi needs the cross moment of neighbouring days, which the marginal moments give:
   * integration by parts makes E[x d(log joint density)/dx] equal to -1 on every day.
   *
   * <p>These formulas presume that the start is centred on mu, with a spread in proportion to
   * sigma. That of phi presumes the stationary start, and a random walk has none.
   */
  @Override
  public ChainScore chainScore(Gradient gradient) {
    return new ChainScore() {

      @Override
      public void addDay(int day, int from, int to) {}

      @Override
      public void finish(StateMoments moments) {
        double[] score = gradient.score;
        ModelSpec spec = model.spec();
        double phi = model.phi();
        double stationary = (1 - phi) * (1 + phi);
        double variance = width * width;
        double stretch = lattice.step() * gradient.byStretch;
        double innovationTimesState =
            (stationary * moments.squareSum
                    + phi * phi * (moments.lastSquare - moments.firstSquare)
                    - variance * (moments.days + stretch))
                / (2 * phi);
        score[spec.muIndex()] += Matrices.sum(gradient.byLevel);
        score[spec.sigmaIndex()] += stretch / model.sigma();
        score[spec.phiIndex()] +=
            model.isRandomWalk()
                ? 0
                : (innovationTimesState + phi * moments.firstSquare) / variance - phi / stationary;
      }
    };
  }
}
