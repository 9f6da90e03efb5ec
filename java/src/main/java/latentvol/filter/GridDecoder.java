package latentvol.filter;

import java.util.function.ObjIntConsumer;
import latentvol.grid.Depth;
import latentvol.grid.Lattice;
import latentvol.grid.Strip;
import latentvol.model.SvModel;
import latentvol.task.Cancellation;
import org.apache.commons.math3.random.RandomGenerator;

/** The decoder of one component. */
final class GridDecoder extends Decoder {
  private final Depth depth;

  GridDecoder(Likelihood likelihood, SvModel model, Depth depth) {
    super(likelihood, model);
    this.depth = depth;
  }

  @Override
  public void forEachDay(Given given, Listener listener) {
    GridFilter filter = new GridFilter(model, data, lattice, depth, errors, false);
    ObjIntConsumer<StateDistribution> consumer =
        (state, day) -> listener.accept(day, state.shifted(offsets[day]), Double.NaN);
    if (given == Given.SMOOTHED) {
      Replay.run(
          filter,
          new Smoother(
              filter,
              (day, state, from, to, moments) ->
                  consumer.accept(StateDistribution.of(lattice, state), day)));
      return;
    }
    for (int day = 0; day < data.length(); day++) {
      Cancellation.check();
      if (given == Given.PREDICTED) {
        consumer.accept(filter.predictedState(), day);
      }
      filter.step(day);
      if (given == Given.FILTERED) {
        consumer.accept(filter.filteredState(), day);
      }
    }
  }

  /** The most probable path: among the user's grid points, or else among all real numbers. */
  @Override
  public double[] mostProbablePath() {
    if (lattice.bounded()) {
      return new Viterbi(model, data, lattice, errors).path();
    }
    double[] start = new double[data.length()];
    forEachDay(Given.SMOOTHED, (day, state, slow) -> start[day] = state.mean());
    return new JointMode(model, data, errors).from(start);
  }

  /** The automatic lattice is first shifted at random, which makes the draws continuous. */
  @Override
  public double[] drawPath(RandomGenerator random) {
    Lattice shifted = lattice.bounded() ? lattice : lattice.shifted(random.nextDouble() - 0.5);
    GridFilter filter = new GridFilter(model, data, shifted, depth, errors, false);
    Strip filtered = filter.filtered;
    double[] path = new double[data.length()];
    Strip next = new Strip();
    Strip weights = new Strip();
    Replay.run(
        filter,
        day -> {
          boolean isLast = day == data.length() - 1;
          if (isLast) {
            weights.reset(filtered.first, filtered.last());
          } else {
            filter.transition.retreat(next, filtered, day, weights);
          }
          double total = 0;
          for (int j = 0; j < filtered.size; j++) {
            weights.values[j] = filtered.values[j] * (isLast ? 1 : weights.values[j]);
            total += weights.values[j];
          }
          int state =
              filtered.first
                  + StateDistribution.pick(
                      weights.values, weights.size, total * random.nextDouble());
          next.reset(state, state).values[0] = 1;
          path[day] = shifted.logVariance(state) + offsets[day];
        });
    return path;
  }
}
