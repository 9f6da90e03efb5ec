package latentvol.portfolio;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import latentvol.forecast.Decoding;
import latentvol.optim.Matrices;
import latentvol.task.Cancellation;

/** Turns the decoded tables of a {@link PortfolioFit} into those of a {@link MappedPortfolio}. */
final class MappedDecoding {
  /** The tables that hold log-variances. */
  private static final List<String> LEVELS = List.of("h", "lower", "upper");

  private MappedDecoding() {}

  /**
   * The stretch is made from forecasts, so only the predicted volatility has it. A follower has
   * nearly all of its variance from its first leader, whose uncertainty it takes.
   */
  static Map<String, double[][]> tables(
      MappedPortfolio fit, Decoding type, Map<String, double[][]> tables) {
    for (String name : LEVELS) {
      tables.computeIfPresent(name, (key, rows) -> fit.logVariancesOf(rows));
    }
    double[][] logVariances = fit.logVariancesOf(each(tables.get("variance"), Math::log));
    tables.put("variance", each(logVariances, Math::exp));
    double[][] sds = tables.getOrDefault("h_sd", new double[0][]);
    Arrays.setAll(sds, s -> sds[fit.map().root(s)]);
    tables.remove("slow");
    boolean predicted = type == Decoding.PREDICTED;
    // With a follower, the plain model's correlations are those of a residual, not of the series.
    if (predicted || Arrays.stream(fit.map().leaders()).anyMatch(leader -> leader >= 0)) {
      takeForecasts(fit, tables, predicted);
    }
    return tables;
  }

  private static double[][] each(double[][] rows, DoubleUnaryOperator function) {
    return Arrays.stream(rows)
        .map(row -> Arrays.stream(row).map(function).toArray())
        .toArray(double[][]::new);
  }

  /** Takes each day's mean correlation from its forecast and, if asked, its {@code levels} too. */
  private static void takeForecasts(
      MappedPortfolio fit, Map<String, double[][]> tables, boolean levels) {
    MappedFilterState filter = fit.start();
    double[][] variances = tables.get("variance");
    int size = variances.length;
    for (int t = 0; t < fit.days(); t++) {
      Cancellation.check();
      double[][] covariance = filter.covariance();
      for (int s = 0; levels && s < size && Double.isFinite(covariance[s][s]); s++) {
        for (String name : LEVELS) {
          tables.get(name)[s][t] += Math.log(covariance[s][s] / variances[s][t]);
        }
        variances[s][t] = covariance[s][s];
      }
      double sum = Matrices.sum(Matrices.flat(Matrices.correlation(covariance)));
      tables.get("correlation")[0][t] = (sum - size) / (size * (size - 1.0));
      filter.update();
    }
  }
}
