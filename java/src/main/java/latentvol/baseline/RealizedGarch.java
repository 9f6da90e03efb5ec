package latentvol.baseline;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import latentvol.estimate.Prior;
import latentvol.estimate.TypicalPrior;
import latentvol.model.RealizedMeasure;
import latentvol.optim.Parameter;
import org.apache.commons.math3.random.RandomGenerator;

/**
 * The log-linear realized GARCH of Hansen, Huang and Shek. With h the log-variance, z the
 * standardised return and u standard normal,
 *
 * <pre>
 * h[t+1]         = omega + alpha log measure[t] + beta h[t]
 * log measure[t] = xi + kappa h[t] + tau1 z[t] + tau2 (z[t]^2 - 1) + sigma_u u[t].
 * </pre>
 */
record RealizedGarch() implements Equation {
  private static final int OMEGA = 1;
  private static final int ALPHA = 2;
  private static final int BETA = 3;
  private static final int XI = 4;
  private static final int KAPPA = 5;
  private static final int TAU1 = 6;
  private static final int TAU2 = 7;
  private static final int NOISE = 8;

  @Override
  public List<Parameter> parameters() {
    return List.of(
        Parameter.real("mean", 0, 0.1),
        Parameter.real("omega", 0, 0.3),
        Parameter.real("alpha", 0, 0.2).searched(0, 3),
        Parameter.real("beta", 0, 0.2).searched(0, 0.9999),
        Parameter.real("xi", 0, 1),
        Parameter.real("kappa", 1, 0.5).searched(0.05, 10),
        Parameter.real("tau1", 0, 0.2),
        Parameter.real("tau2", 0, 0.2),
        Parameter.above("sigma_u", 0, 0.01, 20));
  }

  /**
   * The returns are scaled to a variance of one. The mean of their log-variance is then a little
   * below zero, so every start puts it there.
   */
  @Override
  public List<double[]> starts(Presample presample) {
    double level = -0.3;
    List<double[]> starts = new ArrayList<>();
    for (double[] pair : new double[][] {{0.3, 0.66}, {0.1, 0.89}, {0.4, 0.3}}) {
      double omega = (1 - pair[1]) * level - pair[0] * presample.logMeasure();
      starts.add(
          new double[] {
            0, omega, pair[0], pair[1], presample.logMeasure() - level, 1, 0, 0.05, 0.6
          });
    }
    return starts;
  }

  /**
   * The prior is put on the mean log-variance in place of omega, and on the persistence in place of
   * beta.
   */
  @Override
  public List<Stated> typical(TypicalPrior prior, Presample presample, double sd) {
    double level = 2 * Math.log(sd) - 0.3;
    return List.of(
        Stated.mean(prior, sd),
        Stated.real("level", Prior.typical(level, 0.6)),
        Stated.positive("alpha", prior, 0.25, 0.6),
        Stated.persistence(prior, 0.975),
        Stated.real("xi", Prior.typical(presample.logMeasure() - level, 1)),
        Stated.real(parameters().get(KAPPA), prior.around(1, 0.2)),
        Stated.real("tau1", prior.around(-0.05, 0.15)),
        Stated.real("tau2", prior.around(0.1, 0.15)),
        Stated.positive("sigma_u", prior, 0.55, 1));
  }

  @Override
  public void fromTypical(double[] values, Function<double[], UnitErrors> errors) {
    values[OMEGA] = (1 - values[BETA]) * values[OMEGA] - values[ALPHA] * values[XI];
    values[BETA] -= values[ALPHA] * values[KAPPA];
  }

  @Override
  public void rescale(double[] values, double factor) {
    values[0] *= factor;
    values[OMEGA] += 2 * Math.log(factor) * (1 - values[ALPHA] - values[BETA]);
    values[XI] += 2 * Math.log(factor) * (1 - values[KAPPA]);
  }

  @Override
  public Bound at(double[] values, Function<double[], UnitErrors> errors) {
    double curvature = RealizedMeasure.forecastCurvature(values[TAU2]);
    double shocks =
        errors.apply(values).meanOfLimited(z -> Math.exp(news(values[TAU1], curvature, z)));
    return new Coefficients(values, shocks * Math.exp(0.5 * values[NOISE] * values[NOISE]));
  }

  private static double news(double tau1, double tau2, double z) {
    return tau1 * z + tau2 * (z * z - 1);
  }

  /** {@code shocks} is the mean of the factor by which z and u multiply the measure. */
  private record Coefficients(double[] values, double shocks) implements Bound {
    @Override
    public double mean() {
      return values[0];
    }

    @Override
    public Recursion start(Presample presample, int slopes) {
      return new LogVariance(this, Math.log(presample.variance()), slopes);
    }

    @Override
    public Recursion resume(double[] state) {
      return new LogVariance(this, state[0], 0);
    }

    @Override
    public double persistence() {
      return values[BETA] + values[ALPHA] * values[KAPPA];
    }
  }

  private static final class LogVariance extends Recursion {
    private final Coefficients model;
    private final double[] values;

    /** The derivatives of the mean of the day's log measure. */
    private final double[] meanSlopes;

    private double logVariance;
    private double sd;

    LogVariance(Coefficients model, double logVariance, int slopes) {
      super(slopes);
      this.model = model;
      this.values = model.values;
      this.logVariance = logVariance;
      this.sd = Math.exp(0.5 * logVariance);
      this.meanSlopes = new double[slopes];
    }

    @Override
    double sd() {
      return sd;
    }

    @Override
    double expectedMeasure() {
      return model.shocks * Math.exp(values[XI] + values[KAPPA] * logVariance);
    }

    @Override
    double advance(double value, double logMeasure) {
      boolean measured = !Double.isNaN(logMeasure);
      double mean = meanLogMeasure(value, measured);
      double density =
          measured ? measureDensity(logMeasure - mean, values[NOISE], meanSlopes, NOISE) : 0;
      double taken = measured ? logMeasure : mean;
      if (meanSlopes.length > 0) {
        for (int k = 0; k < meanSlopes.length; k++) {
          logSdSlopes[k] =
              values[BETA] * logSdSlopes[k] + (measured ? 0 : 0.5 * values[ALPHA] * meanSlopes[k]);
        }
        logSdSlopes[OMEGA] += 0.5;
        logSdSlopes[ALPHA] += 0.5 * taken;
        logSdSlopes[BETA] += 0.5 * logVariance;
      }
      moveOn(taken);
      return density;
    }

    private void moveOn(double logMeasure) {
      logVariance = values[OMEGA] + values[ALPHA] * logMeasure + values[BETA] * logVariance;
      sd = Math.exp(0.5 * logVariance);
    }

    /**
     * The mean of the day's log measure, given the return. On a day without a measure this mean
     * takes its place, so the standardised return is then capped: see {@link UnitErrors#limited}.
     */
    private double meanLogMeasure(double value, boolean measured) {
      boolean known = !Double.isNaN(value);
      double exact = (value - values[0]) / sd;
      double z = measured ? exact : UnitErrors.limited(exact);
      if (meanSlopes.length > 0) {
        double newsSlope = known && z == exact ? values[TAU1] + 2 * values[TAU2] * z : 0;
        double byLogSd = 2 * values[KAPPA] - (known ? newsSlope * z : 0);
        for (int k = 0; k < meanSlopes.length; k++) {
          meanSlopes[k] = byLogSd * logSdSlopes[k];
        }
        meanSlopes[0] -= newsSlope / sd;
        meanSlopes[XI] += 1;
        meanSlopes[KAPPA] += logVariance;
        meanSlopes[TAU1] += known ? z : 0;
        meanSlopes[TAU2] += known ? z * z - 1 : 0;
      }
      return values[XI]
          + values[KAPPA] * logVariance
          + (known ? news(values[TAU1], values[TAU2], z) : 0);
    }

    @Override
    double simulate(double value, RandomGenerator random) {
      double logMeasure = meanLogMeasure(value, false) + values[NOISE] * random.nextGaussian();
      moveOn(logMeasure);
      return Math.exp(logMeasure);
    }

    @Override
    double[] state() {
      return new double[] {logVariance};
    }
  }
}
