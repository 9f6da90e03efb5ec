package latentvol.portfolio;

import java.util.Arrays;
import latentvol.forecast.Forecast;
import latentvol.optim.Matrices;
import org.apache.commons.math3.random.RandomGenerator;

/**
 * One day's forecast of the user's series: a {@link JointForecast}, stretched and then mapped back.
 * It serves one thread at a time.
 */
final class MappedForecast {
  final JointForecast joint;
  final Stretch stretch;
  private final SeriesMap map;
  private double[][] covariance;

  // How each series moves with the stretch, and its covariance with the factor.
  private double[] betas;
  private double[] withFactor;
  private double factorVariance;

  MappedForecast(JointForecast joint, Stretch stretch, SeriesMap map) {
    this.joint = joint;
    this.stretch = stretch;
    this.map = map;
  }

  /** The stretch is about the mean, and leaves it. */
  double[] means() {
    double[] means = joint.means().clone();
    map.turnToSeries(means);
    return means;
  }

  double[][] covariance() {
    if (covariance == null) {
      double[][] half = Matrices.transpose(movesOf(joint.covariance()));
      covariance = Matrices.symmetrise(movesOf(half));
    }
    return covariance;
  }

  /** How the series move when the joint forecast's values move by so much. */
  double[] movesOf(double[] moves) {
    return map.movesOf(stretch.movesOf(moves));
  }

  private double[][] movesOf(double[][] rows) {
    return Arrays.stream(rows).map(this::movesOf).toArray(double[][]::new);
  }

  /** Both maps are linear, so a weighted sum of the series is another of the joint forecast. */
  Forecast sum(double[] weights, int effort, RandomGenerator random) {
    double[] onModel = map.loadings(weights);
    double[] loadings = stretch.loadings(onModel);
    double stretched = Matrices.dot(Matrices.add(loadings, -1, onModel), joint.means());
    double shift = Matrices.dot(weights, map.means()) - (Double.isNaN(stretched) ? 0 : stretched);
    return joint.sum(loadings, effort, () -> random).plus(shift);
  }

  /**
   * A series' own forecast keeps the shape that it has without the stretch, and takes the stretched
   * variance. That is exact if the returns are elliptical. The stretched series is a sum of all the
   * components, so its true shape would cost as much as a whole portfolio's.
   */
  Forecast series(int series) {
    Forecast plain;
    double factor;
    if (map.isFollower(series)) {
      double[] alone = new double[map.leaders().length];
      alone[series] = 1;
      plain = joint.repeatable(map.loadings(alone));
      factor = 1;
    } else {
      plain = joint.asset(series);
      factor = map.scales()[series];
    }
    double wider =
        factor * Math.sqrt(1 + addedVariance(series) / (factor * factor * plain.variance()));
    double centre = Double.isNaN(plain.mean()) ? 0 : plain.mean();
    return plain.times(wider).plus(map.means()[series] + (factor - wider) * centre);
  }

  /** What the stretch adds to the variance of a series. */
  private double addedVariance(int series) {
    if (stretch.ratio() == 1) {
      return 0;
    }
    if (betas == null) {
      double[] covariances = joint.spread().times(stretch.weights());
      betas = map.movesOf(stretch.betas());
      withFactor = map.movesOf(covariances);
      factorVariance = Matrices.dot(stretch.weights(), covariances);
    }
    double loading = (stretch.ratio() - 1) * betas[series];
    return loading * (2 * withFactor[series] + loading * factorVariance);
  }
}
