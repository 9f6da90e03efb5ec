package latentvol.filter;

import java.util.Arrays;
import latentvol.dist.TabulatedErrors;
import latentvol.grid.Depth;
import latentvol.grid.Lattice;
import latentvol.grid.Strip;
import latentvol.grid.Weighting;
import latentvol.model.Evidence;
import latentvol.model.Observations;
import latentvol.model.ReturnEquation;
import latentvol.model.SvModel;
import latentvol.task.Cancellation;
import latentvol.task.EngineException;

/** The exact most probable path on the user's grid. */
record Viterbi(SvModel model, Observations data, Lattice lattice, TabulatedErrors errors) {
  /** The limit on days times states. A back-pointer takes two bytes, so this is 200 MB. */
  private static final long MAX_POINTERS = 100_000_000;

  double[] path() {
    int states = lattice.max() + 1;
    if ((long) states * data.length() > MAX_POINTERS || states > Character.MAX_VALUE) {
      throw new EngineException(
          "The Viterbi path on your own grid is limited to 100 million days times grid points. Use a smaller `m`, or the automatic grid, which has no such limit.");
    }
    char[][] previous = new char[data.length()][states];
    double[] best = new double[states];
    Strip start = new Strip().reset(0, states - 1);
    start.fillFrom(NormalRow.start(model, lattice, Depth.DEEPEST).weights);
    Arrays.setAll(best, j -> Math.log(start.values[j]));
    ReturnEquation returns =
        new ReturnEquation(model, data, lattice, errors, data.offsets(model.values()));
    Evidence evidence = new Evidence(returns);
    Strip densities = new Strip().reset(0, states - 1);
    Strip scores = new Strip().reset(0, states - 1);
    double[] means = new double[states];
    for (int day = 0; day < data.length(); day++) {
      Cancellation.check();
      boolean leverage = returns.isObserved(day) && model.rho() != 0;
      evidence.logDensities(day, densities);
      if (leverage) {
        returns.normalScores(day, scores);
      }
      for (int i = 0; i < states; i++) {
        best[i] += densities.values[i];
        means[i] = model.nextMean(lattice.logVariance(i), leverage ? scores.values[i] : 0);
      }
      if (day < data.length() - 1) {
        double sd = leverage ? model.shockSd() : model.sigma();
        best =
            lattice.weighting() == Weighting.DENSITY
                ? advance(best, means, sd, previous[day + 1])
                : advanceByRows(best, means, sd, previous[day + 1]);
      }
    }
    int state = 0;
    for (int j = 1; j < states; j++) {
      state = best[j] > best[state] ? j : state;
    }
    double[] path = new double[data.length()];
    for (int day = data.length() - 1; day >= 0; day--) {
      path[day] = lattice.logVariance(state) + returns.offset(day);
      state = previous[day][state];
    }
    return path;
  }

  private double[] advanceByRows(double[] best, double[] means, double sd, char[] previous) {
    double[] next = new double[best.length];
    Arrays.fill(next, Double.NEGATIVE_INFINITY);
    NormalRow row = new NormalRow(lattice);
    for (int i = 0; i < best.length; i++) {
      Strip weights = row.at(lattice.index(means[i]), sd / lattice.step(), Depth.DEEPEST).weights;
      for (int j = weights.first; j <= weights.last(); j++) {
        double candidate = best[i] + Math.log(weights.values[j - weights.first]);
        if (candidate > next[j]) {
          next[j] = candidate;
          previous[j] = (char) i;
        }
      }
    }
    return next;
  }

  private double[] advance(double[] best, double[] means, double sd, char[] previous) {
    double[] next = new double[best.length];
    double rate = 0.5 / (sd * sd);
    for (int j = 0; j < next.length; j++) {
      double h = lattice.logVariance(j);
      double top = Double.NEGATIVE_INFINITY;
      for (int i = 0; i < best.length; i++) {
        double candidate = best[i] - rate * (h - means[i]) * (h - means[i]);
        if (candidate > top) {
          top = candidate;
          previous[j] = (char) i;
        }
      }
      next[j] = top;
    }
    return next;
  }
}
