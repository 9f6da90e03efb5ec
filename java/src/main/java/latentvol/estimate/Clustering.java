package latentvol.estimate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import latentvol.model.ModelSpec;
import latentvol.model.SvModel;
import latentvol.optim.Matrices;
import latentvol.optim.ParameterSpace;

/**
 * What every estimator of phi and sigma must settle: whether its peak may have rivals, where to
 * look for them, and whether the volatility moves at all.
 */
public final class Clustering {
  /** A smaller gain over constant volatility arises by chance in about one series of twenty. */
  public static final double EVIDENCE = 3;

  /** Log-likelihoods this close are a tie, which the simpler model wins. */
  public static final double TIE = 1e-3;

  /** The other starts: phi, and the stationary standard deviation of h. */
  private static final double[][] OTHER_STARTS = {
    {0.985, 0.6}, {0.85, 0.6}, {0.2, 0.6}, {-0.7, 0.4}
  };

  /** Standard errors of phi or sigma above this, on the working scale, make a peak flat. */
  private static final double SHARP = 0.65;

  /** Near 1, phi is always flat on that scale, and a sigma known this well settles it alone. */
  private static final double VERY_SHARP = 0.2;

  private Clustering() {}

  /** Whether a peak is too sharp to have rivals, given the covariance of the working vector. */
  public static boolean isSharp(
      ModelSpec spec, ParameterSpace space, double[] point, double[][] covariance) {
    boolean sharp = true;
    boolean persistent = space.toNatural(point)[spec.phiIndex()] > 0.99;
    for (int k = 0; k < covariance.length; k++) {
      if (space.indexOf(k) == spec.sigmaIndex()
          && persistent
          && covariance[k][k] < VERY_SHARP * VERY_SHARP) {
        return true;
      }
      if (space.indexOf(k) == spec.phiIndex() || space.indexOf(k) == spec.sigmaIndex()) {
        sharp &= covariance[k][k] < SHARP * SHARP && !space.box().touches(point, k);
      }
    }
    return sharp;
  }

  /** Copies of {@code fixed} with distinct values for phi and sigma, where those are NaN. */
  public static List<double[]> otherStarts(ModelSpec spec, double[] fixed) {
    List<double[]> starts = new ArrayList<>();
    for (double[] other : OTHER_STARTS) {
      double[] start = fixed.clone();
      if (Double.isNaN(start[spec.phiIndex()])) {
        start[spec.phiIndex()] = other[0];
      }
      if (Double.isNaN(start[spec.sigmaIndex()])) {
        start[spec.sigmaIndex()] = other[1] * Math.sqrt(1 - Math.pow(start[spec.phiIndex()], 2));
      }
      if (starts.stream().noneMatch(earlier -> Arrays.equals(earlier, start))) {
        starts.add(start);
      }
    }
    return starts;
  }

  /** As sigma goes to zero, phi and rho lose their meaning, so they are set to zero. */
  public static ParameterSpace constant(ModelSpec spec, ParameterSpace space) {
    ParameterSpace constant = space.holding(spec.sigmaIndex(), ModelSpec.SMALLEST_SIGMA);
    if (space.isFree(spec.phiIndex())) {
      constant = constant.holding(spec.phiIndex(), 0);
    }
    return spec.leverage() && space.isFree(spec.rhoIndex())
        ? constant.holding(spec.rhoIndex(), 0)
        : constant;
  }

  /**
   * Standard errors, without those of phi, sigma and rho unless the returns show clustering.
   *
   * @param searched the space of {@code covariance}, which may hold more than {@code space} does
   */
  public static StandardErrors errors(
      ParameterSpace space,
      SvModel model,
      ParameterSpace searched,
      double[][] covariance,
      boolean clustered,
      int days) {
    ModelSpec spec = model.spec();
    // A volatility that remembers more days than there are cannot show its level, nor its pull.
    boolean wanders = clustered && space.isFree(spec.phiIndex()) && days * (1 - model.phi()) < 1;
    int[] shared =
        IntStream.range(0, space.dimension())
            .filter(k -> searched.isFree(space.indexOf(k)))
            .toArray();
    return StandardErrors.of(
        space,
        space.toWorking(model.values()),
        Matrices.place(covariance, shared, Matrices.filled(space.dimension(), Double.NaN)),
        index ->
            wanders
                ? index == spec.muIndex() || index == spec.phiIndex()
                : !clustered
                    && (index == spec.phiIndex()
                        || index == spec.sigmaIndex()
                        || index == spec.rhoIndex()));
  }
}
