package latentvol.filter;

import latentvol.dist.TabulatedErrors;
import latentvol.grid.Depth;
import latentvol.grid.Lattice;
import latentvol.model.Observations;
import latentvol.model.SvModel;
import org.apache.commons.math3.random.RandomGenerator;

/** What the data say about each day's log-variance. */
public abstract sealed class Decoder permits GridDecoder, PairDecoder {
  final SvModel model;
  final Lattice lattice;
  final TabulatedErrors errors;
  final Observations data;
  final double[] offsets;

  /** The returns that a day's state is conditioned on: those before it, up to it, or all. */
  public enum Given {
    PREDICTED,
    FILTERED,
    SMOOTHED
  }

  /**
   * Receives a day's log-variance, and the mean of its slow level, which is NaN with one component.
   */
  public interface Listener {
    void accept(int day, StateDistribution state, double slowLevel);
  }

  Decoder(Likelihood likelihood, SvModel model) {
    this.model = model;
    this.lattice = model.lattice(likelihood.grid());
    this.errors = likelihood.tables(model);
    this.data = likelihood.data();
    this.offsets = data.offsets(model.values());
  }

  /**
   * A decoder that runs one depth deeper than the likelihood needs, since the filtered states can
   * reach further into the tails.
   */
  public static Decoder of(Likelihood likelihood, SvModel model) {
    return of(likelihood, model, likelihood.require(model).depth().deeper());
  }

  public static Decoder of(Likelihood likelihood, SvModel model, Depth depth) {
    return model.spec().hasTwoComponents()
        ? new PairDecoder(likelihood, model)
        : new GridDecoder(likelihood, model, depth);
  }

  /** Hands over each day, in no promised order. */
  public abstract void forEachDay(Given given, Listener listener);

  public abstract double[] mostProbablePath();

  /** Draws a whole path, by forward filtering and backward sampling. */
  public abstract double[] drawPath(RandomGenerator random);
}
