package latentvol.model;

import latentvol.grid.Strip;

/**
 * What one kind of data says about a day's log-variance. It is asked once a day, for all states.
 */
public interface Measurement {
  boolean covers(int day);

  /** Whether it describes the return itself, in place of the return's density. */
  default boolean replacesReturn() {
    return false;
  }

  /**
   * Fills a strip with the datum's log-density at each state, less a constant, which it returns.
   */
  double logDensities(int day, Strip out);

  /** Starts collecting derivatives in {@code gradient}. */
  Derivatives derivatives(Gradient gradient);

  /** Accumulates the derivatives of the log-density, averaged over each day's smoothed state. */
  interface Derivatives {
    /**
     * Takes in a day's smoothed probabilities, of which positions {@code from} to {@code to}
     * matter. They sum to one, but from the filter of two components some may be negative.
     */
    void add(int day, Strip smoothed, int from, int to);

    void finish();
  }
}
