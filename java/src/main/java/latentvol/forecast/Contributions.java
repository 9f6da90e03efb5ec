package latentvol.forecast;

import java.util.Arrays;
import java.util.List;
import latentvol.model.SimulatedPath;
import latentvol.optim.Matrices;
import latentvol.task.Parallel;
import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.util.MathArrays;

/**
 * Euler's shares of a portfolio's risk, for each unit held: a book line's mean profit when the
 * portfolio is at its value at risk, and when it is beyond. They are also the derivatives of the
 * value at risk and the shortfall by the book line's amount. Times the amounts, they add up to the
 * portfolio's own forecast.
 */
public record Contributions(double[] valueAtRisk, double[] shortfall) {
  private static final int BATCH = 2000;

  /**
   * A path counts as being at the value at risk if its tail probability differs from alpha by at
   * most this share of alpha.
   */
  private static final double NEAR_SHARE = 0.6;

  /**
   * The contributions on one day: from its scenarios if the model has them, or else from about
   * {@code draws} simulated ones.
   *
   * @param whole the forecast of the portfolio, to which the shares add up
   */
  public static Contributions ofDay(
      FilterState filter, Distribution whole, Book book, double alpha, int draws, int threads) {
    Tails tails = new Tails(book, 0, whole, alpha);
    List<double[]> scenarios = filter.scenarios(book.slopes(0));
    double[][] sums = tails.empty();
    scenarios.forEach(returns -> tails.add(sums, returns, 1));
    return tails.shares(
        scenarios.isEmpty() ? simulatedSums(filter, tails, draws, threads) : sums,
        filter.covariance());
  }

  private static double[][] simulatedSums(FilterState filter, Tails tails, int draws, int threads) {
    Book book = tails.book;
    int size = book.size();
    return Parallel.map(
            (draws + BATCH - 1) / BATCH,
            threads,
            batch -> {
              RandomGenerator random = book.streams().branch(2).quickened().stream(batch);
              List<SimulatedPath> days;
              synchronized (filter) {
                days = filter.paths(BATCH, random);
              }
              double[][] own = tails.empty();
              double[] returns = new double[size];
              for (SimulatedPath day : days) {
                day.draw(random);
                Arrays.setAll(returns, day::last);
                tails.add(own, returns, 1);
              }
              return own;
            })
        .stream()
        .reduce((one, other) -> Matrices.add(one, 1, other))
        .orElseThrow();
  }

  /**
   * The contributions to the sum up to the step at which a forecaster stands, from its own paths.
   *
   * @param covariance that of the first day's returns
   */
  public static Contributions ofSum(
      Forecaster forecaster, int step, Book book, double alpha, double[][] covariance) {
    Tails tails = new Tails(book, step, forecaster.forecast(0).distribution(), alpha);
    double[][] sums = tails.empty();
    forecaster.forEachPath((returns, weight) -> tails.add(sums, returns, weight));
    return tails.shares(sums, covariance);
  }

  /** Sums of the unit profits over some sets of paths. The last entry of each counts its paths. */
  private static final class Tails {
    // The sets: near the value at risk, beyond it, exactly at it, and all the paths.
    private static final int NEAR = 0;
    private static final int BEYOND = 1;
    private static final int TIED = 2;
    private static final int ALL = 3;

    /** A value at risk that a search has found is this close to the scenario that it stands on. */
    private static final double TIE = 1e-7;

    private final double alpha;
    private final Book book;
    private final int step;
    private final double[] amounts;
    private final TailRisk risk;
    private final double from;
    private final double to;

    Tails(Book book, int step, Distribution whole, double alpha) {
      this.book = book;
      this.step = step;
      this.alpha = alpha;
      this.amounts = book.held(step);
      this.risk = TailRisk.of(whole, alpha, true, true);
      this.from = whole.quantile((1 - NEAR_SHARE) * alpha, true);
      this.to = whole.quantile(alpha + NEAR_SHARE * Math.min(alpha, 1 - alpha), true);
    }

    double[][] empty() {
      return new double[ALL + 1][amounts.length + 1];
    }

    void add(double[][] sums, double[] returns, double weight) {
      double[] profits = book.unitProfits(returns, step);
      double total = Matrices.dot(amounts, profits);
      boolean tied = Math.abs(total - risk.valueAtRisk()) <= TIE * Math.abs(total);
      if (tied || (total >= from && total <= to)) {
        addTo(sums[NEAR], profits, weight);
      }
      if (tied || total < risk.valueAtRisk()) {
        addTo(sums[tied ? TIED : BEYOND], profits, weight);
      }
      sums[ALL][amounts.length] += weight;
    }

    private static void addTo(double[] sums, double[] profits, double weight) {
      for (int j = 0; j < profits.length; j++) {
        sums[j] += weight * profits[j];
      }
      sums[profits.length] += weight;
    }

    Contributions shares(double[][] sums, double[][] covariance) {
      double[] moves = Matrices.times(covariance, book.slopes(0));
      // On a single day, a series that is closed takes no share.
      double[] slopes =
          book.unitSlopes(step == 0 ? MathArrays.ebeMultiply(moves, book.open(0)) : moves);
      return new Contributions(
          adjusted(sums[NEAR], risk.valueAtRisk(), slopes),
          adjusted(worst(sums), risk.shortfall(), slopes));
    }

    /**
     * The sums over the worst share alpha of the paths. A scenario at the value at risk counts only
     * as far as it takes to fill that share, as it does in the shortfall.
     */
    private double[] worst(double[][] sums) {
      int count = amounts.length;
      double lacking = alpha * sums[ALL][count] - sums[BEYOND][count];
      double share = sums[TIED][count] > 0 ? lacking / sums[TIED][count] : 0;
      return Matrices.add(sums[BEYOND], Math.max(0, Math.min(1, share)), sums[TIED]);
    }

    /**
     * The simulated means do not quite add up to the total. The gap is shared out by the slope of
     * each book line's regression on the portfolio.
     */
    private double[] adjusted(double[] sums, double total, double[] covariances) {
      double[] means =
          Matrices.scaled(Arrays.copyOf(sums, amounts.length), 1 / sums[amounts.length]);
      double variance = Matrices.dot(amounts, covariances);
      double[] slopes = variance > 0 && Double.isFinite(variance) ? covariances : means;
      return Matrices.add(
          means, (total - Matrices.dot(amounts, means)) / Matrices.dot(amounts, slopes), slopes);
    }
  }
}
