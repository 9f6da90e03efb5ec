package latentvol.filter;

import latentvol.model.Component;
import latentvol.model.PairState;
import latentvol.model.Series;
import latentvol.model.SvModel;
import latentvol.optim.Cholesky;
import latentvol.optim.Matrices;
import latentvol.task.EngineException;
import org.apache.commons.math3.random.RandomGenerator;

/**
 * The decoder of two components. The {@link PairFilter} takes each day's pair and the next to be
 * jointly normal, so Rauch, Tung and Striebel's smoother applies.
 */
final class PairDecoder extends Decoder {

  /** The means and the covariance matrix of the fast and the slow component. */
  private record Pair(double[] mean, double[][] covariance) {
    static Pair of(PairState state) {
      return new Pair(
          new double[] {state.fast(), state.slow()},
          new double[][] {
            {state.fastVariance(), state.covariance()}, {state.covariance(), state.slowVariance()}
          });
    }
  }

  PairDecoder(Likelihood likelihood, SvModel model) {
    super(likelihood, model);
  }

  /** The pair of the day that the filter has just taken in or recalled. */
  private static Pair filtered(PairFilter filter) {
    Component still = new Component(1, 0, 0);
    return Pair.of(filter.before.next(still, still, filter.seen));
  }

  /** That day's pair, given also that the next day's is {@code later}, unless that is null. */
  private static Pair smoothed(PairFilter filter, Pair later) {
    Pair own = filtered(filter);
    if (later == null) {
      return own;
    }
    double share = filter.before.fastShare();
    double[] withScore = Matrices.scaled(new double[] {share, 1 - share}, filter.seen.covariance());
    double[][] withNext =
        Matrices.add(
            Matrices.times(
                own.covariance, new double[][] {{filter.fast.phi(), 0}, {0, filter.slow.phi()}}),
            1,
            Matrices.outer(withScore, new double[] {filter.fast.slope(), filter.slow.slope()}));
    Pair next = Pair.of(filter.before.next(filter.fast, filter.slow, filter.seen));
    double[][] gain = Matrices.times(withNext, Cholesky.orNaN(next.covariance).inverse());
    double[][] change = Matrices.add(later.covariance, -1, next.covariance);
    return new Pair(
        Matrices.add(own.mean, 1, Matrices.times(gain, Matrices.add(later.mean, -1, next.mean))),
        Matrices.add(
            own.covariance, 1, Matrices.timesTransposed(Matrices.times(gain, change), gain)));
  }

  /**
   * The slow level that is reported includes the mean effect of the regressors and seasons, but not
   * their daily moves.
   */
  @Override
  public void forEachDay(Given given, Listener listener) {
    PairFilter filter = new PairFilter(model, data, lattice, errors, PairState.stationary(model));
    double level = model.mu() + Series.mean(offsets);
    Pair[] later = {null};
    Replay.run(
        filter,
        day -> {
          Pair pair =
              given == Given.PREDICTED
                  ? Pair.of(filter.before)
                  : smoothed(filter, given == Given.SMOOTHED ? later[0] : null);
          later[0] = pair;
          double sd = Math.sqrt(Matrices.sum(Matrices.flat(pair.covariance)));
          listener.accept(
              day,
              StateDistribution.normal(model.mu() + offsets[day] + Matrices.sum(pair.mean), sd),
              level + pair.mean[1]);
        });
  }

  @Override
  public double[] mostProbablePath() {
    throw new EngineException(
        "A model with two components has no Viterbi path, since its filter keeps only their means and variances. Use `type = \"smoothed\"`, or `components = 1`.");
  }

  @Override
  public double[] drawPath(RandomGenerator random) {
    PairFilter filter = new PairFilter(model, data, lattice, errors, PairState.stationary(model));
    double[] path = new double[data.length()];
    Pair[] later = {null};
    Replay.run(
        filter,
        day -> {
          Pair pair = smoothed(filter, later[0]);
          double[] drawn =
              Matrices.add(pair.mean, 1, Cholesky.ofCovariance(pair.covariance).draw(random));
          later[0] = new Pair(drawn, new double[2][2]);
          path[day] = model.mu() + offsets[day] + Matrices.sum(drawn);
        });
    return path;
  }
}
