package latentvol.bayes;

import latentvol.model.ModelSpec;
import latentvol.optim.Cholesky;
import latentvol.optim.Matrices;
import latentvol.optim.ParameterSpace;

/**
 * The proposal from which sampling starts: the Laplace approximation, and a component for each
 * plateau that the posterior reaches. The likelihood levels off as sigma vanishes, as nu rises and
 * as phi nears 1. A diffuse prior can leave much mass there, of which the mode's curvature shows
 * nothing.
 */
final class FirstProposal {
  /** A plateau counts if its log density is within this of the mode's. */
  private static final double PLAUSIBLE = 9;

  /** The posterior is probed from the mode towards phi = 1, in steps of this many working units. */
  private static final double STRIDE = 1.5;

  /** A plateau at the unit root with less mass than this is ignored, since it moves no interval. */
  private static final double LEAST_MASS = 0.003;

  /** The largest share of the draws that is kept for the plateau at the unit root. */
  private static final double LARGEST_SHARE = 0.4;

  private final SamplingCoordinates coordinates;
  private final ModelSpec spec;
  private final ParameterSpace space;
  private final double[][] covariance;
  private final double peak;

  private FirstProposal(SamplingCoordinates coordinates, double[][] information) {
    this.coordinates = coordinates;
    this.spec = coordinates.posterior().spec();
    this.space = coordinates.posterior().space();
    this.covariance =
        Cholesky.of(Matrices.positiveDefinite(coordinates.pullBack(information), 1e-3))
            .orElseThrow()
            .inverse();
    this.peak = coordinates.evaluate(new double[covariance.length]).logDensity();
  }

  /** The proposal for a posterior whose mode has this information on the working scale. */
  static Proposal of(SamplingCoordinates coordinates, double[][] information) {
    FirstProposal first = new FirstProposal(coordinates, information);
    return first.withUnitRoot(first.withShapePlateaus(Proposal.around(first.covariance)));
  }

  private Proposal withShapePlateaus(Proposal laplace) {
    Proposal proposal = laplace;
    for (int k = 0; k < covariance.length; k++) {
      boolean isSigma = k == space.coordinateOf(spec.sigmaIndex());
      if (!isSigma && !coordinates.posterior().isTailIndex(k)) {
        continue;
      }
      double[] centre = new double[covariance.length];
      centre[k] = coordinates.bend(k, isSigma ? -6 : 6);
      if (logHeight(centre) > -PLAUSIBLE) {
        double[][] scatter = Matrices.plusDiagonal(covariance, 0.1);
        free(scatter, k, 0.5 * Math.abs(coordinates.bend(k, 13) - coordinates.bend(k, 3)));
        // As sigma vanishes, only their priors constrain phi and rho.
        int phi = space.coordinateOf(spec.phiIndex());
        for (int other : new int[] {phi, space.coordinateOf(spec.rhoIndex())}) {
          if (isSigma && other >= 0) {
            free(scatter, other, coordinates.bend(other, other == phi ? 6 : 1.5));
          }
        }
        proposal = proposal.with(0.3, centre, scatter);
      }
    }
    return proposal;
  }

  /**
   * Adds the plateau at the unit root of the most persistent component. Mu is hardly determined
   * there, so the few draws that reach it decide mu's interval. The plateau therefore keeps more
   * draws than its mass would earn: its share is the square root of that mass.
   */
  private Proposal withUnitRoot(Proposal proposal) {
    int k = space.coordinateOf(spec.hasTwoComponents() ? spec.slowIndex() : spec.phiIndex());
    if (k < 0) {
      return proposal;
    }
    // The midpoint rule gives the plateau's area, and its first two moments along phi's coordinate.
    double[] moments = new double[3];
    for (double rise = 2 * STRIDE; rise < coordinates.roomAbove(k); rise += STRIDE) {
      double[] position = onRidge(k, rise);
      double logHeight = logHeight(position);
      if (logHeight < -PLAUSIBLE) {
        break;
      }
      double width =
          coordinates.bend(k, rise + STRIDE / 2) - coordinates.bend(k, rise - STRIDE / 2);
      double area = width * Math.exp(logHeight);
      moments[0] += area;
      moments[1] += area * position[k];
      moments[2] += area * (position[k] * position[k] + width * width / 4);
    }
    double peakArea = Math.sqrt(2 * Math.PI * covariance[k][k]);
    double mass = moments[0] / (moments[0] + peakArea);
    if (!(mass > LEAST_MASS)) {
      return proposal;
    }
    double[] centre = onRidge(k, 2 * STRIDE);
    centre[k] = moments[1] / moments[0];
    double[][] scatter = Matrices.plusDiagonal(covariance, 0.1);
    free(scatter, k, Math.sqrt(moments[2] / moments[0] - centre[k] * centre[k]));
    return proposal
        .with(mass, centre, scatter)
        .withDefensive(Math.min(LARGEST_SHARE, Math.sqrt(mass)), centre, scatter);
  }

  /**
   * The position at which phi has risen by some working units, and the other parameters have
   * followed. They follow phi itself and not its logit, so they come to rest as it nears 1.
   */
  private double[] onRidge(int k, double rise) {
    double followed = coordinates.bend(k, -Math.expm1(-rise));
    double[] position = Matrices.scaled(covariance[k], followed / covariance[k][k]);
    position[k] = coordinates.bend(k, rise);
    return position;
  }

  /** The log density at a position, less that at the mode. */
  private double logHeight(double[] position) {
    return coordinates.evaluate(position).logDensity() - peak;
  }

  /** Makes a coordinate independent of the others. */
  private static void free(double[][] scatter, int k, double sd) {
    for (int l = 0; l < scatter.length; l++) {
      scatter[k][l] = 0;
      scatter[l][k] = 0;
    }
    scatter[k][k] = sd * sd;
  }
}
