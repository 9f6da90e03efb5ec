package latentvol.baseline;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import latentvol.estimate.Prior;
import latentvol.estimate.TypicalPrior;
import latentvol.optim.Matrices;
import latentvol.optim.Parameter;
import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.stat.StatUtils;

/**
 * Corsi's heterogeneous autoregression, on logs and with leverage. The mean of a day's log measure
 * is omega plus multiples of the averages over the last 1, 5 and 22 days of the log measure (beta)
 * and of the fall (gamma). The return's log-variance is that mean less xi.
 *
 * <p>A day's fall is its loss in standard deviations, and zero after a gain. A loss in the return's
 * own units would feed on the volatility that it raises, and let a simulated path explode.
 */
record Har() implements Equation {
  private static final int[] SPANS = {1, 5, 22};
  private static final int MONTH = 22;
  private static final int OMEGA = 1;
  private static final int BETAS = 2;
  private static final int GAMMAS = 5;
  private static final int XI = 8;
  private static final int NOISE = 9;

  /** The mean fall of a standard normal, which stands for that of a missing day. */
  private static final double MEAN_FALL = 1 / Math.sqrt(2 * Math.PI);

  @Override
  public List<Parameter> parameters() {
    List<Parameter> own =
        new ArrayList<>(List.of(Parameter.real("mean", 0, 0.1), Parameter.real("omega", 0, 0.3)));
    for (String name : List.of("beta_", "gamma_")) {
      for (String span : List.of("day", "week", "month")) {
        own.add(Parameter.real(name + span, 0, 0.3));
      }
    }
    own.add(Parameter.real("xi", 0, 1));
    own.add(Parameter.above("sigma_u", 0, 0.01, 20));
    return own;
  }

  @Override
  public List<double[]> starts(Presample presample) {
    double level = presample.logMeasure();
    return List.of(
        new double[] {0, 0.1 * level, 0.25, 0.4, 0.25, 0, 0, 0, level + 0.3, 0.6},
        new double[] {0, level, 0, 0, 0, 0, 0, 0, level, 1});
  }

  /**
   * The prior is put on the mean log measure in place of omega, and on the sum of the betas in
   * place of the last beta. That sum stays below one.
   */
  @Override
  public List<Stated> typical(TypicalPrior prior, Presample presample, double sd) {
    List<Stated> all = new ArrayList<>();
    all.add(Stated.mean(prior, sd));
    all.add(Stated.real("level", Prior.typical(presample.logMeasure(), 0.6)));
    all.add(Stated.real("beta_day", prior.around(0.2, 0.15)));
    all.add(Stated.real("beta_week", prior.around(0.4, 0.15)));
    all.add(Stated.persistence(prior, 0.92));
    for (double gamma : new double[] {0.1, 0.15, 0.1}) {
      all.add(Stated.real("gamma", prior.around(gamma, 0.15)));
    }
    all.add(Stated.real("xi", Prior.typical(presample.logMeasure() - 2 * Math.log(sd) + 0.3, 1)));
    all.add(Stated.positive("sigma_u", prior, 0.6, 1));
    return all;
  }

  @Override
  public void fromTypical(double[] values, Function<double[], UnitErrors> errors) {
    values[BETAS + 2] -= values[BETAS] + values[BETAS + 1];
    values[OMEGA] =
        (1 - StatUtils.sum(values, BETAS, SPANS.length)) * values[OMEGA]
            - MEAN_FALL * StatUtils.sum(values, GAMMAS, SPANS.length);
  }

  @Override
  public void rescale(double[] values, double factor) {
    values[0] *= factor;
    values[OMEGA] +=
        2 * Math.log(factor) * (1 - values[BETAS] - values[BETAS + 1] - values[BETAS + 2]);
  }

  @Override
  public Bound at(double[] values, Function<double[], UnitErrors> errors) {
    double[][] lagWeights = new double[2][MONTH];
    for (int j = 0; j < SPANS.length; j++) {
      for (int lag = 0; lag < SPANS[j]; lag++) {
        lagWeights[0][lag] += values[BETAS + j] / SPANS[j];
        lagWeights[1][lag] += values[GAMMAS + j] / SPANS[j];
      }
    }
    return new Coefficients(values, lagWeights);
  }

  /** {@code lagWeights} has the weight of each lag of the log measure, and of the fall. */
  private record Coefficients(double[] values, double[][] lagWeights) implements Bound {
    @Override
    public double mean() {
      return values[0];
    }

    @Override
    public Recursion start(Presample presample, int slopes) {
      double[] lags = new double[2 * MONTH];
      Arrays.fill(lags, 0, MONTH, presample.logMeasure());
      Arrays.fill(lags, MONTH, 2 * MONTH, MEAN_FALL);
      return new Lags(this, lags, slopes);
    }

    @Override
    public Recursion resume(double[] state) {
      return new Lags(this, state.clone(), 0);
    }

    /** The rate at which the autoregression's slowest part decays, by power iteration. */
    @Override
    public double persistence() {
      double[] response = new double[MONTH];
      Arrays.fill(response, 1);
      double logGrowth = 0;
      int days = 1000;
      for (int day = -days; day < days; day++) {
        double next = Matrices.dot(lagWeights[0], response);
        System.arraycopy(response, 0, response, 1, MONTH - 1);
        response[0] = next;
        double size = Math.max(Double.MIN_NORMAL, Matrices.maxAbs(response));
        response = Matrices.scaled(response, 1 / size);
        logGrowth += day < 0 ? 0 : Math.log(size);
      }
      return Math.exp(logGrowth / days);
    }
  }

  private static final class Lags extends Recursion {
    private final double[] values;
    private final double[][] lagWeights;

    /** The last month's log measures and then its falls, each with the newest first. */
    private final double[] lags;

    /** The derivatives of each of those, or null where they are all zero. */
    private final double[][] lagSlopes;

    /** The mean of the coming log measure, and its derivatives. */
    private double mean;

    private final double[] meanSlopes;
    private double sd;

    Lags(Coefficients model, double[] lags, int slopes) {
      super(slopes);
      this.values = model.values;
      this.lagWeights = model.lagWeights;
      this.lags = lags;
      this.lagSlopes = new double[slopes == 0 ? 0 : lags.length][];
      this.meanSlopes = new double[slopes];
      forecast();
    }

    private void forecast() {
      mean = values[OMEGA];
      for (int lag = 0; lag < MONTH; lag++) {
        mean += lagWeights[0][lag] * lags[lag] + lagWeights[1][lag] * lags[MONTH + lag];
      }
      sd = Math.exp(0.5 * (mean - values[XI]));
      if (meanSlopes.length > 0) {
        differentiate();
      }
    }

    private void differentiate() {
      Arrays.fill(meanSlopes, 0);
      meanSlopes[OMEGA] = 1;
      for (int j = 0; j < SPANS.length; j++) {
        for (int lag = 0; lag < SPANS[j]; lag++) {
          meanSlopes[BETAS + j] += lags[lag] / SPANS[j];
          meanSlopes[GAMMAS + j] += lags[MONTH + lag] / SPANS[j];
        }
      }
      for (int i = 0; i < lags.length; i++) {
        for (int k = 0; lagSlopes[i] != null && k < meanSlopes.length; k++) {
          meanSlopes[k] += lagWeights[i / MONTH][i % MONTH] * lagSlopes[i][k];
        }
      }
      Arrays.setAll(logSdSlopes, k -> 0.5 * (meanSlopes[k] - (k == XI ? 1 : 0)));
    }

    @Override
    double sd() {
      return sd;
    }

    @Override
    double expectedMeasure() {
      return Math.exp(mean + 0.5 * values[NOISE] * values[NOISE]);
    }

    @Override
    double advance(double value, double logMeasure) {
      boolean measured = !Double.isNaN(logMeasure);
      double density =
          measured ? measureDensity(logMeasure - mean, values[NOISE], meanSlopes, NOISE) : 0;
      moveOn(value, logMeasure);
      return density;
    }

    private void moveOn(double value, double logMeasure) {
      double fall = Double.isNaN(value) ? MEAN_FALL : Math.max(0, UnitErrors.limited(-value / sd));
      System.arraycopy(lags, 0, lags, 1, lags.length - 1);
      lags[0] = Double.isNaN(logMeasure) ? mean : logMeasure;
      lags[MONTH] = fall;
      if (meanSlopes.length > 0) {
        System.arraycopy(lagSlopes, 0, lagSlopes, 1, lags.length - 1);
        lagSlopes[0] = Double.isNaN(logMeasure) ? meanSlopes.clone() : null;
        lagSlopes[MONTH] =
            value < 0 && fall < UnitErrors.LARGEST_SHOCK
                ? Matrices.scaled(logSdSlopes, -fall)
                : null;
      }
      forecast();
    }

    @Override
    double simulate(double value, RandomGenerator random) {
      double logMeasure = mean + values[NOISE] * random.nextGaussian();
      moveOn(value, logMeasure);
      return Math.exp(logMeasure);
    }

    @Override
    double[] state() {
      return lags.clone();
    }
  }
}
