package latentvol.filter;

import latentvol.dist.ErrorDistribution;
import latentvol.dist.Normal;
import latentvol.model.SvModel;
import latentvol.optim.Matrices;
import latentvol.task.Cancellation;

/** The most probable continuous path, by Newton's method: the Hessian is tridiagonal. */
final class JointMode {
  private static final int MAX_ITERATIONS = 200;
  private static final double TOLERANCE = 1e-8;
  private static final double DIFFERENCE = 1e-4;

  private final SvModel model;
  private final ErrorDistribution errors;
  private final double[] residuals;
  private final double[] gradient;

  /** Minus the Hessian, without the terms that could make it indefinite. */
  private final double[] diagonal;

  private final double[] offDiagonal;

  JointMode(SvModel model, double[] residuals) {
    this.model = model;
    this.errors = model.errors();
    this.residuals = residuals;
    this.gradient = new double[residuals.length];
    this.diagonal = new double[residuals.length];
    this.offDiagonal = new double[residuals.length];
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

  /** The joint log-density of the path and the returns, up to a constant, with its derivatives. */
  private double expandAt(double[] path) {
    double precision = 1 / (model.stationarySd() * model.stationarySd());
    double shock = path[0] - model.mu();
    double value = 0;
    for (int day = 0; day < path.length; day++) {
      Cancellation.check();
      double h = path[day];
      double residual = residuals[day];
      value -= 0.5 * precision * shock * shock;
      gradient[day] = -precision * shock;
      diagonal[day] = precision;
      double mean = model.mu() + model.phi() * (h - model.mu());
      double slope = model.phi();
      double sd = model.sigma();
      if (!Double.isNaN(residual)) {
        double error = model.error(residual, h);
        double logDensity = errors.logDensity(error);
        double emissionSlope = emissionSlope(residual, h);
        value += logDensity - 0.5 * h;
        gradient[day] += emissionSlope;
        diagonal[day] +=
            Math.max(0, (emissionSlope - emissionSlope(residual, h + DIFFERENCE)) / DIFFERENCE);
        if (model.rho() != 0) {
          double score = errors.normalScore(error);
          double scoreSlope =
              Math.exp(logDensity - Normal.STANDARD.logDensity(score)) * errorSlope(residual, h);
          mean += model.sigma() * model.rho() * score;
          slope += model.sigma() * model.rho() * scoreSlope;
          sd = model.shockSd();
        }
      }
      if (day < path.length - 1) {
        precision = 1 / (sd * sd);
        shock = path[day + 1] - mean;
        gradient[day] += precision * shock * slope;
        diagonal[day] += precision * slope * slope;
        offDiagonal[day] = -precision * slope;
      }
    }
    return value;
  }

  private double errorSlope(double residual, double h) {
    double scale = Math.exp(0.5 * h);
    return -0.5 * (residual / scale + model.beta2() * scale);
  }

  private double emissionSlope(double residual, double h) {
    return errors.logDensitySlope(model.error(residual, h)) * errorSlope(residual, h) - 0.5;
  }

  /** The Thomas algorithm. It overwrites the diagonal. */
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
