package latentvol.model;

import java.util.Arrays;
import latentvol.dist.ErrorDistribution;
import latentvol.grid.Grid;
import latentvol.grid.Lattice;

/**
 * The model at one parameter vector. A term that is switched off has a coefficient of zero.
 *
 * <pre>
 * y[t]   = beta0 + beta1 y[t-1] + x[t]'b + beta2 exp(g[t]) + exp(g[t] / 2) eps[t]
 * g[t]   = h[t] + offset[t]
 * h[t+1] = mu + phi (h[t] - mu) + sigma eta[t]
 * eta[t] | eps[t] ~ N(rho q(eps[t]), 1 - rho^2),  q the normal score
 * </pre>
 *
 * <p>The mean may have further lags. A {@link SlowComponent} adds a second such autoregression to
 * h. Phi, sigma and rho, and the methods here that follow from them alone, are then those of the
 * fast one.
 */
public record SvModel(ModelSpec spec, double[] values, ErrorDistribution errors) {
  public static SvModel of(ModelSpec spec, double[] values) {
    return new SvModel(
        spec,
        values,
        spec.family().at(Arrays.copyOfRange(values, spec.shapeIndex(), spec.shapeEnd())));
  }

  public double beta1() {
    return spec.mean().lags() > 0 ? values[spec.mean().firstLagIndex()] : 0;
  }

  /** The coefficients of the past returns: beta1, and those of any further lags. */
  public double[] lagCoefficients() {
    return Arrays.copyOfRange(values, spec.mean().firstLagIndex(), spec.mean().inMeanIndex());
  }

  public double beta2() {
    return spec.mean().inMean() ? values[spec.mean().inMeanIndex()] : 0;
  }

  public double mu() {
    return values[spec.muIndex()];
  }

  public double phi() {
    return values[spec.phiIndex()];
  }

  public double sigma() {
    return values[spec.sigmaIndex()];
  }

  public double[] shape() {
    return Arrays.copyOfRange(values, spec.shapeIndex(), spec.shapeEnd());
  }

  public double rho() {
    return spec.leverage() ? values[spec.rhoIndex()] : 0;
  }

  public Component fast() {
    return new Component(phi(), sigma(), rho());
  }

  /** The second component. In a model without one, it stays at zero. */
  public Component slow() {
    int at = spec.slowIndex();
    return at < 0
        ? new Component(0, 0, 0)
        : new Component(values[at], values[at + 1], spec.leverage() ? values[at + 2] : 0);
  }

  /** The share of a shock to h that is left a day later, in the long run. */
  public double persistence() {
    return Math.max(Math.abs(phi()), Math.abs(slow().phi()));
  }

  /** The standard deviation of h in the long run. */
  public double stationarySd() {
    return sigma() / Math.sqrt((1 - phi()) * (1 + phi()));
  }

  /** Whether h never returns to a level. Mu is then its value on the day before the first. */
  public boolean isRandomWalk() {
    return phi() == 1;
  }

  /** The first day's h, which has the stationary distribution if there is one. */
  public InitialState start() {
    if (isRandomWalk()) {
      return new InitialState(mu(), sigma(), 0, 1 / sigma());
    }
    return new InitialState(mu(), stationarySd(), phi() / ((1 - phi()) * (1 + phi())), 1 / sigma());
  }

  /** The standard deviation of the next h, given this one and today's return. */
  public double shockSd() {
    return sigma() * Math.sqrt((1 - rho()) * (1 + rho()));
  }

  /** How far the next h moves with the error's normal score. */
  public double leverageSlope() {
    return sigma() * rho();
  }

  /** The mean of the next h. The normal score is zero on a day without a return. */
  public double nextMean(double h, double normalScore) {
    return mu() + phi() * (h - mu()) + leverageSlope() * normalScore;
  }

  /** The return with an error of zero, given the linear part of its mean and exp(g / 2). */
  public double location(double linearMean, double scale) {
    return beta2() == 0 ? linearMean : linearMean + beta2() * scale * scale;
  }

  /**
   * The error that leaves {@code residual}, the return less its linear mean, at this log-variance.
   */
  public double error(double residual, double logVariance) {
    double scale = Math.exp(0.5 * logVariance);
    return (residual - location(0, scale)) / scale;
  }

  /** The states that resolve this model on a grid. */
  public Lattice lattice(Grid grid) {
    double measured = measuredPrecision();
    if (!spec.hasTwoComponents()) {
      return grid.lattice(mu(), sigma(), shockSd(), measured);
    }
    // The filter of two components sums over each day's forecast of h, which is far wider than a
    // shock, so the grid need only resolve that forecast. A return's information about h is at most
    // a half. Four times that is assumed here, to allow for outliers.
    double narrowest =
        Math.sqrt(fast().filterVariance(2 + measured) + slow().filterVariance(2 + measured));
    return grid.lattice(mu(), narrowest, narrowest, measured);
  }

  /** The sum of the squares of the parts' {@link Part#sharpness}. */
  private double measuredPrecision() {
    double sum = 0;
    for (int k = 0; k < spec.parts().size(); k++) {
      double sharpness = spec.parts().get(k).sharpness(spec.own(k, values));
      sum += sharpness * sharpness;
    }
    return sum;
  }
}
