package latentvol.portfolio;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import latentvol.dist.Normal;
import latentvol.filter.StateDistribution;
import latentvol.grid.FastExp;
import latentvol.model.PairState;
import latentvol.model.SvModel;
import latentvol.optim.Matrices;

/**
 * The steps of two components. A path carries the slow one's mean too. The pair's covariance is the
 * same on all paths, at its expected value, so there is a table for each day until that has
 * settled.
 */
final class PairSteps extends MarginSteps {
  /** The covariance has settled once a day changes the variances by less than this share. */
  private static final double SETTLED = 2e-4;

  private final PairState first;
  private final double mu;
  private final double phi;
  private final double slowPhi;

  /**
   * For each score: the return, and the surprises in the next means of h and of the slow component.
   */
  private volatile double[][] rows = new double[0][];

  /** The covariance of the first day without a table, or null once it has settled. */
  private PairState next;

  PairSteps(SvModel model, PairState first) {
    super(model);
    this.first = first;
    this.mu = model.mu();
    this.phi = model.phi();
    this.slowPhi = model.slow().phi();
    this.next = new PairState(0, 0, first.fastVariance(), first.covariance(), first.slowVariance());
  }

  @Override
  void start(double[] filters, int at) {
    filters[at] = model.mu() + first.mean();
    filters[at + 1] = first.slow();
  }

  private synchronized double[] row(int day) {
    while (day >= rows.length && next != null) {
      addRow();
    }
    if (day >= rows.length) {
      // Later days repeat the last table, and then find it without the lock.
      double[][] longer = Arrays.copyOf(rows, 2 * day);
      Arrays.fill(longer, rows.length, longer.length, rows[rows.length - 1]);
      rows = longer;
    }
    return rows[day];
  }

  private void addRow() {
    PairState pair = next;
    DoubleStream.Builder row = DoubleStream.builder();
    double[] expected = new double[5];
    List<Response> responses =
        responses(StateDistribution.normal(0, Math.sqrt(pair.variance())).thinned());
    for (int k = 0; k < responses.size(); k++) {
      PairState after = pair.next(model.fast(), model.slow(), responses.get(k).day());
      row.add(responses.get(k).value()).add(after.mean()).add(after.slow());
      expected =
          Matrices.add(
              expected,
              STEP * Math.exp(Normal.STANDARD.logDensity((k - HALF) * STEP)),
              after.flat());
    }
    double[][] longer = Arrays.copyOf(rows, rows.length + 1);
    longer[rows.length] = row.build().toArray();
    rows = longer;
    double change =
        Math.abs(expected[2] - pair.fastVariance()) + Math.abs(expected[4] - pair.slowVariance());
    next =
        change < SETTLED * pair.variance()
            ? null
            : new PairState(0, 0, expected[2], expected[3], expected[4]);
  }

  @Override
  double step(double score, double[] filters, int at, int day) {
    double[][] known = rows;
    double[] row = day < known.length ? known[day] : row(day);
    double place = place(score);
    int k = 3 * (int) place;
    double right = place - (int) place;
    double value = intercept + FastExp.exp(0.5 * filters[at]) * between(row, k, right);
    double slow = filters[at + 1];
    filters[at] =
        mu + phi * (filters[at] - slow - mu) + slowPhi * slow + between(row, k + 1, right);
    filters[at + 1] = slowPhi * slow + between(row, k + 2, right);
    return value;
  }
}
