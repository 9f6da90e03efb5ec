package latentvol.forecast;

import latentvol.dist.Normal;
import latentvol.optim.Roots;

/** The predictive distribution of one value. */
public interface Distribution {
  /** The logarithm of the density, or of a discrete value's probability. */
  double logDensity(double y);

  /** The probability of at most y, or of more. */
  double tail(double y, boolean lower);

  /** The logarithm of {@link #tail}. An implementation may keep it from underflowing. */
  default double logTail(double y, boolean lower) {
    return Math.log(Math.max(Double.MIN_NORMAL, Math.min(1 - 1e-16, tail(y, lower))));
  }

  /** A tail's probability, and the density at its edge. */
  record Edge(double tail, double density) {
    /** The answer of a distribution whose density is of no use in finding its quantiles. */
    static final Edge UNKNOWN = new Edge(Double.NaN, Double.NaN);
  }

  default Edge edge(double y, boolean lower) {
    return Edge.UNKNOWN;
  }

  /** A rough quantile at a normal score, from which a search starts. */
  double roughQuantile(double score);

  /** The standard normal quantile of the same probability as y: the pseudo-residual. */
  default double normalScore(double y) {
    // The smaller tail has the more digits.
    boolean lower = y < roughQuantile(0);
    double logTail = logTail(y, lower);
    if (logTail > -1e-3) {
      lower = !lower;
      logTail = logTail(y, lower);
    }
    return (lower ? 1 : -1) * Normal.inverseLogCdf(logTail);
  }

  /** On the normal scale the distribution function is nearly straight, so few steps are needed. */
  default double quantile(double probability, boolean lower) {
    double score = (lower ? 1 : -1) * Normal.inverseLogCdf(Math.log(probability));
    if (!Double.isFinite(score)) {
      return score;
    }
    double guess = roughQuantile(score);
    double found = byNewton(score, guess);
    return !Double.isNaN(found)
        ? found
        : Roots.ofIncreasing(
            y -> normalScore(y) - score,
            guess,
            Math.abs(roughQuantile(score + 1) - guess),
            tolerance());
  }

  /**
   * The value with this normal score, or NaN unless each of Newton's steps comes much nearer to it.
   */
  private double byNewton(double score, double guess) {
    double y = guess;
    double lastY = Double.NaN;
    double lastSlope = Double.NaN;
    double lastGap = Double.POSITIVE_INFINITY;
    while (true) {
      Edge edge = edge(y, score < 0);
      if (!(edge.tail > 0 && edge.tail < 1 && Double.isFinite(edge.density))) {
        return Double.NaN;
      }
      double reached = (score < 0 ? 1 : -1) * Normal.inverseLogCdf(Math.log(edge.tail));
      double slope = edge.density / Math.exp(Normal.STANDARD.logDensity(reached));
      double step = (score - reached) / slope;
      double gap = Math.abs(score - reached);
      if (!(gap < 0.7 * lastGap && Double.isFinite(step))) {
        return Double.NaN;
      }
      // The last two slopes give the curvature. With it, a step leaves about gap^2 times the last
      // gap.
      double bend = 0.5 * step * (1 - lastSlope / slope) / (y - lastY);
      boolean bent = Math.abs(bend) < 0.5;
      lastY = y;
      y += bent ? step * (1 - bend) : step;
      if (gap * gap * (bent ? Math.min(1, lastGap) : 1) < tolerance()) {
        return y;
      }
      lastSlope = slope;
      lastGap = gap;
    }
  }

  /** The accuracy of a quantile, as a share of the distribution's width. */
  default double tolerance() {
    return 1e-10;
  }

  /** E[max(y - Y, 0)], or E[max(Y - y, 0)]. It is infinite when there is no mean. */
  double meanExcess(double y, boolean lower);

  /**
   * A tail of a distribution that was sampled, with the standard errors of its probability and its
   * mean excess.
   */
  record Sampled(
      double tail, double density, double meanExcess, double tailError, double meanExcessError) {
    /** The standard error of a quantile that was found at the tail's edge. */
    public double quantileError() {
      return tailError == 0 ? 0 : tailError / density;
    }
  }

  Sampled sampled(double y, boolean lower);
}
