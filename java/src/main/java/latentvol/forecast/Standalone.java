package latentvol.forecast;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import latentvol.optim.Matrices;
import latentvol.task.Cancellation;
import latentvol.task.Parallel;

/**
 * The value at risk of some parts of a portfolio, each as if nothing else were held. A part is a
 * row of a {@link Book}'s amounts.
 */
public final class Standalone {
  private Standalone() {}

  /** The book of one part, with only the lines that it holds. */
  private static Book part(Book book, int row) {
    double[] amounts = book.amounts()[row];
    int[] held = IntStream.range(0, amounts.length).filter(j -> amounts[j] != 0).toArray();
    held = held.length == 0 ? new int[1] : held;
    return new Book(
        IntStream.of(held).mapToObj(book.lines()::get).toList(),
        book.size(),
        new double[][] {Matrices.select(amounts, held)},
        0,
        book.calendar(),
        book.cumulative(),
        book.effort(),
        book.streams());
  }

  /** On the coming day. */
  public static double[] ofDay(FilterState filter, Book book, double alpha) {
    double[] risks = new double[book.amounts().length];
    for (int row = 0; row < risks.length; row++) {
      Cancellation.check();
      Book part = part(book, row);
      risks[row] =
          ofOneSeries(filter, part, alpha)
              .orElseGet(() -> part.forecastOf(filter, 0).distribution().quantile(alpha, true));
    }
    return risks;
  }

  /** A single holding of one series takes its quantile from that series' own forecast. */
  private static Optional<Double> ofOneSeries(FilterState filter, Book part, double alpha) {
    BookLine line = part.lines().get(0);
    int[] series = line.slope().series();
    boolean alone =
        part.lines().size() == 1
            && series.length == 1
            && IntStream.of(line.growth().series()).allMatch(s -> s == series[0]);
    if (!alone || !part.isAtRisk(0)) {
      return Optional.empty();
    }
    double[] returns = new double[part.size()];
    returns[series[0]] =
        filter.next(series[0]).distribution().quantile(alpha, part.slopes(0)[series[0]] > 0);
    return Optional.of(part.profit(returns, 0));
  }

  /** The plan of a forecaster whose paths have the sums of all the series. */
  public static Forecaster.Plan plan(Book book, int paths) {
    return new Forecaster.Plan(
        book.size(), part(book, 0), book.calendar(), true, false, true, paths);
  }

  /** Over so many steps, at the last of which a forecaster with that {@link #plan} stands. */
  public static double[] ofSum(
      Forecaster forecaster, Book book, int steps, double alpha, int threads) {
    List<double[]> paths = new ArrayList<>();
    List<Double> chances = new ArrayList<>();
    forecaster.forEachPath(
        (sums, chance) -> {
          paths.add(sums);
          chances.add(chance);
        });
    double[] weights = chances.stream().mapToDouble(Double::doubleValue).toArray();
    return Parallel.map(
            book.amounts().length,
            threads,
            row -> {
              Book part = part(book, row);
              double[] profits =
                  paths.stream().mapToDouble(sums -> part.profit(sums, steps - 1)).toArray();
              return new Discrete(profits, weights).quantile(alpha, true);
            })
        .stream()
        .mapToDouble(Double::doubleValue)
        .toArray();
  }
}
