package latentvol.scaled;

/**
 * What scheduled events do to each series on one day.
 *
 * @param factors each one's factor on the scale of its return
 * @param own the part of that which is the firm's own news. It divides the series' correlations
 * @param measures the factor on its realized measure
 */
record DayScales(double[] factors, double[] own, double[] measures) {
  /**
   * The factor on the correlation of two series. Their own news is independent, unless they are of
   * one firm. {@link ScaledPath} draws it so.
   */
  double correlationFactor(int one, int other, int[] firms) {
    return firms[one] == firms[other]
        ? 1 - Math.abs(1 / own[one] - 1 / own[other])
        : 1 / (own[one] * own[other]);
  }
}
