package latentvol.portfolio;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import latentvol.optim.Matrices;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.apache.commons.math3.stat.regression.SimpleRegression;

/**
 * The fixed map from the user's series y to the series z that a {@link PortfolioFit} describes:
 *
 * <pre>z[i] = (y[i] - slope[i] y[leader[i]] - centre[i]) / scale[i].</pre>
 *
 * <p>Only the follower in one of the {@link ClosePairs} has a leader.
 */
public final class SeriesMap {
  /** Fewer days than this give no estimate, so a refit keeps the last one. */
  private static final int FEWEST_DAYS = 10;

  private final int[] leaders;
  private final double[] slopes;
  private final double[] centres;
  private final double[] scales;

  /** The series, with each leader before its followers. */
  private final int[] order;

  private final double[] means;

  /**
   * What the map does.
   *
   * @param clearMean a series is centred if its mean is beyond this many standard errors
   * @param scaled whether each is divided by its standard deviation
   */
  public record Settings(boolean closePairs, double clearMean, boolean scaled) {}

  public SeriesMap(int[] leaders, double[] slopes, double[] centres, double[] scales) {
    this.leaders = leaders;
    this.slopes = slopes;
    this.centres = centres;
    this.scales = scales;
    this.order =
        IntStream.range(0, leaders.length)
            .boxed()
            .sorted(Comparator.comparingInt(i -> depth(leaders, i)))
            .mapToInt(Integer::intValue)
            .toArray();
    this.means = new double[leaders.length];
    turnToSeries(means);
  }

  private static int depth(int[] leaders, int series) {
    return leaders[series] < 0 ? 0 : 1 + depth(leaders, leaders[series]);
  }

  /** The map of some returns, which have an array for each series. */
  public static SeriesMap of(double[][] returns, Settings settings) {
    int size = returns.length;
    int[] none = IntStream.generate(() -> -1).limit(size).toArray();
    double[] ones = IntStream.range(0, size).mapToDouble(i -> 1).toArray();
    int[] leaders = settings.closePairs ? ClosePairs.leaders(returns) : none;
    return new SeriesMap(leaders, new double[size], new double[size], ones)
        .refit(returns, settings);
  }

  /** The map with the same leaders, from other days. */
  SeriesMap refit(double[][] returns, Settings settings) {
    SeriesMap next = new SeriesMap(leaders, slopes.clone(), centres.clone(), scales.clone());
    for (int i = 0; i < leaders.length; i++) {
      if (leaders[i] >= 0) {
        next.slopes[i] = slope(returns[leaders[i]], returns[i], slopes[i]);
      }
      SummaryStatistics own = new SummaryStatistics();
      Arrays.stream(next.residuals(returns, i)).filter(Double::isFinite).forEach(own::addValue);
      double sd = own.getStandardDeviation();
      if (own.getN() >= FEWEST_DAYS && sd > 0) {
        boolean clear =
            Math.abs(own.getMean()) > settings.clearMean * sd / Math.sqrt((double) own.getN());
        next.centres[i] = clear ? own.getMean() : 0;
        next.scales[i] = settings.scaled ? sd : 1;
      }
    }
    if (settings.scaled) {
      next.weightAnchor(returns);
    }
    return new SeriesMap(leaders, next.slopes, next.centres, next.scales);
  }

  /**
   * Makes the series that moves most with the others count sqrt(n - 1) times in a market of n. The
   * residuals add up to zero, so the model takes the largest as minus the sum of the rest. If all
   * are of one size, it is lost in the errors of the others' volatilities. This one, the anchor, is
   * about as large as their sum.
   */
  private void weightAnchor(double[][] returns) {
    int[] members = IntStream.range(0, scales.length).filter(i -> !isFollower(i)).toArray();
    double[][] scaled = new double[members.length][];
    double[] sums = new double[returns[0].length];
    for (int k = 0; k < members.length; k++) {
      int i = members[k];
      scaled[k] =
          Arrays.stream(returns[i])
              .map(y -> Double.isNaN(y) ? 0 : (y - centres[i]) / scales[i])
              .toArray();
      sums = Matrices.add(sums, 1, scaled[k]);
    }
    double[] products = Matrices.times(scaled, sums);
    int anchor = members[Matrices.order(products)[members.length - 1]];
    scales[anchor] /= Math.sqrt(Math.max(1, members.length - 1));
  }

  private static double slope(double[] leader, double[] follower, double otherwise) {
    SimpleRegression regression = new SimpleRegression();
    for (int t = 0; t < leader.length; t++) {
      if (areInStep(leader, follower, t)) {
        regression.addData(leader[t], follower[t]);
      }
    }
    boolean known = regression.getN() >= FEWEST_DAYS && Double.isFinite(regression.getSlope());
    return known ? regression.getSlope() : otherwise;
  }

  /** Whether both have a return of the same span. After a gap in one, its return spans the gap. */
  private static boolean areInStep(double[] one, double[] other, int t) {
    return !Double.isNaN(one[t] + other[t])
        && (t == 0 || Double.isNaN(one[t - 1]) == Double.isNaN(other[t - 1]));
  }

  private double[] residuals(double[][] returns, int i) {
    double[] own = returns[i].clone();
    for (int t = 0; leaders[i] >= 0 && t < own.length; t++) {
      double[] leader = returns[leaders[i]];
      own[t] = areInStep(leader, returns[i], t) ? own[t] - slopes[i] * leader[t] : Double.NaN;
    }
    return own;
  }

  public int[] leaders() {
    return leaders;
  }

  public double[] slopes() {
    return slopes;
  }

  public double[] centres() {
    return centres;
  }

  public double[] scales() {
    return scales;
  }

  boolean isFollower(int series) {
    return leaders[series] >= 0;
  }

  /** A market of the mapped returns. A follower's residual is no part of it. */
  public FactorMap marketOf(double[][] mapped) {
    return FactorMap.withMarket(mapped, this::isFollower);
  }

  /** The first of the leaders above a series, or the series itself. */
  int root(int series) {
    return isFollower(series) ? root(leaders[series]) : series;
  }

  /**
   * Data as the model sees them.
   *
   * @param logJacobians for each day, what the map adds to the log-density of its returns
   */
  public record Mapped(PanelData data, double[] logJacobians) {}

  /** A follower's measure is not that of its residual, so it is left out. */
  public Mapped toModel(PanelData data) {
    double[][] returns = new double[leaders.length][];
    double[][] measures = new double[leaders.length][];
    for (int i = 0; i < returns.length; i++) {
      returns[i] = residuals(data.returns(), i);
      double factor = 1 / (scales[i] * scales[i]);
      measures[i] = isFollower(i) ? new double[0] : Matrices.scaled(data.measures()[i], factor);
    }
    double[] logJacobians = standInForRoots(data.returns(), returns);
    for (int i = 0; i < returns.length; i++) {
      double logScale = Math.log(scales[i]);
      for (int t = 0; t < logJacobians.length; t++) {
        returns[i][t] = (returns[i][t] - centres[i]) / scales[i];
        logJacobians[t] -= Double.isNaN(returns[i][t]) ? 0 : logScale;
      }
    }
    return new Mapped(new PanelData(returns, measures), logJacobians);
  }

  /**
   * On a day that the first leader lacks, a follower's return takes its place in {@code mapped}.
   * Otherwise the followers of a series that has ended would learn nothing more. It gives each
   * day's log-Jacobian of that.
   */
  private double[] standInForRoots(double[][] returns, double[][] mapped) {
    double[] logJacobians = new double[returns[0].length];
    double[] rootSlopes = new double[leaders.length];
    for (int i : order) {
      rootSlopes[i] = isFollower(i) ? slopes[i] * rootSlopes[leaders[i]] : 1;
      double[] root = mapped[root(i)];
      for (int t = 0; isFollower(i) && t < root.length; t++) {
        if (Double.isNaN(root[t]) && Double.isFinite(returns[i][t] / rootSlopes[i])) {
          root[t] = returns[i][t] / rootSlopes[i];
          logJacobians[t] -= Math.log(Math.abs(rootSlopes[i]));
        }
      }
    }
    return logJacobians;
  }

  /** The model's values on a day without gaps. */
  double[] toModel(double[] returns) {
    double[] values = new double[returns.length];
    for (int i = 0; i < values.length; i++) {
      double led = isFollower(i) ? slopes[i] * returns[leaders[i]] : 0;
      values[i] = (returns[i] - led - centres[i]) / scales[i];
    }
    return values;
  }

  /** Overwrites one day of the model's values with the returns. */
  void turnToSeries(double[] day) {
    for (int i : order) {
      day[i] = ownPart(i, day[i]) + (isFollower(i) ? slopes[i] * day[leaders[i]] : 0);
    }
  }

  /** The part of a series' return that its own value in the model gives. */
  double ownPart(int series, double value) {
    return centres[series] + scales[series] * value;
  }

  /** How the returns move when the model's values move by so much. */
  public double[] movesOf(double[] moves) {
    double[] returns = new double[moves.length];
    for (int i : order) {
      returns[i] = scales[i] * moves[i] + (isFollower(i) ? slopes[i] * returns[leaders[i]] : 0);
    }
    return returns;
  }

  /** The returns' means, if the model's values have none. */
  double[] means() {
    return means;
  }

  /** The weights on the model's values that move as a portfolio does. */
  double[] loadings(double[] weights) {
    double[] loadings = weights.clone();
    for (int k = order.length - 1; k >= 0; k--) {
      int i = order[k];
      if (isFollower(i)) {
        loadings[leaders[i]] += loadings[i] * slopes[i];
      }
      loadings[i] *= scales[i];
    }
    return loadings;
  }

  /** The returns' log-variances, taking each residual as uncorrelated with its leader. */
  double[] logVariancesOf(double[] ofModel) {
    double[] logs = new double[ofModel.length];
    for (int i : order) {
      logs[i] = ofModel[i] + 2 * Math.log(scales[i]);
      if (isFollower(i)) {
        logs[i] = Math.log(Math.exp(logs[i]) + slopes[i] * slopes[i] * Math.exp(logs[leaders[i]]));
      }
    }
    return logs;
  }
}
