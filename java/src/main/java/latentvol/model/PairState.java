package latentvol.model;

import org.apache.commons.math3.random.RandomGenerator;

/** A normal distribution of the fast and the slow component, which add up to h - mu. */
public record PairState(
    double fast, double slow, double fastVariance, double covariance, double slowVariance) {

  /**
   * The moments of d and q given a day's data: their means, variances and covariance. Here d is the
   * sum of the components less its forecast, and q is the error's normal score.
   */
  public record Day(
      double shift, double variance, double score, double scoreVariance, double covariance) {}

  public static PairState stationary(SvModel model) {
    Component fast = model.fast();
    Component slow = model.slow();
    return new PairState(
        0,
        0,
        fast.stationaryVariance(),
        fast.stationaryCovariance(slow),
        slow.stationaryVariance());
  }

  /** The reverse of {@link #flat}. */
  public static PairState from(double[] flat) {
    return new PairState(flat[0], flat[1], flat[2], flat[3], flat[4]);
  }

  public double[] flat() {
    return new double[] {fast, slow, fastVariance, covariance, slowVariance};
  }

  /** The mean of the sum. */
  public double mean() {
    return fast + slow;
  }

  /** The variance of the sum. */
  public double variance() {
    return fastVariance + 2 * covariance + slowVariance;
  }

  /** The slope of the fast component's regression on the sum. The slow one takes the rest. */
  public double fastShare() {
    return (fastVariance + covariance) / variance();
  }

  /** The variance of either component, given the sum. */
  public double splitVariance() {
    return Math.max(0, fastVariance * slowVariance - covariance * covariance) / variance();
  }

  /** A day without a return leaves the sum as it was forecast, and the score standard normal. */
  public Day unseen() {
    return new Day(0, variance(), 0, 1, 0);
  }

  /**
   * The pair on the day after. A day's data tell of the sum alone, and each part regresses on it.
   */
  public PairState next(Component one, Component two, Day day) {
    double share = fastShare();
    double split = splitVariance();
    // How far each component moves with d, and with q.
    double u = one.phi() * share;
    double v = two.phi() * (1 - share);
    double a = one.slope();
    double b = two.slope();
    return new PairState(
        one.phi() * fast + u * day.shift + a * day.score,
        two.phi() * slow + v * day.shift + b * day.score,
        u * (u * day.variance + 2 * a * day.covariance)
            + a * a * (day.scoreVariance - 1)
            + one.phi() * one.phi() * split
            + one.sigma() * one.sigma(),
        u * v * day.variance
            + (u * b + v * a) * day.covariance
            + a * b * day.scoreVariance
            - one.phi() * two.phi() * split,
        v * (v * day.variance + 2 * b * day.covariance)
            + b * b * (day.scoreVariance - 1)
            + two.phi() * two.phi() * split
            + two.sigma() * two.sigma());
  }

  /** The pair so many days later, with no return seen meanwhile. */
  public PairState after(int days, SvModel model) {
    PairState limit = stationary(model);
    double one = Math.pow(model.phi(), days);
    double two = Math.pow(model.slow().phi(), days);
    return new PairState(
        one * fast,
        two * slow,
        one * one * fastVariance + (1 - one * one) * limit.fastVariance,
        one * two * covariance + (1 - one * two) * limit.covariance,
        two * two * slowVariance + (1 - two * two) * limit.slowVariance);
  }

  public Level draw(double mu, RandomGenerator random) {
    double gap = Math.sqrt(variance()) * random.nextGaussian();
    return new Level(
        mu + mean() + gap,
        slow + (1 - fastShare()) * gap + Math.sqrt(splitVariance()) * random.nextGaussian());
  }
}
