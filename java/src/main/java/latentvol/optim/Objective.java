package latentvol.optim;

/** A smooth function to maximise, on the scale of a log-likelihood. */
@FunctionalInterface
public interface Objective {
  /** Returns the value and fills {@code gradient}. An infeasible point has a non-finite value. */
  double evaluate(double[] point, double[] gradient);

  /** Whether the point last evaluated lies on a slope that rises without end. */
  default boolean isRunningAway() {
    return false;
  }

  /**
   * Whether the point last evaluated is as good an end for a climb as the peak that it leads to.
   */
  default boolean hasArrived() {
    return false;
  }

  /** A dearer version whose gradient has smaller jumps, or else this one. */
  default Objective steadier() {
    return this;
  }

  /** A version that keeps no memory between calls, and so serves several threads at once. */
  default Objective shared() {
    return this;
  }
}
