package latentvol.bayes;

import latentvol.estimate.Penalty;
import latentvol.model.Component;
import latentvol.model.ModelSpec;
import latentvol.model.SvModel;
import latentvol.optim.Matrices;

/**
 * Coordinates in which the posterior is far closer to a normal than on the working scale, with the
 * mode at the origin.
 *
 * <ul>
 *   <li>The transformed parameters pass through asinh, which draws in the plateaus that a diffuse
 *       prior leaves as nu rises or sigma falls.
 *   <li>As phi nears 1 the data say ever less about mu. Measuring mu from its conditional mean, in
 *       its conditional standard deviations, removes that funnel. At its wide end, both are those
 *       of mu's prior.
 *   <li>The width of the errors changes with their shape, which mu, beta2 and xi must make up for.
 * </ul>
 */
final class SamplingCoordinates {
  /** The asinh is nearly linear within this many standard errors of the mode, and then a log. */
  private static final double BEND = 3;

  private final Posterior posterior;
  private final double[] mode;
  private final double[] scales;
  private final boolean[] bent;
  private final int level;
  private final int premium;
  private final int measure;
  private final double modeSpread;
  private final double modeLevelSd;
  private final int days;

  /** The slope of the log prior along mu at the mode, and minus its second derivative there. */
  private final double levelPriorSlope;

  private final double levelPriorPrecision;

  /** Whether a draw keeps each day's term of its log-likelihood. */
  private final boolean keepsTerms;

  /** On the user's grid the likelihood grows without end as the shock falls below the step. */
  private final double leastShock;

  /** A point of the posterior. Its density is in these coordinates, and not normalised. */
  record Draw(
      double[] position,
      double[] working,
      double logLikelihood,
      double logDensity,
      float[] terms) {}

  private record Image(double[] working, double logJacobian) {}

  SamplingCoordinates(
      Posterior posterior, double[] mode, double[][] covariance, boolean keepsTerms) {
    this.posterior = posterior;
    this.keepsTerms = keepsTerms;
    this.mode = mode;
    this.scales = new double[mode.length];
    this.bent = new boolean[mode.length];
    for (int k = 0; k < mode.length; k++) {
      scales[k] = Math.sqrt(covariance[k][k]);
      bent[k] = Double.isFinite(posterior.space().freeParameter(k).lower());
    }
    ModelSpec spec = posterior.spec();
    this.level = posterior.space().coordinateOf(spec.muIndex());
    this.premium =
        spec.mean().inMean() ? posterior.space().coordinateOf(spec.mean().inMeanIndex()) : -1;
    this.measure = posterior.space().coordinateOf(spec.measureIndex());
    this.days = posterior.likelihood().data().count();
    Penalty prior = posterior.prior().on(posterior.space());
    double[] slopes = new double[mode.length];
    prior.add(mode, slopes);
    // In the heavy tails of a typical prior the curvature is negative. The prior hardly pulls on mu
    // there, so it counts as flat.
    this.levelPriorPrecision = level < 0 ? 0 : Math.max(0, prior.curvature(mode)[level][level]);
    this.levelPriorSlope = levelPriorPrecision > 0 ? slopes[level] : 0;
    SvModel model = posterior.model(mode);
    this.modeSpread = model.errors().spread();
    this.modeLevelSd = levelSd(model);
    this.leastShock = posterior.likelihood().grid().leastResolvedShock(0.6 * model.shockSd());
  }

  Posterior posterior() {
    return posterior;
  }

  /** The posterior sd of an autoregression's mean, seen through the noise of the returns. */
  private double levelSd(SvModel model) {
    double variance = meanVariance(model.fast()) + meanVariance(model.slow()) + 3.0 / days;
    return 1 / Math.sqrt(1 / variance + levelPriorPrecision);
  }

  private double meanVariance(Component component) {
    double pull = 1 - component.phi();
    return component.sigma() * component.sigma() / (pull * (pull * days + 2 * component.phi()));
  }

  /** The position at which an asinh coordinate is {@code distance} working units from the mode. */
  double bend(int k, double distance) {
    double x = Math.abs(distance) / (BEND * scales[k]);
    return Math.copySign(BEND * Math.log(x + Math.sqrt(x * x + 1)), distance);
  }

  /** How far a coordinate can rise from the mode, in working units. */
  double roomAbove(int k) {
    return posterior.space().box().upper()[k] - mode[k];
  }

  /** The working vector at a position, with its Jacobian, or null outside the support. */
  private Image image(double[] position) {
    double[] working = new double[mode.length];
    double logJacobian = 0;
    for (int k = 0; k < mode.length; k++) {
      working[k] =
          mode[k] + scales[k] * (bent[k] ? BEND * Math.sinh(position[k] / BEND) : position[k]);
      logJacobian += Math.log(scales[k] * (bent[k] ? Math.cosh(position[k] / BEND) : 1));
    }
    if (!posterior.supports(working)) {
      return null;
    }
    SvModel model = posterior.model(working);
    if (model.shockSd() < leastShock) {
      return null;
    }
    double widening = model.errors().spread() / modeSpread;
    if (level >= 0) {
      double sd = levelSd(model);
      double stretch = sd / modeLevelSd;
      double pull = (sd * sd - modeLevelSd * modeLevelSd) * levelPriorSlope;
      working[level] =
          mode[level] + pull + stretch * scales[level] * position[level] - 2 * Math.log(widening);
      logJacobian += Math.log(stretch);
    }
    if (level >= 0 && measure >= 0) {
      working[measure] += 2 * Math.log(widening);
    }
    if (level >= 0 && premium >= 0) {
      working[premium] *= widening * widening;
      logJacobian += 2 * Math.log(widening);
    }
    return new Image(working, logJacobian);
  }

  Draw evaluate(double[] position) {
    Image image = image(position);
    if (image == null) {
      return new Draw(position, mode, Double.NEGATIVE_INFINITY, Double.NEGATIVE_INFINITY, null);
    }
    double[] terms = posterior.pointwise(image.working);
    double sum = Matrices.sum(terms);
    double logLikelihood = Double.isFinite(sum) ? sum : Double.NEGATIVE_INFINITY;
    return new Draw(
        position,
        image.working,
        logLikelihood,
        logLikelihood + posterior.logPrior(image.working) + image.logJacobian,
        keepsTerms ? compact(terms) : null);
  }

  /** A draw's terms, which are found again if it did not keep them. */
  float[] termsOf(Draw draw) {
    return keepsTerms ? draw.terms() : compact(posterior.pointwise(draw.working()));
  }

  private static float[] compact(double[] terms) {
    float[] compact = new float[terms.length];
    for (int t = 0; t < terms.length; t++) {
      compact[t] = (float) terms[t];
    }
    return compact;
  }

  /** Carries minus the Hessian at the mode over to these coordinates. */
  double[][] pullBack(double[][] information) {
    double step = 1e-4;
    double[][] columns = new double[mode.length][];
    for (int k = 0; k < mode.length; k++) {
      double[] position = new double[mode.length];
      position[k] = step;
      Image moved = image(position);
      columns[k] = new double[mode.length];
      if (moved == null) {
        columns[k][k] = scales[k];
      } else {
        columns[k] = Matrices.add(columns[k], 1 / step, Matrices.add(moved.working, -1, mode));
      }
    }
    return Matrices.timesTransposed(Matrices.times(columns, information), columns);
  }
}
