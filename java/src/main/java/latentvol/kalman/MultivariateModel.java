package latentvol.kalman;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import latentvol.model.Simulator;
import latentvol.optim.Cholesky;
import latentvol.optim.Correlations;
import latentvol.optim.Matrices;
import latentvol.task.Cancellation;
import org.apache.commons.math3.random.RandomGenerator;

/**
 * The model of Harvey, Ruiz and Shephard. Each series has its own log-variance; the errors are
 * correlated, and so are the volatility shocks.
 *
 * @param values every mu, every phi, every sigma, the errors' correlations, then the shocks'
 */
public record MultivariateModel(int size, double[] values) {
  static int length(int size) {
    return 3 * size + 2 * Correlations.count(size);
  }

  public double mu(int i) {
    return values[i];
  }

  double phi(int i) {
    return values[size + i];
  }

  double sigma(int i) {
    return values[2 * size + i];
  }

  int errorsAt() {
    return 3 * size;
  }

  int shocksAt() {
    return errorsAt() + Correlations.count(size);
  }

  double[][] errorCorrelation() {
    return Correlations.matrix(values, errorsAt(), size);
  }

  /** Two log squared normals with correlation r have the covariance 2 asin(r)^2. */
  double[][] noiseCovariance() {
    double[][] noise = errorCorrelation();
    for (double[] row : noise) {
      Arrays.setAll(row, j -> 2 * Math.pow(Math.asin(row[j]), 2));
    }
    return noise;
  }

  double[][] shockCovariance() {
    double[][] shocks = Correlations.matrix(values, shocksAt(), size);
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < size; j++) {
        shocks[i][j] *= sigma(i) * sigma(j);
      }
    }
    return shocks;
  }

  /** The log-variances less mu, in the long run. */
  NormalState stationary() {
    double[][] covariance = shockCovariance();
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < size; j++) {
        covariance[i][j] /= 1 - phi(i) * phi(j);
      }
    }
    return new NormalState(new double[size], covariance);
  }

  /** The state a day later. */
  public NormalState advance(NormalState state) {
    return state.pulled(phis()).plus(shockCovariance());
  }

  double[] phis() {
    return Arrays.copyOfRange(values, size, 2 * size);
  }

  /** The covariance of a day's returns, given what is known of its state. */
  public double[][] returnCovariance(NormalState state) {
    double[][] result = errorCorrelation();
    double[][] spread = state.covariance();
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < size; j++) {
        result[i][j] *=
            Math.exp(
                0.5 * (mu(i) + state.mean()[i] + mu(j) + state.mean()[j])
                    + (spread[i][i] + spread[j][j] + 2 * spread[i][j]) / 8);
      }
    }
    return result;
  }

  /**
   * A path of mean zero for each series. It starts from {@code first}, or from the stationary
   * distribution if that is null.
   */
  public List<Simulator.Path> simulate(NormalState first, int days, RandomGenerator random) {
    List<Simulator.Path> paths = new ArrayList<>();
    for (int i = 0; i < size; i++) {
      paths.add(new Simulator.Path(new double[days], new double[days]));
    }
    NormalState origin = first == null ? stationary() : first;
    double[] state = Matrices.add(origin.mean(), 1, root(origin.covariance()).draw(random));
    Cholesky errors = root(errorCorrelation());
    Cholesky shocks = root(shockCovariance());
    for (int t = 0; t < days; t++) {
      Cancellation.check();
      double[] error = errors.draw(random);
      double[] shock = shocks.draw(random);
      for (int i = 0; i < size; i++) {
        paths.get(i).logVariances()[t] = mu(i) + state[i];
        paths.get(i).returns()[t] = Math.exp(0.5 * (mu(i) + state[i])) * error[i];
        state[i] = phi(i) * state[i] + shock[i];
      }
    }
    return paths;
  }

  private static Cholesky root(double[][] covariance) {
    return Cholesky.of(Matrices.positiveDefinite(covariance, 1e-14)).orElseThrow();
  }
}
