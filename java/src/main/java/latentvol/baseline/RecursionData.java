package latentvol.baseline;

import java.util.Arrays;
import latentvol.model.RealizedMeasure;
import latentvol.model.Series;
import latentvol.optim.Matrices;

/**
 * The data of a baseline of one series. Missing values are NaN, and a day without a return has no
 * measure either.
 *
 * @param presample the values that start the recursion. They belong to the estimate, so they stay
 *     as they are when days are added
 */
public record RecursionData(double[] returns, double[] logMeasures, Equation.Presample presample) {
  /** {@code presample} has the two values of a stored fit, or none to take them from these days. */
  public static RecursionData of(Series series, double[] presample) {
    double[] measures = series.column(RealizedMeasure.INPUT, 0);
    double[] logs = new double[series.length()];
    Arrays.setAll(logs, t -> measures.length == 0 ? Double.NaN : Math.log(measures[t]));
    RecursionData sample =
        estimating(series.returns(), Matrices.withGapsOf(series.returns(), logs));
    return presample.length == 0
        ? sample
        : sample.with(new Equation.Presample(presample[0], presample[1]));
  }

  private static RecursionData estimating(double[] returns, double[] logMeasures) {
    double[] squares = new double[returns.length];
    double mean = Series.mean(returns);
    Arrays.setAll(squares, t -> (returns[t] - mean) * (returns[t] - mean));
    return new RecursionData(
        returns,
        logMeasures,
        new Equation.Presample(Series.mean(squares), Series.mean(logMeasures)));
  }

  RecursionData with(Equation.Presample other) {
    return new RecursionData(returns, logMeasures, other);
  }

  /** Some of the days, as the sample of a new estimate. */
  RecursionData slice(int from, int to) {
    return estimating(
        Arrays.copyOfRange(returns, from, to), Arrays.copyOfRange(logMeasures, from, to));
  }

  /** The same in other units. */
  RecursionData times(double factor) {
    double[] logs = new double[logMeasures.length];
    Arrays.setAll(logs, t -> logMeasures[t] + 2 * Math.log(factor));
    return estimating(Matrices.scaled(returns, factor), logs);
  }

  public double[] presampleValues() {
    return new double[] {presample.variance(), presample.logMeasure()};
  }
}
