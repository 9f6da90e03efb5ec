package latentvol.regime;

import java.util.Arrays;
import java.util.stream.IntStream;
import latentvol.dist.Normal;
import latentvol.dist.TabulatedErrors;
import latentvol.forecast.Distribution;
import latentvol.forecast.ScaleMixture;
import latentvol.optim.Cholesky;
import latentvol.optim.Correlations;
import latentvol.optim.Matrices;
import org.apache.commons.math3.random.RandomGenerator;

/**
 * A multivariate normal in each state.
 *
 * @param values state after state: the means, the standard deviations, the correlations
 */
public record NormalEmissions(int states, int series, double[] values) implements Emissions {
  private static final TabulatedErrors NORMAL = new TabulatedErrors(Normal.STANDARD, 0);

  /** A state with less than this share of the series' variance has collapsed to rounding error. */
  private static final double NO_SPREAD = 1e-10;

  /** A state with less than this share of the variance may be a chance cluster; see handicap(). */
  private static final double NARROW = 0.01;

  /**
   * The weighted sums over the days of 1, of g and of g g' - K, where K is the precision of the
   * series that are known and g is K times their deviation.
   */
  private record Sums(double weight, double[] byMean, double[][] byCovariance) {}

  static int stride(int series) {
    return series * (series + 3) / 2;
  }

  public double mean(int state, int s) {
    return values[state * stride(series) + s];
  }

  public double sd(int state, int s) {
    return values[state * stride(series) + series + s];
  }

  @Override
  public double sd(int state, int s, int day) {
    return sd(state, s);
  }

  @Override
  public TabulatedErrors errors() {
    return NORMAL;
  }

  @Override
  public Distribution distribution(double[] probabilities, int s, int day) {
    double[] means = new double[states];
    double[] sds = new double[states];
    Arrays.setAll(means, i -> mean(i, s));
    Arrays.setAll(sds, i -> sd(i, s));
    return new ScaleMixture(NORMAL, probabilities, means, sds);
  }

  @Override
  public double[][] correlation(int state) {
    return Correlations.matrix(values, state * stride(series) + 2 * series, series);
  }

  /** The Cholesky factor of a state's correlations, which unlike covariances have no units. */
  private Cholesky factor(int state, int[] known) {
    return Cholesky.orNaN(Matrices.select(correlation(state), known));
  }

  private void standardise(Panel data, int state, int[] known, int day, double[] scores) {
    for (int k = 0; k < known.length; k++) {
      scores[k] = (data.columns()[known[k]][day] - mean(state, known[k])) / sd(state, known[k]);
    }
  }

  @Override
  public double[][] logDensities(Panel data) {
    double[][] result = new double[states][data.days()];
    for (int state = 0; state < states; state++) {
      for (Panel.Pattern pattern : data.patterns()) {
        int[] known = pattern.series();
        Cholesky factor = factor(state, known);
        double[][] precision = factor.inverse();
        double constant = -0.5 * factor.logDeterminant();
        for (int s : known) {
          constant -= Math.log(sd(state, s)) + Normal.LOG_ROOT_TWO_PI;
        }
        double[] scores = new double[known.length];
        for (int day : pattern.days()) {
          standardise(data, state, known, day, scores);
          double distance = 0;
          for (int k = 0; k < scores.length; k++) {
            distance += scores[k] * Matrices.dot(precision[k], scores);
          }
          result[state][day] = constant - 0.5 * distance;
        }
      }
    }
    return result;
  }

  private Sums sums(Panel data, int state, double[] weights) {
    double total = 0;
    double[] byMean = new double[series];
    double[][] byCovariance = new double[series][series];
    for (Panel.Pattern pattern : data.patterns()) {
      int[] known = pattern.series();
      double weight = 0;
      double[] scores = new double[known.length];
      double[] first = new double[known.length];
      double[][] second = new double[known.length][known.length];
      for (int day : pattern.days()) {
        standardise(data, state, known, day, scores);
        weight += weights[day];
        for (int k = 0; k < scores.length; k++) {
          first[k] += weights[day] * scores[k];
          for (int l = 0; l < scores.length; l++) {
            second[k][l] += weights[day] * scores[k] * scores[l];
          }
        }
      }
      double[][] precision = factor(state, known).inverse();
      double[][] excess = Matrices.add(Matrices.sandwich(precision, second), -weight, precision);
      byCovariance =
          Matrices.add(byCovariance, 1, Matrices.place(excess, known, new double[series][series]));
      for (int k = 0; k < known.length; k++) {
        byMean[known[k]] += Matrices.dot(precision[k], first);
      }
      total += known.length > 0 ? weight : 0;
    }
    return new Sums(total, byMean, byCovariance);
  }

  @Override
  public double[] score(Panel data, double[][] weights) {
    double[] score = new double[values.length];
    for (int state = 0; state < states; state++) {
      Sums sums = sums(data, state, weights[state]);
      double[][] correlation = correlation(state);
      int at = state * stride(series);
      for (int s = 0; s < series; s++) {
        score[at + s] = sums.byMean[s] / sd(state, s);
        score[at + series + s] = Matrices.dot(sums.byCovariance[s], correlation[s]) / sd(state, s);
        System.arraycopy(
            sums.byCovariance[s], 0, score, at + 2 * series + Correlations.count(s), s);
      }
    }
    return score;
  }

  /** The exact EM step, also where only some series are known. */
  @Override
  public Emissions improved(Panel data, double[][] weights) {
    double[] next = new double[values.length];
    for (int state = 0; state < states; state++) {
      Sums sums = sums(data, state, weights[state]);
      double[][] old = correlation(state);
      double[] shift = Matrices.scaled(Matrices.times(old, sums.byMean), 1 / sums.weight);
      double[][] square =
          Matrices.add(old, 1 / sums.weight, Matrices.sandwich(old, sums.byCovariance));
      double[] spread = new double[series];
      int at = state * stride(series);
      for (int s = 0; s < series; s++) {
        spread[s] = Math.sqrt(square[s][s] - shift[s] * shift[s]);
        next[at + s] = mean(state, s) + sd(state, s) * shift[s];
        next[at + series + s] = sd(state, s) * spread[s];
        for (int r = 0; r < s; r++) {
          next[at + 2 * series + Correlations.count(s) + r] =
              (square[s][r] - shift[s] * shift[r]) / (spread[s] * spread[r]);
        }
      }
    }
    return new NormalEmissions(states, series, next);
  }

  /**
   * Penalises narrow states. A few days always lie close together by chance, and a state on them
   * gains about log(days) for each of its parameters. A real calm spell gains far more.
   */
  @Override
  public double handicap(Panel data, double[][] weights) {
    int needed = stride(series) + 3;
    double[] unexplained = unexplained();
    double handicap = 0;
    for (int state = 0; state < states; state++) {
      double[][] lower = factor(state, IntStream.range(0, series).toArray()).lower();
      boolean suspect = false;
      for (int s = 0; s < series; s++) {
        double days = data.weightOf(s, weights[state]);
        // The variance of the series given those before it, as a share of the panel's.
        double share = Math.pow(lower[s][s] * sd(state, s) / data.sds()[s], 2);
        boolean narrow = share < NARROW * unexplained[s] && days < 10 * needed;
        if (!(days >= needed && share > NO_SPREAD)
            || (narrow && 2 * data.weightOfZeros(s, weights[state]) > days)) {
          return Double.POSITIVE_INFINITY;
        }
        suspect |= narrow;
      }
      handicap += suspect ? (stride(series) + 1) * Math.log(data.days()) : 0;
    }
    return handicap;
  }

  /**
   * For each series, the share of its variance that the series before it do not explain, in the
   * state where that share is largest.
   */
  private double[] unexplained() {
    double[] shares = new double[series];
    for (int state = 0; state < states; state++) {
      double[][] lower = factor(state, IntStream.range(0, series).toArray()).lower();
      Arrays.setAll(shares, s -> Math.max(shares[s], lower[s][s] * lower[s][s]));
    }
    return shares;
  }

  @Override
  public double rank(Panel data, int state) {
    return IntStream.range(0, series).mapToDouble(s -> sd(state, s) / data.sds()[s]).sum();
  }

  @Override
  public Emissions reordered(int[] order) {
    return new NormalEmissions(states, series, MarkovChain.reorder(values, order, stride(series)));
  }

  @Override
  public double moment(int order, int state, int s, int day) {
    return order <= 1
        ? Math.pow(mean(state, s), order)
        : mean(state, s) * moment(order - 1, state, s, day)
            + (order - 1) * Math.pow(sd(state, s), 2) * moment(order - 2, state, s, day);
  }

  @Override
  public double[] draw(int state, int day, RandomGenerator random) {
    double[] row = factor(state, IntStream.range(0, series).toArray()).draw(random);
    Arrays.setAll(row, s -> mean(state, s) + sd(state, s) * row[s]);
    return row;
  }
}
