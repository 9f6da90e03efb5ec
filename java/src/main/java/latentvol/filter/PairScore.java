package latentvol.filter;

import latentvol.grid.Strip;
import latentvol.model.Component;
import latentvol.model.CurveScore;
import latentvol.model.Gradient;
import latentvol.model.Measurement;
import latentvol.model.ModelSpec;
import latentvol.model.PairState;
import latentvol.model.ReturnEquation;
import latentvol.optim.Matrices;

/**
 * The exact gradient of the {@link PairFilter}'s log-likelihood, by the chain rule from the last
 * day back. A name such as {@code byFast} is the derivative of all the later days' terms by that
 * moment.
 *
 * <p>A day's density enters its own term, and the moments that are carried on. Both are means over
 * the filtered states, so together they make one weight for each state, which the measurements take
 * in the place of a smoothed probability.
 */
final class PairScore implements Filter.BackwardPass {
  private final PairFilter filter;

  /** Null if no score is wanted. */
  private final Gradient gradient;

  private final Measurement.Derivatives measurements;
  private final CurveScore throughScore;
  private final Strip weights = new Strip();
  private final Strip scoreWeights = new Strip();

  /**
   * For each component, the derivatives by phi, and by sigma and the slope as if the other were
   * held.
   */
  private final double[] byPhi = new double[2];

  private final double[] bySigma = new double[2];
  private final double[] bySlope = new double[2];

  // By the pair's moments on the day after the one that is visited.
  private double byFast;
  private double bySlow;
  private double byFastVariance;
  private double byCovariance;
  private double bySlowVariance;

  // By the mean and the variance of the visited day's forecast of the sum.
  private double byMean;
  private double byVariance;

  PairScore(PairFilter filter, boolean scored) {
    this.filter = filter;
    this.gradient = scored ? new Gradient(filter.data) : null;
    this.measurements = scored ? filter.evidence.derivatives(gradient) : null;
    ReturnEquation returns = filter.evidence.returns();
    this.throughScore =
        scored && filter.model.spec().leverage()
            ? new CurveScore(returns, returns.errors().normalScore(), gradient)
            : null;
  }

  @Override
  public double loss() {
    return filter.loss;
  }

  /** The transpose of {@link PairState#next}, whose symbols it uses. */
  @Override
  public void visit(int day) {
    if (gradient == null) {
      return;
    }
    PairState pair = filter.before;
    PairState.Day seen = filter.seen;
    double phi = filter.fast.phi();
    double phiSlow = filter.slow.phi();
    double share = pair.fastShare();
    double u = phi * share;
    double v = phiSlow * (1 - share);
    double a = filter.fast.slope();
    double b = filter.slow.slope();
    PairState.Day bySeen =
        new PairState.Day(
            u * byFast + v * bySlow,
            form(u, v, u, v),
            a * byFast + b * bySlow,
            form(a, b, a, b),
            2 * form(u, v, a, b));
    byMean = 0;
    byVariance = bySeen.variance();
    if (filter.evidence.returns().isObserved(day)) {
      addDay(day, pair, seen, bySeen);
    }

    // The covariances of tomorrow's components with d, and with q.
    double fastSum = u * seen.variance() + a * seen.covariance();
    double slowSum = v * seen.variance() + b * seen.covariance();
    double fastScore = u * seen.covariance() + a * seen.scoreVariance();
    double slowScore = v * seen.covariance() + b * seen.scoreVariance();
    double byU = seen.shift() * byFast + 2 * form(1, 0, fastSum, slowSum);
    double byV = seen.shift() * bySlow + 2 * form(0, 1, fastSum, slowSum);
    double split = pair.splitVariance();
    bySlope[0] += seen.score() * byFast + 2 * form(1, 0, fastScore - a, slowScore);
    bySlope[1] += seen.score() * bySlow + 2 * form(0, 1, fastScore, slowScore - b);
    byPhi[0] += pair.fast() * byFast + share * byU + 2 * split * form(1, 0, phi, -phiSlow);
    byPhi[1] += pair.slow() * bySlow + (1 - share) * byV + 2 * split * form(0, 1, -phi, phiSlow);
    bySigma[0] += 2 * filter.fast.sigma() * byFastVariance;
    bySigma[1] += 2 * filter.slow.sigma() * bySlowVariance;

    double bySplit = form(phi, -phiSlow, phi, -phiSlow);
    double byShare = (phi * byU - phiSlow * byV) / pair.variance();
    byFast = phi * byFast + byMean;
    bySlow = phiSlow * bySlow + byMean;
    byFastVariance = byVariance + (1 - share) * (byShare + (1 - share) * bySplit);
    bySlowVariance = byVariance + share * (share * bySplit - byShare);
    byCovariance = 2 * byVariance + (1 - 2 * share) * byShare - 2 * share * (1 - share) * bySplit;
  }

  /**
   * The product x' M y, where M is the symmetric matrix of derivatives by the covariance matrix.
   */
  private double form(double x1, double x2, double y1, double y2) {
    return x1 * y1 * byFastVariance
        + 0.5 * (x1 * y2 + x2 * y1) * byCovariance
        + x2 * y2 * bySlowVariance;
  }

  /** Carries the derivatives {@code by} the day's moments over to its data and its forecast. */
  private void addDay(int day, PairState pair, PairState.Day seen, PairState.Day by) {
    Strip filtered = filter.filtered;
    double[] own = weights.reset(filtered.first, filtered.last()).values;
    double[] viaScore = scoreWeights.reset(filtered.first, filtered.last()).values;
    double[] scores = filter.scores.reset(filtered.first, filtered.last()).values;
    double step = filter.lattice.step();
    double base =
        1
            - by.variance() * seen.variance()
            - by.scoreVariance() * seen.scoreVariance()
            - by.covariance() * seen.covariance();
    double d = filtered.first * step - pair.mean();
    double first = 0;
    double second = 0;
    for (int j = 0; j < filtered.size; j++) {
      double gap = d - seen.shift();
      double scoreGap = scores[j] - seen.score();
      double pull = by.score() + by.scoreVariance() * scoreGap + by.covariance() * gap;
      own[j] =
          filtered.values[j] * (base + gap * (by.shift() + by.variance() * gap) + scoreGap * pull);
      viaScore[j] = filtered.values[j] * (pull + by.scoreVariance() * scoreGap);
      first += own[j] * d;
      second += own[j] * d * d;
      d += step;
    }
    double precision = 1 / pair.variance();
    byMean = first * precision - by.shift();
    byVariance = 0.5 * precision * (second * precision - 1);

    double negligible = filter.lattice.rough() ? Smoother.ROUGHLY_NEGLIGIBLE : Smoother.NEGLIGIBLE;
    int from = filtered.firstAbove(negligible);
    int to = filtered.lastAbove(negligible, from);
    measurements.add(day, weights, from, to);
    if (throughScore != null) {
      throughScore.add(day, 0, 1, scoreWeights, from, to);
    }
  }

  @Override
  public double[] score() {
    measurements.finish();
    if (throughScore != null) {
      throughScore.finish();
    }
    ModelSpec spec = filter.model.spec();
    // The states are measured from mu, so it shifts every day's level.
    gradient.score[spec.muIndex()] += Matrices.sum(gradient.byLevel);
    finish(0, filter.fast, filter.slow, byFastVariance);
    finish(1, filter.slow, filter.fast, bySlowVariance);
    return gradient.withParts(filter.data);
  }

  /** Adds what component {@code k} does through the stationary start, and writes its score. */
  private void finish(int k, Component own, Component other, double byOwnVariance) {
    int[] at = filter.model.spec().components().get(k);
    double variance = own.stationaryVariance() * byOwnVariance;
    double shared = byCovariance / (1 - own.phi() * other.phi());
    double slope = bySlope[k] + shared * other.slope();
    gradient.score[at[0]] +=
        byPhi[k]
            + 2 * own.phi() * variance / ((1 - own.phi()) * (1 + own.phi()))
            + shared * other.phi() * own.stationaryCovariance(other);
    gradient.score[at[1]] += bySigma[k] + 2 * variance / own.sigma() + own.rho() * slope;
    if (at.length > 2) {
      gradient.score[at[2]] += own.sigma() * slope;
    }
  }
}
