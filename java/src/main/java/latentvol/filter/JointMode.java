package latentvol.filter;

import java.util.Arrays;
import latentvol.dist.TabulatedErrors;
import latentvol.grid.Lattice;
import latentvol.grid.Strip;
import latentvol.grid.Weighting;
import latentvol.model.Evidence;
import latentvol.model.Observations;
import latentvol.model.ReturnEquation;
import latentvol.model.SvModel;
import latentvol.optim.Matrices;
import latentvol.task.Cancellation;

/** The most probable continuous path, by Newton's method: the Hessian is tridiagonal. */
final class JointMode {
  // Newton's method stops at a step of 1e-8 in h; the count is a safeguard. The differencing step
  // is near the fourth root of the rounding error, which suits a second derivative.
  private static final int MAX_ITERATIONS = 200;
  private static final double TOLERANCE = 1e-8;
  private static final double DIFFERENCE = 1e-4;

  private final SvModel model;
  private final Observations data;
  private final TabulatedErrors errors;
  private final double[] offsets;
  private final double[] gradient;

  /** Minus the Hessian, without the terms that could make it indefinite. */
  private final double[] diagonal;

  private final double[] offDiagonal;

  JointMode(SvModel model, Observations data, TabulatedErrors errors) {
    this.model = model;
    this.data = data;
    this.errors = errors;
    this.offsets = data.offsets(model.values());
    this.gradient = new double[data.length()];
    this.diagonal = new double[data.length()];
    this.offDiagonal = new double[data.length()];
  }

  double[] from(double[] start) {
    double[] path = start;
    double value = expandAt(path);
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      double[] step = newtonStep();
      double longest = Matrices.maxAbs(step);
      double length = Math.min(1, 1 / longest);
      double rounding = 1e-14 * Math.abs(value);
      while (length * longest > TOLERANCE) {
        double[] trial = Matrices.add(path, length, step);
        double trialValue = expandAt(trial);
        if (trialValue >= value - rounding) {
          path = trial;
          value = trialValue;
          break;
        }
        length /= 2;
      }
      if (!(length * longest > TOLERANCE)) {
        break;
      }
    }
    return path;
  }

  /**
   * The joint log-density of a path and the data, up to a constant. It also fills the gradient and
   * Hessian, by differences over a lattice of three close states that is shifted onto the path.
   */
  private double expandAt(double[] path) {
    Lattice close = new Lattice(model.mu(), DIFFERENCE, -1, 1, true, false, Weighting.DENSITY);
    ReturnEquation returns =
        new ReturnEquation(
            model, data, close, errors, Arrays.stream(path).map(g -> g - model.mu()).toArray());
    Evidence evidence = new Evidence(returns);
    Strip near = new Strip().reset(-1, 1);
    double[] at = near.values;
    double precision = Math.pow(model.start().sd(), -2);
    double shock = path[0] - offsets[0] - model.start().mean();
    double value = 0;
    for (int day = 0; day < path.length; day++) {
      Cancellation.check();
      value += evidence.logDensities(day, near) + at[1] - 0.5 * precision * shock * shock;
      gradient[day] = (at[2] - at[0]) / (2 * DIFFERENCE) - precision * shock;
      diagonal[day] =
          precision + Math.max(0, (2 * at[1] - at[0] - at[2]) / (DIFFERENCE * DIFFERENCE));
      if (day < path.length - 1) {
        boolean leverage = returns.isObserved(day) && model.rho() != 0;
        Arrays.fill(at, 0, near.size, 0);
        if (leverage) {
          returns.normalScores(day, near);
        }
        double slope = model.phi() + model.leverageSlope() * (at[2] - at[0]) / (2 * DIFFERENCE);
        precision = Math.pow(leverage ? model.shockSd() : model.sigma(), -2);
        shock = path[day + 1] - offsets[day + 1] - model.nextMean(path[day] - offsets[day], at[1]);
        gradient[day] += precision * shock * slope;
        diagonal[day] += precision * slope * slope;
        offDiagonal[day] = -precision * slope;
      }
    }
    return value;
  }

  /** Solves the tridiagonal Newton system by the Thomas algorithm, overwriting the diagonal. */
  private double[] newtonStep() {
    double[] step = gradient.clone();
    for (int day = 1; day < step.length; day++) {
      double factor = offDiagonal[day - 1] / diagonal[day - 1];
      diagonal[day] -= factor * offDiagonal[day - 1];
      step[day] -= factor * step[day - 1];
    }
    for (int day = step.length - 1; day >= 0; day--) {
      double later = day < step.length - 1 ? offDiagonal[day] * step[day + 1] : 0;
      step[day] = (step[day] - later) / diagonal[day];
    }
    return step;
  }
}
