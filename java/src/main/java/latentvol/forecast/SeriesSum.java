package latentvol.forecast;

import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import latentvol.optim.Matrices;

/** A weighted sum of a few of a model's series, and a constant for each period. */
public record SeriesSum(int[] series, double[] loadings, double constant) {

  /** From a loading for every series, and then the constant. */
  static SeriesSum of(double[] dense) {
    int[] series = IntStream.range(0, dense.length - 1).filter(s -> dense[s] != 0).toArray();
    return new SeriesSum(series, Matrices.select(dense, series), dense[dense.length - 1]);
  }

  /** Its value over some periods. A series without a return keeps its price, so NaN adds zero. */
  double of(IntToDoubleFunction returns, int periods) {
    double sum = periods * constant;
    for (int i = 0; i < series.length; i++) {
      double value = returns.applyAsDouble(series[i]);
      sum += Double.isNaN(value) ? 0 : loadings[i] * value;
    }
    return sum;
  }

  double of(double[] returns, int periods) {
    double sum = periods * constant;
    for (int i = 0; i < series.length; i++) {
      sum += loadings[i] * returns[series[i]];
    }
    return sum;
  }

  double covariance(SeriesSum other, double[][] covariance) {
    double sum = 0;
    for (int i = 0; i < series.length; i++) {
      sum += loadings[i] * other.of(covariance[series[i]], 0);
    }
    return sum;
  }
}
