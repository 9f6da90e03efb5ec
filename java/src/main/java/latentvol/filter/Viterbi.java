package latentvol.filter;

import latentvol.dist.TabulatedErrors;
import latentvol.model.SvModel;
import latentvol.task.Cancellation;
import latentvol.task.EngineException;

/** The exact most probable path on the user's grid. */
record Viterbi(SvModel model, Lattice lattice, TabulatedErrors errors) {
  /** The back-pointers take two bytes each. */
  private static final long MAX_POINTERS = 100_000_000;

  double[] path(double[] residuals) {
    int states = lattice.max() + 1;
    if ((long) states * residuals.length > MAX_POINTERS || states > Character.MAX_VALUE) {
      throw new EngineException(
          "The Viterbi path on your own grid is limited to 100 million days times grid points. Use a smaller `m`, or the automatic grid, which has no such limit.");
    }
    char[][] previous = new char[residuals.length][states];
    double[] best = new double[states];
    for (int j = 0; j < states; j++) {
      best[j] = -0.5 * Math.pow((lattice.logVariance(j) - model.mu()) / model.stationarySd(), 2);
    }
    double[] means = new double[states];
    for (int day = 0; day < residuals.length; day++) {
      Cancellation.check();
      boolean observed = !Double.isNaN(residuals[day]);
      for (int i = 0; i < states; i++) {
        double h = lattice.logVariance(i);
        means[i] = model.mu() + model.phi() * (h - model.mu());
        if (observed) {
          double error = model.error(residuals[day], h);
          best[i] += errors.logDensity().value(error) - 0.5 * h;
          means[i] +=
              model.rho() == 0
                  ? 0
                  : model.sigma() * model.rho() * errors.normalScore().value(error);
        }
      }
      if (day < residuals.length - 1) {
        best = advance(best, means, observed ? model.shockSd() : model.sigma(), previous[day + 1]);
      }
    }
    int state = 0;
    for (int j = 1; j < states; j++) {
      state = best[j] > best[state] ? j : state;
    }
    double[] path = new double[residuals.length];
    for (int day = residuals.length - 1; day >= 0; day--) {
      path[day] = lattice.logVariance(state);
      state = previous[day][state];
    }
    return path;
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
