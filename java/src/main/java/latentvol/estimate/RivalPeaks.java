package latentvol.estimate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import latentvol.dist.Families;
import latentvol.model.ModelSpec;
import latentvol.optim.Ascent;
import latentvol.optim.Matrices;
import latentvol.optim.Objective;
import latentvol.optim.Objective.Trial;
import latentvol.optim.ParameterSpace;
import latentvol.task.Parallel;

/**
 * The likelihood can have several peaks in phi and sigma, mostly on short series. This says whether
 * a peak may have such rivals, and looks for them from other starts.
 */
public final class RivalPeaks {

  /** Log-likelihoods this close are a tie, which the simpler model wins. */
  public static final double TIE = 1e-3;

  /** The other starts: phi, and the stationary standard deviation of h. */
  private static final double[][] OTHER_STARTS = {
    {0.985, 0.6}, {0.85, 0.6}, {0.2, 0.6}, {-0.7, 0.4}
  };

  /** A peak is sharp if the working standard errors of phi and sigma are both below this. */
  private static final double SHARP = 0.65;

  /** Near a unit root phi's standard error is always large, so one of sigma below this suffices. */
  private static final double VERY_SHARP = 0.2;

  // A climb this near a known peak, both in standard errors and working units, is heading there.
  private static final double NEAR = 0.6;

  /** Rough values err by about 0.01, so a climb that ends this far below the best cannot win. */
  private static final double ROUGH_MARGIN = 0.5;

  // Above this phi, a peak is flat only because it is near the unit root. A start with little
  // persistence that lies DECISIVE_GAP below it would just climb back to it, and is skipped.
  private static final double PERSISTENT = 0.97;

  // A candidate this far below the best log-likelihood is dropped. It is a round choice, which must
  // exceed what a climb can still gain: starts guessed from the data lie within some tens.
  static final double DECISIVE_GAP = 40;

  /** Below this slant the skew normal has a skewness under 0.04. */
  private static final double SMALL_SLANT = 0.6;

  private RivalPeaks() {}

  /**
   * The highest peak that climbs from other starts find, or {@code peak} itself if none is higher.
   *
   * @param sound whether that peak has a measured, positive definite curvature
   */
  static Search best(Search peak, boolean sound) {
    boolean clear = sound && peak.isInside(peak.ascent().point());
    Problem problem = peak.problem();
    List<Problem> others =
        otherStarts(problem.spec(), problem.space().fixed()).stream()
            .map(start -> problem.from(StartingValues.complete(problem.data(), start)))
            .filter(
                other -> other.start()[other.spec().phiIndex()] > 0.5 || !isFarBelow(other, peak))
            .toList();
    UnaryOperator<Objective> view =
        clear ? objective -> flattenedNear(peak.ascent(), objective) : UnaryOperator.identity();
    Search best = peak;
    for (Search other :
        Parallel.map(
            others.size(),
            problem.settings().threads(),
            k -> Search.rough(others.get(k), false, view))) {
      boolean promising =
          other.value() > best.value() - ROUGH_MARGIN
              && !(clear && isOn(peak.ascent(), other.ascent().point()))
              && !isSame(best.ascent(), other.ascent().point());
      if (!other.ranAway() && (promising || best.ranAway())) {
        Search finished = other.finished();
        boolean better = best.ranAway() || finished.value() > best.value() + TIE;
        best = better && !finished.ranAway() ? finished : best;
      }
    }
    return best;
  }

  /**
   * The best of a rough climb and of those from a slant of either sign. The skew normal's
   * likelihood is level where the slant is zero, so a climb from the wrong side can stop there.
   */
  static Search bySlant(Search first) {
    Problem problem = first.problem();
    int slant = problem.spec().shapeEnd() - 1;
    if (!problem.space().parameters().get(slant).name().equals(Families.SLANT)
        || !problem.space().isFree(slant)
        || Math.abs(first.model().values()[slant]) > SMALL_SLANT) {
      return first;
    }
    Search best = first;
    for (int sign = -1; sign <= 1; sign += 2) {
      double[] start = first.model().values().clone();
      start[slant] = 2 * sign * SMALL_SLANT;
      start[problem.spec().muIndex()] = Double.NaN;
      Search other = Search.roughInHalves(problem.from(start));
      best = !other.ranAway() && other.value() > best.value() + TIE ? other : best;
    }
    return best;
  }

  /**
   * An objective without a slope near a known peak, so that a climb ends as soon as it gets there.
   */
  private static Objective.OfTrials flattenedNear(Ascent peak, Objective objective) {
    return point -> {
      Trial trial = objective.trial(point);
      return isOn(peak, point)
          ? new Trial(point, trial.value(), new double[point.length], false)
          : trial;
    };
  }

  /** Whether a start with little persistence lies too far below a persistent peak to rival it. */
  static boolean isFarBelow(Problem other, Search peak) {
    return peak.ascent().converged()
        && peak.model().phi() >= PERSISTENT
        && Matrices.sum(LikelihoodObjective.rough(other, false).pointwise(other.startingPoint()))
            < peak.logLikelihood() - DECISIVE_GAP;
  }

  /** Whether a peak is too sharp to have rivals, given the covariance of the working vector. */
  public static boolean isSharp(
      ModelSpec spec, ParameterSpace space, double[] point, double[][] covariance) {
    boolean sharp = true;
    boolean persistent = !spec.hasTwoComponents() && space.toNatural(point)[spec.phiIndex()] > 0.99;
    for (int k = 0; k < covariance.length; k++) {
      if (space.indexOf(k) == spec.sigmaIndex()
          && persistent
          && covariance[k][k] < VERY_SHARP * VERY_SHARP) {
        return true;
      }
      if (spec.isDynamic(space.indexOf(k), 2)) {
        sharp &= covariance[k][k] < SHARP * SHARP && !space.box().touches(point, k);
      }
    }
    return sharp;
  }

  /**
   * Whether a point lies so near a peak, by its measured curvature, that no other peak has room.
   */
  static boolean isOn(Ascent peak, double[] point) {
    return isWithin(peak, point, NEAR, NEAR * NEAR);
  }

  /** Whether a climb ended within a fraction of a standard error of a peak. */
  static boolean isSame(Ascent peak, double[] end) {
    return isWithin(peak, end, 0.2, 0.02);
  }

  private static boolean isWithin(
      Ascent peak, double[] point, double distance, double squaredErrors) {
    double[] gap = Matrices.add(point, -1, peak.point());
    return Matrices.maxAbs(gap) < distance
        && Matrices.dot(gap, Matrices.times(peak.metric(), gap)) < squaredErrors;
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
        start[spec.sigmaIndex()] = StartingValues.sigmaFor(other[1], start[spec.phiIndex()]);
      }
      if (starts.stream().noneMatch(earlier -> Arrays.equals(earlier, start))) {
        starts.add(start);
      }
    }
    return starts;
  }
}
