package latentvol.portfolio;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import latentvol.model.Series;
import latentvol.optim.Matrices;
import latentvol.task.Cancellation;
import latentvol.task.EngineException;
import org.apache.commons.math3.stat.regression.SimpleRegression;

/**
 * The linear map from the assets' returns to the components that are modelled. Without a market
 * they are the same. With one, a component is an asset's return less its beta times the market's,
 * the mean return of the {@code members}. The members' residuals add up to zero, so one is left
 * out, and the market takes its place.
 *
 * <p>The other residuals imply the one that is left out, but their sum nearly cancels, and small
 * errors in their correlations can double its spread. So it has a margin of its own, in a last
 * component, and forecasts are {@link #matched} to that by the factor {@code closure}.
 */
public final class FactorMap {
  /**
   * A day's estimate of a component counts as missing if it has less than this share of the
   * component's variance, since it is then more noise than signal.
   */
  static final double RELIABLE = 0.5;

  private final double[] betas;
  private final boolean[] members;
  private final int market;
  private final double closure;
  private final MarketProjection projection;

  private FactorMap(
      double[] betas, boolean[] members, int market, double closure, MarketProjection projection) {
    this.betas = betas;
    this.members = members;
    this.market = market;
    this.closure = closure;
    this.projection = projection;
  }

  public static FactorMap identity(int size) {
    return new FactorMap(new double[size], new boolean[size], -1, 1, null);
  }

  /**
   * A map with a market.
   *
   * @param market the position of the residual that is left out
   * @param covariance the assets' long-run covariance matrix, which serves on days with gaps
   */
  public static FactorMap of(double[] betas, boolean[] members, int market, double[][] covariance) {
    return new FactorMap(
        betas, members, market, 1, new MarketProjection(covariance, equalWeights(members), betas));
  }

  private static double[] equalWeights(boolean[] members) {
    double[] flags = new double[members.length];
    Arrays.setAll(flags, i -> members[i] ? 1 : 0);
    return Matrices.scaled(flags, 1 / Matrices.sum(flags));
  }

  /**
   * A map with least squares betas, in which every series with returns is a member of the market.
   * {@code returns} has an array for each asset.
   */
  public static FactorMap withMarket(double[][] returns) {
    return withMarket(returns, i -> false);
  }

  /** The same, but the {@code outsiders} are no members, as long as two others are left. */
  static FactorMap withMarket(double[][] returns, IntPredicate outsiders) {
    int size = returns.length;
    int[] moving = IntStream.range(0, size).filter(i -> Series.of(returns[i]).varies(3)).toArray();
    int[] insiders = Arrays.stream(moving).filter(outsiders.negate()).toArray();
    int[] chosen = insiders.length >= 2 ? insiders : moving;
    if (chosen.length < 2) {
      throw new EngineException("fewer than two series have returns");
    }
    boolean[] members = new boolean[size];
    Arrays.stream(chosen).forEach(i -> members[i] = true);
    double[][] covariance = MarketProjection.covarianceOf(returns);
    MarketProjection projection =
        new MarketProjection(covariance, equalWeights(members), new double[size]);
    SimpleRegression[] regressions = new SimpleRegression[size];
    Arrays.setAll(regressions, i -> new SimpleRegression());
    double[] reliabilities = new double[size];
    for (double[] day : Matrices.transpose(returns)) {
      Cancellation.check();
      BitSet missing = MarketProjection.gapsOf(day);
      double index = projection.estimate(day);
      double reliability = missing.isEmpty() ? 1 : projection.without(missing).reliability();
      for (int i = missing.nextClearBit(0); i < size; i = missing.nextClearBit(i + 1)) {
        regressions[i].addData(index, day[i]);
        reliabilities[i] += reliability;
      }
    }
    // The estimate covaries with a known return as the market does, but has only a share of the
    // market's variance, so the slope on it is too steep by that share.
    double[] betas = new double[size];
    Arrays.setAll(
        betas,
        i ->
            Arrays.binarySearch(moving, i) >= 0
                ? regressions[i].getSlope() * (reliabilities[i] / (double) regressions[i].getN())
                : 1);
    int market = chosen[0];
    for (int i : chosen) {
      boolean noisier =
          regressions[i].getMeanSquareError() > regressions[market].getMeanSquareError();
      market = noisier ? i : market;
    }
    return of(
        Matrices.scaled(betas, chosen.length / Matrices.sum(Matrices.select(betas, chosen))),
        members,
        market,
        covariance);
  }

  /** This map with betas in proportion to these. Those of the members average one. */
  FactorMap withBetas(double[] sizes) {
    double mean = Matrices.dot(equalWeights(members), sizes);
    return mean > 0
        ? new FactorMap(Matrices.scaled(sizes, 1 / mean), members, market, closure, projection)
        : this;
  }

  public double[] betas() {
    return betas;
  }

  public boolean[] members() {
    return members;
  }

  /** The position of the market among the components, or -1. */
  public int market() {
    return market;
  }

  public double[][] covariance() {
    return projection.covariance();
  }

  public boolean hasMarket() {
    return market >= 0;
  }

  /** Whether the omitted residual needs its own margin. Of two members, it is minus the other. */
  boolean hasLeftOut() {
    int count = 0;
    for (boolean member : members) {
      count += member ? 1 : 0;
    }
    return count > 2;
  }

  /**
   * This map, rescaled so that the omitted residual has the variance {@code own}, given the {@code
   * covariance} of the other components.
   */
  FactorMap matched(double[][] covariance, double own) {
    double[] sums = new double[betas.length];
    for (int i = 0; i < sums.length; i++) {
      double[] row = covariance[i];
      if (members[i] && i != market) {
        for (int j = 0; j < sums.length; j++) {
          sums[j] += row[j];
        }
      }
    }
    double implied = 0;
    for (int j = 0; j < sums.length; j++) {
      implied += members[j] && j != market ? sums[j] : 0;
    }
    double ratio = own / implied;
    return new FactorMap(
        betas,
        members,
        market,
        ratio > 0 && Double.isFinite(ratio) ? Math.sqrt(ratio) : 1,
        projection);
  }

  /**
   * A day's components.
   *
   * @param implied the position of the component that the others determine, or -1. Its margin's
   *     filter takes it in, but it is no part of the joint density
   * @param logJacobian the logarithm of the determinant of the map to all the others
   */
  public record Day(double[] components, int implied, double logJacobian) {
    boolean isScored(int component) {
      return component != implied;
    }
  }

  Day toComponents(double[] returns) {
    if (!hasMarket()) {
      return new Day(returns, -1, 0);
    }
    BitSet missing = MarketProjection.gapsOf(returns);
    if (missing.cardinality() == returns.length) {
      return new Day(arranged(Double.NaN, returns), -1, 0);
    }
    if (missing.stream().anyMatch(i -> members[i])) {
      return withGaps(returns, missing);
    }
    int[] all = IntStream.range(0, returns.length).filter(i -> members[i]).toArray();
    double exposure = Matrices.sum(Matrices.select(betas, all));
    double index = Matrices.sum(Matrices.select(returns, all)) / exposure;
    return new Day(
        arranged(index, Matrices.add(returns, -index, betas)),
        returns.length,
        -Math.log(Math.abs(exposure)));
  }

  /**
   * Each component is its conditional mean, stretched to the component's own variance, so that a
   * day with gaps does not pass for a calm one. With the market there is one more component than
   * there are returns. If the day says little about the market, that is missing. Otherwise one
   * residual is implied by the rest.
   */
  private Day withGaps(double[] returns, BitSet missing) {
    MarketProjection.Estimator estimator = projection.without(missing);
    double[] weights = estimator.weights();
    double index = projection.estimate(returns);
    boolean informative = estimator.reliability() >= RELIABLE;
    int implied = informative ? impliedResidual(weights, missing) : -1;
    double logJacobian =
        informative
            ? Math.log(Math.abs(weights[implied]) / Math.sqrt(estimator.reliability()))
            : Math.log(Math.abs(1 - Matrices.dot(weights, betas)));
    double[] residuals = Matrices.add(returns, -index, betas);
    for (int i = missing.nextClearBit(0); i < returns.length; i = missing.nextClearBit(i + 1)) {
      double reliability = estimator.residualReliabilities()[i];
      residuals[i] =
          i == implied && reliability < RELIABLE
              ? Double.NaN
              : residuals[i] / Math.sqrt(reliability);
      logJacobian -= i == implied ? 0 : 0.5 * Math.log(reliability);
    }
    if (!informative && !hasLeftOut() && !missing.get(market)) {
      // Of two members, each one's residual is the mirror of the other's.
      missing.stream().filter(i -> members[i]).forEach(i -> residuals[i] = -residuals[market]);
    }
    return new Day(
        arranged(informative ? index / Math.sqrt(estimator.reliability()) : Double.NaN, residuals),
        implied == market ? returns.length : implied,
        logJacobian);
  }

  /** The residual that the others imply: the omitted one or, if missing, the most influential. */
  private int impliedResidual(double[] weights, BitSet missing) {
    if (!missing.get(market)) {
      return market;
    }
    double[] influences = new double[weights.length];
    Arrays.setAll(influences, i -> -weights[i] * weights[i] * covariance()[i][i]);
    return Matrices.order(influences)[0];
  }

  /** The market takes the place of the residual that is left out, which moves to the end. */
  private double[] arranged(double index, double[] residuals) {
    double[] components = Arrays.copyOf(residuals, residuals.length + (hasLeftOut() ? 1 : 0));
    if (hasLeftOut()) {
      components[residuals.length] = residuals[market];
    }
    components[market] = index;
    return components;
  }

  double[] toAssets(double[] components) {
    double[] returns = components.clone();
    turnToAssets(returns);
    return returns;
  }

  /** Overwrites one day's components with its returns. */
  void turnToAssets(double[] day) {
    if (hasMarket()) {
      double index = day[market];
      double leftOut = betas[market] * index;
      for (int i = 0; i < day.length; i++) {
        leftOut -= members[i] && i != market ? closure * day[i] : 0;
        day[i] += index * betas[i];
      }
      day[market] = leftOut;
    }
  }

  /** The assets' covariance matrix, from the components'. */
  double[][] toAssets(double[][] covariance) {
    if (!hasMarket()) {
      return covariance;
    }
    double[][] half =
        Matrices.transpose(Arrays.stream(covariance).map(this::toAssets).toArray(double[][]::new));
    return Matrices.symmetrise(Arrays.stream(half).map(this::toAssets).toArray(double[][]::new));
  }

  /**
   * The assets' squared scales and their products, from the components' log-variances and
   * correlations. An extra last log-variance is that of the omitted residual.
   */
  double[][] toAssets(double[] logVariances, double[][] correlation) {
    double[] squares = Arrays.stream(logVariances).map(Math::exp).toArray();
    return AssetCovariance.ofCorrelations(this, correlation, squares).matrix();
  }

  /** The components' weights that give the same portfolio. Rounding residue is set to zero. */
  double[] loadings(double[] weights) {
    if (!hasMarket()) {
      return weights;
    }
    double[] loadings = new double[weights.length];
    for (int i = 0; i < loadings.length; i++) {
      loadings[i] = weights[i] - (members[i] ? closure * weights[market] : 0);
    }
    loadings[market] = Matrices.dot(weights, betas);
    double rounding = 1e-13 * Matrices.maxAbs(weights);
    Arrays.setAll(loadings, i -> Math.abs(loadings[i]) < rounding ? 0 : loadings[i]);
    return loadings;
  }
}
