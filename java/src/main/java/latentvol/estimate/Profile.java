package latentvol.estimate;

import latentvol.filter.Likelihood;
import latentvol.model.SvModel;
import latentvol.optim.Parameter;
import latentvol.optim.ParameterSpace;

/** The ends of profile likelihood intervals. */
public record Profile(
    Likelihood likelihood,
    ParameterSpace space,
    SvModel estimate,
    double maximum,
    SearchSettings settings) {
  /** An end is found when the signed root of the likelihood ratio is this near its target. */
  private static final double TOLERANCE = 5e-4;

  private static final int MAX_STEPS = 40;

  /**
   * Where the signed root of the likelihood ratio reaches {@code z}, or the end of the parameter's
   * range if it never does.
   *
   * @param standardError a guide to the first step; may be NaN
   */
  public double end(int index, double z, double standardError) {
    Parameter parameter = space.parameters().get(index);
    double[] values = estimate.values();
    double centre = parameter.toWorking(values[index]);
    double sign = Math.signum(z);
    double room =
        sign
            * (parameter.toWorking(z > 0 ? parameter.searchUpper() : parameter.searchLower())
                - centre);
    double guide = Math.abs(z) * standardError / parameter.jacobian(values[index]);
    double distance = Math.min(room, guide < 2 ? guide : 1);
    // The bracket, as distances from the estimate, with the root's shortfall and excess at its
    // ends.
    double inner = 0;
    double outer = Double.NaN;
    double shortfall = Math.abs(z);
    double excess = Double.NaN;
    for (int count = 0; count < MAX_STEPS; count++) {
      Search search =
          Search.from(
              likelihood,
              space.holding(index, parameter.toNatural(centre + sign * distance)),
              values,
              settings);
      double miss = Math.sqrt(2 * Math.max(0, maximum - search.value())) - Math.abs(z);
      if (Math.abs(miss) < TOLERANCE) {
        break;
      }
      if (miss > 0) {
        outer = distance;
        excess = Math.min(miss, 10);
      } else if (distance >= room) {
        return z > 0 ? parameter.upper() : parameter.lower();
      } else {
        inner = distance;
        shortfall = -miss;
        values = search.model().values();
      }
      distance =
          Double.isNaN(outer)
              ? Math.min(room, inner * Math.min(2, 1.02 * Math.abs(z) / (Math.abs(z) - shortfall)))
              : inner
                  + (outer - inner)
                      * Math.min(0.95, Math.max(0.05, shortfall / (shortfall + excess)));
    }
    return parameter.toNatural(centre + sign * distance);
  }
}
