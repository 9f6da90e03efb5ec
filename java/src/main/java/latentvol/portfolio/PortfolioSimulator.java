package latentvol.portfolio;

import java.util.List;
import java.util.stream.IntStream;
import latentvol.model.SimulatedPath;
import latentvol.optim.Matrices;
import org.apache.commons.math3.random.RandomGenerator;

/** Draws from a portfolio model. */
final class PortfolioSimulator {
  private final FactorMap map;
  private final Copula copula;
  private final List<MarginSteps> margins;
  private final double[][] start;

  /**
   * The expected recursion of Q, and the factors of its correlations on the first and the latest
   * day.
   */
  private final Copula.Recursion expected;

  private final CorrelatedNormals firstRoot;

  private volatile DatedRoot latest;

  private record DatedRoot(int day, CorrelatedNormals root) {}

  PortfolioSimulator(FactorMap map, Copula copula, List<MarginSteps> margins, double[][] start) {
    this.map = map;
    this.copula = copula;
    this.margins = margins;
    this.start = start;
    this.expected = copula.from(start);
    this.firstRoot = new CorrelatedNormals(expected.correlation());
    this.latest = new DatedRoot(0, firstRoot);
  }

  /** The draws with a day's expected correlations. */
  private CorrelatedNormals expectedRoot(int day) {
    DatedRoot known = latest;
    return day == 0 ? firstRoot : known.day == day ? known.root : advanceTo(day);
  }

  private synchronized CorrelatedNormals advanceTo(int day) {
    while (latest.day < day) {
      expected.skip();
      latest = new DatedRoot(latest.day + 1, new CorrelatedNormals(expected.correlation()));
    }
    return latest.root;
  }

  /**
   * A path. Its own days move its correlations only if it is {@code exact}, which costs a
   * factorisation a day. The others follow the expected correlations, and must all move in step.
   */
  SimulatedPath path(boolean exact) {
    return new History(exact ? copula.from(start) : null);
  }

  private final class History implements SimulatedPath {
    private final Copula.Recursion recursion;
    private final double[] filters = new double[2 * margins.size()];

    // Each stage of a draw overwrites it, since new arrays would keep the garbage collector busy.
    private final double[] last = new double[margins.size()];

    private double[][] squaredScales;
    private int day;

    History(Copula.Recursion recursion) {
      this.recursion = recursion;
      for (int k = 0; k < margins.size(); k++) {
        margins.get(k).start(filters, 2 * k);
      }
    }

    /** The log-variance that the path's filters predict from its earlier days. */
    @Override
    public double hidden(int series) {
      if (!map.hasMarket()) {
        return filters[2 * series];
      }
      if (squaredScales == null) {
        squaredScales =
            map.toAssets(
                IntStream.range(0, margins.size()).mapToDouble(k -> filters[2 * k]).toArray(),
                recursion == null ? Matrices.correlation(start) : recursion.correlation());
      }
      return Math.log(squaredScales[series][series]);
    }

    @Override
    public double last(int series) {
      return last[series];
    }

    @Override
    public void draw(RandomGenerator random) {
      CorrelatedNormals root =
          recursion == null || day == 0
              ? expectedRoot(day)
              : new CorrelatedNormals(recursion.correlation());
      double df = copula.scale.df();
      root.draw(random, last);
      double size = Math.sqrt(df / CopulaScale.chiSquare(df, random));
      if (recursion != null) {
        recursion.update(Matrices.scaled(last, size));
      }
      // Short loops let the processor work on several series at once.
      for (int k = 0; k < last.length; k++) {
        last[k] = copula.scale.toScore(size * last[k]);
      }
      for (int k = 0; k < last.length; k++) {
        last[k] = margins.get(k).step(last[k], filters, 2 * k, day);
      }
      map.turnToAssets(last);
      squaredScales = null;
      day++;
    }
  }
}
