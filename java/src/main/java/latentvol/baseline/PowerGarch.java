package latentvol.baseline;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import latentvol.estimate.Prior;
import latentvol.estimate.TypicalPrior;
import latentvol.forecast.Moments;
import latentvol.optim.Differences;
import latentvol.optim.Matrices;
import latentvol.optim.Parameter;
import latentvol.optim.ParameterSpace;
import org.apache.commons.math3.util.MathArrays;

/**
 * GARCH, GJR and APARCH. With e the return less its mean, all three have the form
 *
 * <pre>sd[t+1]^delta = omega + weight |e[t]|^delta + beta sd[t]^delta,</pre>
 *
 * <p>with one weight for a rise and one for a fall. In GJR those are alpha and alpha + gamma, and
 * delta is 2. In APARCH they are alpha (1 - gamma)^delta and alpha (1 + gamma)^delta.
 */
record PowerGarch(boolean asymmetric, boolean freePower) implements Equation {
  private static final int OMEGA = 1;
  private static final int ALPHA = 2;
  private static final int GAMMA = 3;
  private static final int DELTA = 5;

  /** Pairs of a mean weight and beta: a typical daily series, a slow one, and a quick one. */
  private static final double[][] STARTS = {{0.08, 0.9}, {0.02, 0.975}, {0.15, 0.4}};

  private int betaIndex() {
    return asymmetric ? 4 : 3;
  }

  /** A weight often ends at zero, so it is searched on its own scale, where it can get there. */
  @Override
  public List<Parameter> parameters() {
    List<Parameter> own = new ArrayList<>();
    own.add(Parameter.real("mean", 0, 0.1));
    own.add(Parameter.above("omega", 0, 1e-7, 10));
    own.add(Parameter.real("alpha", 0, 0.1).searched(0, 3));
    if (asymmetric) {
      own.add(
          freePower
              ? Parameter.real("gamma", 0, 0.3).searched(-0.9999, 0.9999)
              : Parameter.real("gamma", 0, 0.1).searched(0, 3));
    }
    own.add(Parameter.real("beta", 0, 0.1).searched(0, 0.9999));
    if (freePower) {
      // Below a half, the kinks are so sharp that the likelihood peaks at single returns.
      own.add(Parameter.above("delta", 0, 0.5, 4));
    }
    return own;
  }

  /** GJR is searched in alpha and alpha + gamma, so that neither weight turns negative. */
  @Override
  public ParameterSpace space(List<Parameter> all) {
    double[] loadings = new double[all.size()];
    loadings[ALPHA] = asymmetric && !freePower ? 1 : 0;
    return new ParameterSpace(all, ParameterSpace.allFree(all).fixed(), GAMMA, loadings);
  }

  @Override
  public List<double[]> starts(Presample presample) {
    List<double[]> starts = new ArrayList<>();
    for (double[] start : STARTS) {
      double[] values = new double[parameters().size()];
      values[OMEGA] = 1 - start[0] - start[1];
      values[ALPHA] = start[0];
      values[betaIndex()] = start[1];
      if (freePower) {
        values[GAMMA] = 0.2;
        values[DELTA] = 1.5;
      }
      starts.add(values);
    }
    return starts;
  }

  /**
   * The prior is put on the long-run standard deviation in place of omega, and on the persistence
   * in place of beta. Alpha and gamma have APARCH's meaning, in GJR too. The centre of alpha rises
   * only a little with the length of the period.
   */
  @Override
  public List<Stated> typical(TypicalPrior prior, Presample presample, double sd) {
    List<Stated> all = new ArrayList<>();
    all.add(Stated.mean(prior, sd));
    all.add(new Stated(Parameter.above("sd", 0, 1e-6, 1e3), Prior.typical(Math.log(sd), 0.3)));
    all.add(
        Stated.positive("alpha", prior, 0.075 * Math.min(1.5, Math.pow(prior.days(), 0.25)), 0.3));
    if (asymmetric) {
      all.add(new Stated(Parameter.correlation("gamma", 1e-4), prior.around(0.7, 0.8)));
    }
    all.add(Stated.persistence(prior, 0.988));
    if (freePower) {
      all.add(
          Stated.real(Parameter.real("delta", 0, 0.3).searched(0.5, 4), Prior.typical(1.2, 0.3)));
    }
    return all;
  }

  @Override
  public void fromTypical(double[] values, Function<double[], UnitErrors> errors) {
    double persistence = values[betaIndex()];
    if (asymmetric && !freePower) {
      double rise = values[ALPHA] * Math.pow(1 - values[GAMMA], 2);
      values[GAMMA] *= 4 * values[ALPHA];
      values[ALPHA] = rise;
    }
    values[OMEGA] = (1 - persistence) * Math.pow(values[OMEGA], power(values));
    double beta =
        persistence
            - Matrices.dot(weights(values), errors.apply(values).sideMoments(power(values)));
    values[betaIndex()] = beta >= 0 ? beta : Double.NaN;
  }

  private double power(double[] values) {
    return freePower ? values[DELTA] : 2;
  }

  /**
   * The term |e|^delta has no derivative at zero if delta is one or less, and no second derivative
   * if delta is a little above one.
   */
  @Override
  public boolean hasKinks(double[] values, boolean sound) {
    return power(values) < (sound ? 1.1 : 2);
  }

  @Override
  public void rescale(double[] values, double factor) {
    values[0] *= factor;
    values[OMEGA] *= Math.pow(factor, power(values));
  }

  /** The weights of a rise and of a fall. */
  private double[] weights(double[] values) {
    double alpha = values[ALPHA];
    double gamma = asymmetric ? values[GAMMA] : 0;
    return freePower
        ? new double[] {
          alpha * Math.pow(1 - gamma, values[DELTA]), alpha * Math.pow(1 + gamma, values[DELTA])
        }
        : new double[] {alpha, alpha + gamma};
  }

  /** The derivatives of one of those weights by each parameter. */
  private double[] weightSlopes(double[] values, int side) {
    double[] slopes = new double[values.length];
    slopes[ALPHA] = 1;
    if (freePower) {
      double sign = 2 * side - 1;
      double base = 1 + sign * values[GAMMA];
      slopes[ALPHA] = Math.pow(base, values[DELTA]);
      slopes[GAMMA] = values[ALPHA] * slopes[ALPHA] * values[DELTA] * sign / base;
      slopes[DELTA] = values[ALPHA] * slopes[ALPHA] * Math.log(base);
    } else if (asymmetric) {
      slopes[GAMMA] = side;
    }
    return slopes;
  }

  @Override
  public Bound at(double[] values, Function<double[], UnitErrors> errors) {
    return new Coefficients(this, values, errors);
  }

  private static final class Coefficients implements Bound {
    private final PowerGarch form;
    private final double[] values;
    private final Function<double[], UnitErrors> errors;
    private final double[] weights;
    private final double beta;
    private final double delta;

    // These take a quadrature, and only missing days and forecasts need them.
    private double persistence = Double.NaN;
    private double[] persistenceSlopes;

    Coefficients(PowerGarch form, double[] values, Function<double[], UnitErrors> errors) {
      this.form = form;
      this.values = values;
      this.errors = errors;
      this.weights = form.weights(values);
      this.beta = values[form.betaIndex()];
      this.delta = form.power(values);
    }

    @Override
    public double mean() {
      return values[0];
    }

    @Override
    public Recursion start(Presample presample, int slopes) {
      Variance first = new Variance(this, Math.pow(presample.variance(), delta / 2), slopes);
      if (slopes > 0 && form.freePower) {
        first.slopes[DELTA] = first.level * Math.log(first.level) / delta;
      }
      return first;
    }

    @Override
    public Recursion resume(double[] state) {
      return new Variance(this, state[0], 0);
    }

    @Override
    public synchronized double persistence() {
      if (Double.isNaN(persistence)) {
        persistence = beta + Matrices.dot(weights, errors.apply(values).sideMoments(delta));
      }
      return persistence;
    }

    private double[] persistenceSlopes() {
      if (persistenceSlopes == null) {
        persistenceSlopes =
            Matrices.flat(
                Differences.jacobian(
                    moved -> new double[] {form.at(moved, errors).persistence()}, values));
      }
      return persistenceSlopes;
    }

    @Override
    public boolean isLinear() {
      return !form.freePower;
    }

    /**
     * The variance is omega + A times the last, with A = beta + weight z^2. Its first two moments
     * follow from those of A. The autocorrelations are those of e^2.
     */
    @Override
    public Moments moments(int lags) {
      if (form.freePower) {
        return null;
      }
      UnitErrors unit = errors.apply(values);
      double[] fourth = unit.sideMoments(4);
      double omega = values[OMEGA];
      double p = persistence();
      double variance = omega / (1 - p);
      double squareOfA =
          beta * (2 * p - beta) + Matrices.dot(MathArrays.ebeMultiply(weights, weights), fourth);
      double[] autocorrelations = new double[lags];
      if (!(squareOfA < 1)) {
        Arrays.fill(autocorrelations, Double.NaN);
        return new Moments(mean(), variance, Double.POSITIVE_INFINITY, autocorrelations);
      }
      double square = omega * (omega + 2 * p * variance) / (1 - squareOfA);
      double first =
          (omega * variance + (beta + Matrices.dot(weights, fourth)) * square - variance * variance)
              / (unit.kurtosis() * square - variance * variance);
      Arrays.setAll(autocorrelations, lag -> first * Math.pow(p, lag));
      return new Moments(
          mean(), variance, unit.kurtosis() * square / (variance * variance), autocorrelations);
    }
  }

  private static final class Variance extends Recursion {
    private final Coefficients model;
    private final double[][] weightSlopes;

    /** The standard deviation to the power delta, and its derivatives. */
    private double level;

    private final double[] slopes;

    Variance(Coefficients model, double level, int count) {
      super(count);
      this.model = model;
      this.level = level;
      this.slopes = new double[count];
      this.weightSlopes =
          count == 0
              ? null
              : new double[][] {
                model.form.weightSlopes(model.values, 0), model.form.weightSlopes(model.values, 1)
              };
    }

    @Override
    double sd() {
      return model.delta == 2 ? Math.sqrt(level) : Math.exp(Math.log(level) / model.delta);
    }

    @Override
    double advance(double value, double logMeasure) {
      level = model.values[OMEGA] + (Double.isNaN(value) ? unseen() : seen(value - model.mean()));
      if (slopes.length > 0) {
        slopes[OMEGA] += 1;
        double inverse = 1 / (model.delta * level);
        for (int k = 0; k < slopes.length; k++) {
          logSdSlopes[k] = slopes[k] * inverse;
        }
        if (model.form.freePower) {
          logSdSlopes[DELTA] -= Math.log(level) / (model.delta * model.delta);
        }
      }
      return 0;
    }

    private double unseen() {
      for (int k = 0; k < slopes.length; k++) {
        slopes[k] = model.persistence() * slopes[k] + level * model.persistenceSlopes()[k];
      }
      return model.persistence() * level;
    }

    private double seen(double residual) {
      int side = residual < 0 ? 1 : 0;
      double logSize = model.form.freePower ? Math.log(Math.abs(residual)) : 0;
      double power = model.form.freePower ? Math.exp(model.delta * logSize) : residual * residual;
      double news = model.weights[side] * power;
      if (slopes.length > 0) {
        for (int k = 0; k < slopes.length; k++) {
          slopes[k] = model.beta * slopes[k] + power * weightSlopes[side][k];
        }
        slopes[model.form.betaIndex()] += level;
        slopes[0] -= residual == 0 ? 0 : model.delta * news / residual;
        if (model.form.freePower && residual != 0) {
          slopes[DELTA] += news * logSize;
        }
      }
      return news + model.beta * level;
    }

    @Override
    double[] state() {
      return new double[] {level};
    }
  }
}
