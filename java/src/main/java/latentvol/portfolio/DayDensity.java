package latentvol.portfolio;

import java.util.Arrays;

/** One day's joint density: the margins' forecasts, tied by the copula and passed through a map. */
record DayDensity(
    JointForecast joint, CopulaScale scale, Copula.Recursion recursion, FactorMap map) {

  /** The copula's variables, if the day has these components. */
  double[] variablesOf(FactorMap.Day mapped) {
    double[] scores = Arrays.copyOf(mapped.components(), joint.correlation.length);
    Arrays.setAll(
        scores,
        k ->
            Double.isNaN(scores[k]) || !mapped.isScored(k)
                ? Double.NaN
                : joint.component(k).distribution().normalScore(scores[k]));
    return scale.fromScores(scores);
  }

  /** What the copula and the map add to the margins' log-densities. */
  double link(FactorMap.Day mapped, double[] variables) {
    return recursion.logJointDensity(variables)
        - scale.logDensities(variables)
        + mapped.logJacobian();
  }

  /** The log-density of any returns. Those that are NaN are missing. */
  double logDensity(double[] returns) {
    FactorMap.Day mapped = map.toComponents(returns);
    double sum = link(mapped, variablesOf(mapped));
    for (int k = 0; k < mapped.components().length; k++) {
      double value = mapped.components()[k];
      if (mapped.isScored(k) && !Double.isNaN(value)) {
        sum += joint.component(k).distribution().logDensity(value);
      }
    }
    return sum;
  }
}
