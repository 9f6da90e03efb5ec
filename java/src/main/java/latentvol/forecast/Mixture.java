package latentvol.forecast;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import latentvol.dist.Normal;

/** A weighted mixture of any forecasts: of the draws from a posterior, or of several models. */
record Mixture(List<Forecast> members, MixtureWeights weights) implements Distribution {
  private static final int MANY_DRAWS = 200;
  private static final int STRIDE = 25;

  private double[] each(ToDoubleFunction<Distribution> function) {
    double[] values = new double[members.size()];
    for (int k = 0; k < values.length; k++) {
      values[k] = function.applyAsDouble(members.get(k).distribution());
    }
    return values;
  }

  @Override
  public double logDensity(double y) {
    return weights.logMean(each(member -> member.logDensity(y)));
  }

  @Override
  public double tail(double y, boolean lower) {
    return weights.mean(each(member -> member.tail(y, lower)));
  }

  /**
   * A posterior whose forecasts are simulated gets a looser tolerance, since its paths err
   * thousands of times more than that.
   */
  @Override
  public double tolerance() {
    return members.get(0).sampled() && weights.areSampled() ? 1e-7 : Distribution.super.tolerance();
  }

  @Override
  public Edge edge(double y, boolean lower) {
    double tail = 0;
    double density = 0;
    for (int k = 0; k < members.size(); k++) {
      Edge edge = members.get(k).distribution().edge(y, lower);
      tail += weights.weights()[k] * edge.tail();
      density += weights.weights()[k] * edge.density();
    }
    return new Edge(tail, density);
  }

  @Override
  public double logTail(double y, boolean lower) {
    double tail = tail(y, lower);
    return tail > ScaleMixture.SMALLEST_SUM
        ? Math.log(tail)
        : weights.logMean(each(member -> member.logTail(y, lower)));
  }

  @Override
  public double roughQuantile(double score) {
    if (!weights.areSampled()) {
      return weights.mean(each(member -> member.roughQuantile(score)));
    }
    if (members.size() < MANY_DRAWS || score == 0) {
      return members.get(0).distribution().roughQuantile(score);
    }
    // Draws are alike, so a share of them has nearly the same quantile.
    List<Forecast> some =
        IntStream.range(0, members.size() / STRIDE).mapToObj(k -> members.get(k * STRIDE)).toList();
    double[] equal = new double[some.size()];
    Arrays.fill(equal, 1.0 / equal.length);
    return new Mixture(some, new MixtureWeights(equal, new int[equal.length]))
        .quantile(Normal.cdf(-Math.abs(score)), score < 0);
  }

  @Override
  public double meanExcess(double y, boolean lower) {
    return weights.mean(weights.winsorised(each(member -> member.meanExcess(y, lower))));
  }

  @Override
  public Sampled sampled(double y, boolean lower) {
    List<Sampled> parts =
        members.stream().map(member -> member.distribution().sampled(y, lower)).toList();
    double[] tails = parts.stream().mapToDouble(Sampled::tail).toArray();
    double[] excesses =
        weights.winsorised(parts.stream().mapToDouble(Sampled::meanExcess).toArray());
    return new Sampled(
        weights.mean(tails),
        weights.mean(parts.stream().mapToDouble(Sampled::density).toArray()),
        weights.mean(excesses),
        error(tails, k -> parts.get(k).tailError()),
        error(excesses, k -> parts.get(k).meanExcessError()));
  }

  /**
   * The Monte Carlo error of a mean of the members' {@code values}. Draws from a posterior are a
   * sample, so their spread is that error. Models that were chosen may disagree without any, and
   * only their own simulation counts.
   */
  private double error(double[] values, IntToDoubleFunction ownError) {
    if (weights.areSampled()) {
      return weights.meanError(values);
    }
    double variance = 0;
    for (int k = 0; k < values.length; k++) {
      variance +=
          members.get(k).sampled()
              ? Math.pow(weights.weights()[k] * ownError.applyAsDouble(k), 2)
              : 0;
    }
    return Math.sqrt(variance);
  }
}
