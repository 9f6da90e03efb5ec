package latentvol.optim;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** A model's parameters with some held fixed. The free ones form the working vector. */
public final class ParameterSpace {
  private final List<Parameter> parameters;
  private final double[] fixed;
  private final int[] free;

  /** {@code fixed} has a value for each held parameter and NaN for each free one. */
  public ParameterSpace(List<Parameter> parameters, double[] fixed) {
    this.parameters = List.copyOf(parameters);
    this.fixed = fixed.clone();
    this.free = IntStream.range(0, fixed.length).filter(i -> Double.isNaN(fixed[i])).toArray();
  }

  /** A space in which every parameter is free. */
  public static ParameterSpace allFree(List<Parameter> parameters) {
    double[] fixed = new double[parameters.size()];
    Arrays.fill(fixed, Double.NaN);
    return new ParameterSpace(parameters, fixed);
  }

  /** This space with one more parameter held. */
  public ParameterSpace holding(int index, double value) {
    double[] held = fixed.clone();
    held[index] = value;
    return new ParameterSpace(parameters, held);
  }

  public List<Parameter> parameters() {
    return parameters;
  }

  /** The number of free parameters. */
  public int dimension() {
    return free.length;
  }

  public boolean isFree(int index) {
    return Double.isNaN(fixed[index]);
  }

  /** The position among all parameters of working coordinate {@code k}. */
  public int indexOf(int k) {
    return free[k];
  }

  /** The parameter behind working coordinate {@code k}. */
  public Parameter freeParameter(int k) {
    return parameters.get(free[k]);
  }

  public double[] toWorking(double[] values) {
    double[] working = new double[free.length];
    Arrays.setAll(working, k -> freeParameter(k).toWorking(values[free[k]]));
    return working;
  }

  public double[] toNatural(double[] working) {
    double[] values = fixed.clone();
    for (int k = 0; k < free.length; k++) {
      values[free[k]] = freeParameter(k).toNatural(working[k]);
    }
    return values;
  }

  /** Carries derivatives by all natural values over to the working vector. */
  public void pullBack(double[] values, double[] score, double[] gradient) {
    for (int k = 0; k < free.length; k++) {
      gradient[k] = score[free[k]] * freeParameter(k).jacobian(values[free[k]]);
    }
  }

  /** The delta method: a working covariance as one of all parameters, NaN for the held ones. */
  public double[][] naturalCovariance(double[] values, double[][] working) {
    double[][] covariance = Matrices.filled(fixed.length, Double.NaN);
    for (int k = 0; k < free.length; k++) {
      for (int l = 0; l < free.length; l++) {
        covariance[free[k]][free[l]] =
            working[k][l]
                * (freeParameter(k).jacobian(values[free[k]])
                    * freeParameter(l).jacobian(values[free[l]]));
      }
    }
    return covariance;
  }

  /** The search limits on the working scale. */
  public Box box() {
    double[] lower = new double[free.length];
    double[] upper = new double[free.length];
    for (int k = 0; k < free.length; k++) {
      Parameter parameter = freeParameter(k);
      lower[k] = parameter.toWorking(parameter.searchLower());
      upper[k] = parameter.toWorking(parameter.searchUpper());
    }
    return new Box(lower, upper);
  }
}
