package latentvol.model;

import java.util.Arrays;
import latentvol.dist.ErrorDistribution;

/**
 * The model at one parameter vector. A part that is switched off has a coefficient of zero.
 *
 * <pre>
 * y[t]   = beta0 + beta1 y[t-1] + beta2 exp(h[t]) + x[t]'b + exp(h[t] / 2) eps[t]
 * h[t+1] = mu + phi (h[t] - mu) + sigma eta[t]
 * eta[t] | eps[t] ~ N(rho q(eps[t]), 1 - rho^2),  q the normal score
 * </pre>
 */
public record SvModel(ModelSpec spec, double[] values, ErrorDistribution errors) {
  public static SvModel of(ModelSpec spec, double[] values) {
    return new SvModel(
        spec,
        values,
        spec.family().at(Arrays.copyOfRange(values, spec.shapeIndex(), spec.rhoIndex())));
  }

  public double beta0() {
    return spec.intercept() ? values[0] : 0;
  }

  public double beta1() {
    return spec.lag() ? values[spec.inMeanIndex() - 1] : 0;
  }

  public double beta2() {
    return spec.inMean() ? values[spec.inMeanIndex()] : 0;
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
    return Arrays.copyOfRange(values, spec.shapeIndex(), spec.rhoIndex());
  }

  public double rho() {
    return spec.leverage() ? values[spec.rhoIndex()] : 0;
  }

  /** The standard deviation of h in the long run. */
  public double stationarySd() {
    return sigma() / Math.sqrt((1 - phi()) * (1 + phi()));
  }

  /** The standard deviation of the next h, given this one and today's return. */
  public double shockSd() {
    return sigma() * Math.sqrt((1 - rho()) * (1 + rho()));
  }

  /** The part of the mean on day {@code t} that depends on neither the lag nor the volatility. */
  public double drift(double[][] regressors, int t) {
    double sum = beta0();
    for (int k = 0; k < spec.regressors(); k++) {
      sum += values[spec.muIndex() - spec.regressors() + k] * regressors[k][t];
    }
    return sum;
  }

  /** The error that leaves {@code residual}, the return less its linear mean, at this h. */
  public double error(double residual, double h) {
    double scale = Math.exp(0.5 * h);
    return residual / scale - beta2() * scale;
  }
}
