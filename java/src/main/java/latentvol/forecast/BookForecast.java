package latentvol.forecast;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import latentvol.model.SimulatedPath;
import latentvol.optim.Matrices;
import latentvol.task.Cancellation;
import org.apache.commons.math3.random.RandomGenerator;

/**
 * The forecast of a book's profit on one day. To first order that is a weighted sum of returns,
 * which every model forecasts precisely. The profit is taken to be its mean given that sum: a
 * smooth transform, which for one series is exact. Where that would leave out too much, as in a
 * book that is hedged to first order, days are simulated and the book is revalued on each.
 *
 * @param momentsOnly whether the distribution may be left that of the weighted sum
 */
record BookForecast(Book book, int day, RandomGenerator random, boolean momentsOnly) {
  /**
   * The smooth transform ignores how the profit varies given the weighted sum. It is used only if,
   * with the sum {@link #DEPTH} standard deviations out, that variation is at most this share of
   * the sum's. A quantile then errs by half the share's square, or 0.1%.
   */
  private static final double LARGEST_REST = 0.05;

  private static final double DEPTH = 2.5;

  /**
   * Given the weighted sum, the returns vary more when the sum is large. That growth is taken to be
   * as in a multivariate t with these degrees of freedom.
   */
  private static final double TYPICAL_DF = 14;

  Forecast of(FilterState filter) {
    if (filter instanceof PooledFilterState pool && !pool.weights().areSampled()) {
      return Forecast.pool(pool.members().stream().map(this::of).toList(), pool.weights());
    }
    if (!book.isAtRisk(day)) {
      return Forecast.NO_RISK;
    }
    List<double[]> scenarios = filter.scenarios(book.slopes(day));
    if (!scenarios.isEmpty()) {
      return Discrete.empirical(
              scenarios.stream().mapToDouble(row -> book.profit(row, day)).toArray())
          .forecast(false);
    }
    Optional<Forecast> smooth =
        book.size() == 1
            ? transformed(filter.next(0), y -> book.profit(new double[] {y}, day))
            : throughSum(filter);
    return smooth.orElseGet(() -> simulated(filter));
  }

  private Optional<Forecast> throughSum(FilterState filter) {
    double[] weights = book.slopes(day);
    double[][] covariance = Matrices.rescaled(filter.covariance(), book.open(day));
    double[] withSum = Matrices.times(covariance, weights);
    double variance = Matrices.dot(weights, withSum);
    if (!(variance > 0 && Double.isFinite(variance))) {
      return Optional.empty();
    }
    double[] slopes = Matrices.scaled(withSum, 1 / variance);
    double[][] rest = Matrices.add(covariance, -variance, Matrices.outer(slopes, slopes));
    if (neglected(Matrices.scaled(slopes, DEPTH * Math.sqrt(variance)), rest)
        > LARGEST_REST * LARGEST_REST * variance) {
      return Optional.empty();
    }
    List<BookLine> lines = book.lines();
    double[] amounts = book.held(day);
    List<BookLine.Noise> noises =
        lines.stream()
            .map(
                line ->
                    new BookLine.Noise(
                        line.slope().covariance(line.slope(), rest),
                        line.growth().covariance(line.growth(), rest),
                        line.slope().covariance(line.growth(), rest)))
            .toList();
    DoubleUnaryOperator mean =
        sum -> {
          double[] returns = Matrices.scaled(slopes, sum);
          double stretch = (TYPICAL_DF - 2 + sum * sum / variance) / (TYPICAL_DF - 1);
          double profit = 0;
          for (int j = 0; j < amounts.length; j++) {
            BookLine line = lines.get(j);
            profit +=
                amounts[j]
                    * line.profit(
                        line.slope().of(returns, 1),
                        line.growth().of(returns, 1),
                        noises.get(j).times(stretch));
          }
          return profit;
        };
    return transformed(filter.combined(weights, book.effort(), random).get(), mean);
  }

  /**
   * The variance of the profit's second-order terms, given mean {@code returns} and the covariance
   * of their rest.
   */
  private double neglected(double[] returns, double[][] rest) {
    List<BookLine> lines = book.lines();
    double[] amounts = book.held(day);
    double[] means = book.unitSlopes(returns);
    double sum = 0;
    for (int j = 0; j < amounts.length; j++) {
      for (int k = 0; amounts[j] != 0 && k < amounts.length; k++) {
        BookLine one = lines.get(j);
        BookLine other = lines.get(k);
        double growths = one.growth().covariance(other.growth(), rest);
        sum +=
            amounts[j]
                * amounts[k]
                * growths
                * (means[j] * means[k] + 0.5 * one.slope().covariance(other.slope(), rest));
      }
    }
    return sum;
  }

  /** The moments are those of the transform's first two terms. */
  private Optional<Forecast> transformed(Forecast sum, DoubleUnaryOperator profit) {
    if (Double.isNaN(sum.mean())) {
      return Optional.empty();
    }
    Optional<? extends Distribution> shape =
        momentsOnly ? Optional.of(sum.distribution()) : Transformed.of(sum.distribution(), profit);
    return shape.map(
        distribution -> {
          double sd =
              Math.sqrt(
                  Double.isFinite(sum.variance()) ? sum.variance() : Math.exp(sum.logVariance()));
          double up = profit.applyAsDouble(sum.mean() + sd);
          double down = profit.applyAsDouble(sum.mean() - sd);
          double variance = Math.pow((up - down) / (2 * sd), 2) * sum.variance();
          return new Forecast(
              (up + down) / 2, variance, Math.log(variance), distribution, sum.sampled());
        });
  }

  private Forecast simulated(FilterState filter) {
    double[] profits = new double[book.effort()];
    double[] returns = new double[book.size()];
    List<SimulatedPath> paths = filter.paths(profits.length, random);
    for (int i = 0; i < profits.length; i++) {
      Cancellation.check();
      paths.get(i).draw(random);
      Arrays.setAll(returns, paths.get(i)::last);
      profits[i] = book.profit(returns, day);
    }
    return Discrete.smoothed(profits).forecast(true);
  }
}
