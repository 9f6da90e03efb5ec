package latentvol.forecast;

import java.util.ArrayList;
import java.util.List;
import latentvol.dist.LogSpace;
import latentvol.dist.Normal;
import latentvol.dist.TabulatedErrors;
import latentvol.filter.StateDistribution;
import latentvol.model.SvModel;
import latentvol.optim.Roots;
import latentvol.task.Cancellation;

/**
 * A predictive distribution: a weighted mixture of shifted and scaled errors. Its parts count
 * equally, and each has its own error distribution, as the draws from a posterior do.
 */
public record Mixture(List<Part> parts) {
  /** Below this a plain sum of probabilities may have lost terms to underflow. */
  private static final double SMALLEST_SUM = 1e-280;

  /** Components {@code locations[i] + scales[i] * error}, with weights that sum to one. */
  public record Part(
      TabulatedErrors errors, double[] weights, double[] locations, double[] scales) {}

  /** A return whose log-variance follows {@code state} and whose linear mean is known. */
  public static Mixture of(
      SvModel model, TabulatedErrors errors, StateDistribution state, double linearMean) {
    double[] scales = new double[state.size()];
    double[] locations = new double[state.size()];
    double premium = model.beta2();
    for (int i = 0; i < scales.length; i++) {
      scales[i] = Math.exp(0.5 * state.logVariance(i));
      locations[i] = linearMean + (premium == 0 ? 0 : premium * scales[i] * scales[i]);
    }
    return new Mixture(List.of(new Part(errors, state.probabilities(), locations, scales)));
  }

  /** The mixture of mixtures that have equally many parts. */
  public static Mixture pool(List<Mixture> mixtures) {
    List<Part> parts = new ArrayList<>();
    mixtures.forEach(mixture -> parts.addAll(mixture.parts));
    return new Mixture(parts);
  }

  /** A function of one component, given the error at which it reaches some value. */
  private interface Term {
    double of(TabulatedErrors errors, double z, double scale);
  }

  private static double densityTerm(TabulatedErrors errors, double z, double scale) {
    return Math.exp(errors.logDensity().value(z)) / scale;
  }

  private static double lowerTerm(TabulatedErrors errors, double z, double scale) {
    return Normal.cdf(errors.normalScore().value(z));
  }

  private static double upperTerm(TabulatedErrors errors, double z, double scale) {
    return Normal.cdf(-errors.normalScore().value(z));
  }

  private static double lossTerm(TabulatedErrors errors, double z, double scale) {
    return scale * (z * lowerTerm(errors, z, scale) - errors.exact().lowerMean(z));
  }

  private double average(double y, Term term) {
    double sum = 0;
    for (Part part : parts) {
      Cancellation.check();
      for (int i = 0; i < part.weights.length; i++) {
        if (part.weights[i] > 0) {
          sum +=
              part.weights[i]
                  * term.of(part.errors, (y - part.locations[i]) / part.scales[i], part.scales[i]);
        }
      }
    }
    return sum / parts.size();
  }

  /** The standard error of {@link #average} when the components are independent draws. */
  private double averageError(double y, Term term) {
    double mean = average(y, term);
    double variance =
        average(y, (errors, z, scale) -> Math.pow(term.of(errors, z, scale) - mean, 2));
    return Math.sqrt(variance / (parts.size() * parts.get(0).weights.length - 1.0));
  }

  public double density(double y) {
    return average(y, Mixture::densityTerm);
  }

  /** The probability below y, or above it. */
  public double tail(double y, boolean lower) {
    return average(y, lower ? Mixture::lowerTerm : Mixture::upperTerm);
  }

  /** E[max(y - Y, 0)], which is infinite when the errors have no mean. */
  public double meanLossBelow(double y) {
    return average(y, Mixture::lossTerm);
  }

  /** For a simulated mixture: the standard error of a quantile found at y. */
  public double quantileError(double y) {
    return averageError(y, Mixture::lowerTerm) / density(y);
  }

  /** For a simulated mixture: the standard error of {@link #meanLossBelow}. */
  public double meanLossError(double y) {
    return averageError(y, Mixture::lossTerm);
  }

  /** The logarithm of {@link #tail}, which does not underflow. */
  private double logTail(double y, boolean lower) {
    double plain = tail(y, lower);
    if (plain > SMALLEST_SUM) {
      return Math.log(plain);
    }
    double sum = Double.NEGATIVE_INFINITY;
    for (Part part : parts) {
      for (int i = 0; i < part.weights.length; i++) {
        double score = part.errors.normalScore().value((y - part.locations[i]) / part.scales[i]);
        sum = LogSpace.sum(sum, Math.log(part.weights[i]) + Normal.logCdf(lower ? score : -score));
      }
    }
    return sum - Math.log(parts.size());
  }

  /** The standard normal quantile of the same probability as y: the pseudo-residual. */
  public double normalScore(double y) {
    Part first = parts.get(0);
    boolean lower = y < first.locations[first.locations.length / 2];
    double logTail = logTail(y, lower);
    if (logTail > -1e-3) {
      lower = !lower;
      logTail = logTail(y, lower);
    }
    return (lower ? 1 : -1) * Normal.inverseLogCdf(logTail);
  }

  /** On the normal scale the distribution function is nearly straight, so few steps are needed. */
  public double quantile(double probability) {
    double target = Normal.inverseLogCdf(Math.log(probability));
    if (!Double.isFinite(target)) {
      return target;
    }
    Part first = parts.get(0);
    int heaviest = 0;
    for (int i = 0; i < first.weights.length; i++) {
      heaviest = first.weights[i] > first.weights[heaviest] ? i : heaviest;
    }
    double scale = first.scales[heaviest];
    return Roots.ofIncreasing(
        y -> normalScore(y) - target, first.locations[heaviest] + target * scale, scale, 1e-10);
  }
}
