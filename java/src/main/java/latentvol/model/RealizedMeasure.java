package latentvol.model;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import latentvol.dist.Normal;
import latentvol.grid.Strip;
import latentvol.optim.Cholesky;
import latentvol.optim.Matrices;
import latentvol.optim.Parameter;
import org.apache.commons.math3.random.RandomGenerator;

/**
 * A realized variance or a range, as a second measurement of each day's variance. With q the
 * error's normal score and u standard normal,
 *
 * <pre>log measure[t] = xi + mu + kappa (g[t] - mu) + tau1 q[t] + tau2 (q[t]^2 - 1) + omega u[t].
 * </pre>
 *
 * @param loaded whether kappa is a parameter, as it is with two components. Otherwise it is one
 */
public record RealizedMeasure(boolean loaded) implements Part.Measuring {
  public static final String INPUT = "realized";

  // The grid's step resolves the measure's density on days with a normal score up to this, which is
  // 99% of them. The check on finer grids catches any error from the rest.
  private static final double RESOLVED_SCORE = 2.5;

  /** The weight of each new day in the local mean for starting values: a memory of four days. */
  private static final double SMOOTHING = 0.25;

  // For starting values, standardised returns are softly winsorised at this many standard
  // deviations. It is a round choice: large enough to leave ordinary days nearly as they are, and
  // small enough that a crash cannot dominate the regression on their squares.
  private static final double WINSORISING_BOUND = 3.5;

  /**
   * The tau2 with which the mean of a measure is forecast: at most a quarter. The parabola in the
   * log measure fits ordinary days, but on wild ones a real measure grows only as the squared
   * return does. Beyond a quarter, days that never occur would give the measure an infinite
   * variance and come to decide its mean, which is infinite from a half on.
   */
  public static double forecastCurvature(double tau2) {
    return Math.min(tau2, 0.25);
  }

  /** The measure's parameters. */
  public record Equation(double xi, double omega, double tau1, double tau2, double kappa) {

    /** From the part's own values. */
    static Equation of(double[] own) {
      return new Equation(own[0], own[1], own[2], own[3], own.length > 4 ? own[4] : 1);
    }

    /** The equation of a model, or null if it has no measure. */
    public static Equation of(SvModel model) {
      List<Part> parts = model.spec().parts();
      for (int k = 0; k < parts.size(); k++) {
        if (parts.get(k) instanceof RealizedMeasure) {
          return of(model.spec().own(k, model.values()));
        }
      }
      return null;
    }

    double mean(double mu, double logVariance, double score) {
      return xi
          + (1 - kappa) * mu
          + kappa * logVariance
          + tau1 * score
          + tau2 * (score * score - 1);
    }

    /** The mean of a day's measure over the mean of exp(kappa g). */
    public double meanRatio(double mu) {
      double curvature = forecastCurvature(tau2);
      double precision = 1 - 2 * curvature;
      double level = xi + (1 - kappa) * mu - curvature;
      return Math.exp(level + 0.5 * (omega * omega + tau1 * tau1 / precision))
          / Math.sqrt(precision);
    }
  }

  @Override
  public String input() {
    return INPUT;
  }

  @Override
  public List<Parameter> parameters(Series series) {
    return List.of(
            Parameter.real("xi", 0, 1),
            Parameter.above("omega", 0, 0.02, 20).withPrior(-0.7, 2),
            Parameter.real("tau1", 0, 0.2),
            Parameter.real("tau2", 0, 0.2),
            Parameter.real("kappa", 1, 0.5).withPrior(0, 1))
        .subList(0, loaded ? 5 : 4);
  }

  /**
   * Starting values. The mean log measure of the neighbouring days stands for the log-variance, and
   * the gap from it is regressed on the return's approximate normal score.
   */
  @Override
  public double[] guess(Series series, double[] logVariances) {
    double[] logs =
        Matrices.withGapsOf(
            logVariances, Arrays.stream(series.column(INPUT, 0)).map(Math::log).toArray());
    double[] local = neighbours(logs);
    double[] scores = new double[logs.length];
    double centre = Series.mean(series.returns());
    for (int t = 0; t < logs.length; t++) {
      scores[t] =
          Double.isNaN(logs[t])
              ? Double.NaN
              : (series.returns()[t] - centre) * Math.exp(-0.5 * local[t]);
    }
    double size = Series.typicalSize(scores, false);
    double[][] terms = new double[3][logs.length];
    double[] gaps = new double[logs.length];
    int count = 0;
    for (int t = 0; t < logs.length; t++) {
      if (Double.isFinite(logs[t])) {
        // Winsorising mimics a normal score, and 1.1 roughly restores the spread that it takes.
        double score = WINSORISING_BOUND * Math.tanh(scores[t] / (WINSORISING_BOUND * size)) * 1.1;
        terms[0][t] = 1;
        terms[1][t] = score;
        terms[2][t] = score * score - 1;
        gaps[t] = logs[t] - local[t];
        count++;
      }
    }
    double[] explained = Matrices.times(terms, gaps);
    double[] slopes =
        Cholesky.orNaN(Matrices.plusDiagonal(Matrices.timesTransposed(terms, terms), 1))
            .solve(explained);
    double rest = (Matrices.dot(gaps, gaps) - Matrices.dot(slopes, explained)) / Math.max(1, count);
    double[] guess = {
      Series.mean(Matrices.add(logs, -1, logVariances)),
      Math.max(0.1, 0.9 * Math.sqrt(rest)),
      slopes[1],
      slopes[2],
      1
    };
    return Arrays.copyOf(guess, loaded ? 5 : 4);
  }

  /** The two-sided exponentially weighted mean around each day, without the day's own value. */
  private static double[] neighbours(double[] values) {
    double[] means = new double[values.length];
    for (int direction = 0; direction < 2; direction++) {
      double level = Series.mean(values);
      for (int i = 0; i < values.length; i++) {
        int t = direction == 0 ? i : values.length - 1 - i;
        means[t] += 0.5 * level;
        level += Double.isNaN(values[t]) ? 0 : SMOOTHING * (values[t] - level);
      }
    }
    return means;
  }

  /**
   * The normal score falls by about half itself as the log-variance rises by one, which steepens
   * the measure's mean.
   */
  @Override
  public double sharpness(double[] own) {
    Equation equation = Equation.of(own);
    double slope =
        Math.abs(equation.kappa - equation.tau2 * RESOLVED_SCORE * RESOLVED_SCORE)
            + 0.5 * Math.abs(equation.tau1) * RESOLVED_SCORE;
    return Math.max(Math.abs(equation.kappa), slope) / equation.omega;
  }

  @Override
  public double draw(
      double[] own, double mu, double logVariance, double normalScore, RandomGenerator random) {
    Equation equation = Equation.of(own);
    return Math.exp(
        equation.mean(mu, logVariance, normalScore) + equation.omega * random.nextGaussian());
  }

  @Override
  public Optional<Measurement> measurement(ReturnEquation returns, int at) {
    return Optional.of(new Density(returns, at));
  }

  /** The density of the measure's logarithm. */
  public static final class Density implements Measurement {
    private final ReturnEquation returns;
    private final Equation equation;
    private final int at;
    private final double[] measures;
    private final double constant;
    private final Strip scores = new Strip();

    public Density(ReturnEquation returns, int at) {
      this.returns = returns;
      this.at = at;
      this.equation = Equation.of(returns.model);
      this.measures = returns.data.series().column(INPUT, 0);
      this.constant = -Math.log(equation.omega) - Normal.LOG_ROOT_TWO_PI;
    }

    @Override
    public boolean covers(int day) {
      return measures[day] > 0 && returns.isObserved(day);
    }

    /** Fills a strip with the u that each state implies. */
    public void errors(int day, Strip out) {
      returns.normalScores(day, scores.reset(out.first, out.last()));
      int first = returns.logScale.locate(out.first, out.size);
      double observed =
          Math.log(measures[day])
              - 2 * returns.logUnit(day)
              - equation.xi
              + equation.tau2
              + (1 - equation.kappa) * returns.offset(day);
      double precision = 1 / equation.omega;
      returns.kernel.quadratic(
          -equation.tau2, -equation.tau1, observed, scores.values, out.values, out.size);
      returns.kernel.combine(
          precision,
          out.values,
          0,
          -2 * equation.kappa * precision,
          returns.logScale.values,
          first,
          out.values,
          out.size);
    }

    @Override
    public double logDensities(int day, Strip out) {
      errors(day, out);
      returns.kernel.quadratic(-0.5, 0, 0, out.values, out.values, out.size);
      return constant;
    }

    @Override
    public Derivatives derivatives(Gradient gradient) {
      CurveScore throughScore = new CurveScore(returns, returns.errors.normalScore(), gradient);
      Strip work = new Strip();
      return new Derivatives() {
        @Override
        public void add(int day, Strip smoothed, int from, int to) {
          errors(day, work.reset(smoothed.first, smoothed.last()));
          collect(day, smoothed, from, to, work, gradient);
          throughScore.add(day, 0, 1, work, from, to);
        }

        @Override
        public void finish() {
          throughScore.finish();
        }
      };
    }

    /** Adds the direct derivatives. Each u in {@code work} becomes the derivative by its q. */
    private void collect(int day, Strip smoothed, int from, int to, Strip work, Gradient gradient) {
      double precision = 1 / equation.omega;
      double byMean = 0;
      double byIndex = 0;
      double bySpread = 0;
      double byScore = 0;
      double bySquare = 0;
      for (int j = from; j <= to; j++) {
        double u = work.values[j];
        double q = scores.values[j];
        double pull = smoothed.values[j] * u * precision;
        byMean += pull;
        byIndex += pull * (smoothed.first + j);
        bySpread += pull * u;
        byScore += pull * q;
        bySquare += pull * q * q;
        work.values[j] = pull * (equation.tau1 + 2 * equation.tau2 * q);
      }
      gradient.byLevel[day] += equation.kappa * byMean;
      gradient.byStretch += equation.kappa * byIndex;
      gradient.score[at] += byMean;
      gradient.score[at + 1] += bySpread - precision;
      gradient.score[at + 2] += byScore;
      gradient.score[at + 3] += bySquare - byMean;
      ModelSpec spec = returns.model.spec();
      if (spec.hasTwoComponents()) {
        // The states are counted from mu, and mu enters the measure with a slope of one, not kappa.
        gradient.score[spec.muIndex()] += (1 - equation.kappa) * byMean;
        gradient.score[at + 4] += byIndex * returns.lattice.step() + byMean * returns.offset(day);
      }
    }
  }
}
