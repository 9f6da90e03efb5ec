package latentvol.scaled;

import java.util.List;

/**
 * Returns, with what is known of each day in advance. A value that is missing is NaN.
 *
 * @param returns an array for each series
 * @param measures likewise. That of a series without a realized measure is empty
 * @param implied the log of the implied variance at each day's close, or empty if there is none
 * @param firms for each series, a number that it shares with the other classes of the same share
 */
public record KnownData(
    double[][] returns, double[][] measures, List<Events> events, double[] implied, int[] firms) {
  /**
   * The events of one kind of one series.
   *
   * @param own whether they are the firm's own news, which is independent of the other series
   * @param roles for each day, the ordinal of its {@link EventBelief.Role}
   */
  public record Events(int series, boolean own, double[] roles) {}

  int size() {
    return returns.length;
  }

  int days() {
    return returns[0].length;
  }
}
