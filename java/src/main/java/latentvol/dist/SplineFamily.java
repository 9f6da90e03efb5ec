package latentvol.dist;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import latentvol.optim.Matrices;
import latentvol.optim.Parameter;

/**
 * Penalised mixtures of 2k + 1 B-spline densities (Langrock, Michelot, Sohn and Kneib). The shape
 * parameters are the logarithms of the weights over the middle one.
 */
public final class SplineFamily implements ErrorFamily {
  /**
   * The weight of a second penalty, on the second differences of the log weights. The first barely
   * touches the tiny weights of the tails, which would otherwise run to zero between outliers and
   * leave the maximum undefined.
   */
  private static final double TAIL_STIFFNESS = 1;

  /** Knots are about evenly spaced within this distance of the centre, and geometric beyond. */
  private static final double CORE = 1.5;

  private final SplineBasis basis;
  private final double lambda;
  private final int order;

  public SplineFamily(double[] knots, double lambda, int order) {
    this(new SplineBasis(knots), lambda, order);
  }

  private SplineFamily(SplineBasis basis, double lambda, int order) {
    this.basis = basis;
    this.lambda = lambda;
    this.order = order;
  }

  /** The knots of 2k + 1 splines that reach {@code reach} on both sides of {@code centre}. */
  public static double[] knots(int k, double centre, double reach) {
    double step = Math.log(reach / CORE + Math.hypot(1, reach / CORE)) / (k + 2);
    double[] knots = new double[2 * k + 5];
    Arrays.setAll(knots, i -> centre + CORE * Math.sinh(step * (i - k - 2)));
    return knots;
  }

  public SplineFamily withLambda(double other) {
    return new SplineFamily(basis, other, order);
  }

  private int middle() {
    return basis.size() / 2;
  }

  @Override
  public List<Parameter> parameters() {
    return Collections.nCopies(basis.size() - 1, Parameter.real("log_weight", 0, 1));
  }

  /** Weights that follow a t density. */
  @Override
  public double[] typicalShape() {
    StudentT typical = new StudentT(7, 1);
    double[] logs = new double[basis.size()];
    Arrays.setAll(
        logs,
        k ->
            typical.logDensity(basis.knots[k + 2] - basis.knots[middle() + 2])
                + Math.log(basis.knots[k + SplineBasis.SUPPORT] - basis.knots[k]));
    return withoutMiddle(Arrays.stream(logs).map(value -> value - logs[middle()]).toArray());
  }

  private double[] withMiddle(double[] shape) {
    double[] logs = new double[basis.size()];
    Arrays.setAll(logs, k -> k == middle() ? 0 : shape[k < middle() ? k : k - 1]);
    return logs;
  }

  private double[] withoutMiddle(double[] all) {
    double[] shape = new double[all.length - 1];
    Arrays.setAll(shape, k -> all[k < middle() ? k : k + 1]);
    return shape;
  }

  private double[] weights(double[] shape) {
    double[] logs = withMiddle(shape);
    double total = LogSpace.sum(logs);
    Arrays.setAll(logs, k -> Math.exp(logs[k] - total));
    return logs;
  }

  @Override
  public ErrorDistribution at(double[] shape) {
    return new SplineDensity(basis, weights(shape));
  }

  /** Carries derivatives by the weights over to the shape parameters. */
  private double[] pullBack(double[] weights, double[] byWeight) {
    double mean = Matrices.dot(weights, byWeight);
    double[] byLog = new double[weights.length];
    Arrays.setAll(byLog, k -> weights[k] * (byWeight[k] - mean));
    return withoutMiddle(byLog);
  }

  /** The density and the distribution function are linear in the weights, so this is exact. */
  @Override
  public double[] shapeScore(double[] shape, NodeWeights sum) {
    ErrorDistribution errors = at(shape);
    double[] byWeight = new double[basis.size()];
    for (NodeWeights.Node node : sum.nodes()) {
      double z = errors.layout().centre() + node.offset();
      int stretch = basis.stretchOf(z);
      double density = Math.exp(errors.logDensity(z));
      // The node's term, differentiated by the density, its slope and the distribution function.
      double byDensity;
      double bySlope = 0;
      if (sum.curve() == Curve.LOG_DENSITY) {
        byDensity = (node.valueWeight() - node.slopeWeight() * errors.logDensitySlope(z)) / density;
        bySlope = node.slopeWeight() / density;
      } else {
        double score = errors.normalScore(z);
        double normal = Math.exp(Normal.STANDARD.logDensity(score));
        double byMass =
            (node.valueWeight() + node.slopeWeight() * score * density / normal) / normal;
        byDensity = node.slopeWeight() / normal;
        for (int k = 0; k < byWeight.length; k++) {
          // A constant drops out of the pull-back, so each tail is measured from its own end.
          byWeight[k] += byMass * (basis.massBelow(k, stretch, z) - (score > 0 ? 1 : 0));
        }
      }
      for (int k = Math.max(0, stretch - 3); k <= Math.min(stretch, byWeight.length - 1); k++) {
        double[] piece = basis.pieces[k][stretch - k];
        double t = z - basis.knots[stretch];
        byWeight[k] +=
            byDensity * SplineBasis.value(piece, t) + bySlope * SplineBasis.slope(piece, t);
      }
    }
    return pullBack(weights(shape), Matrices.scaled(byWeight, 1 - SplineDensity.TAIL_SHARE));
  }

  /** The differences that the two penalties square, times the roots of their weights. */
  @Override
  public Roughness roughness(double[] shape) {
    double[] weights = weights(shape);
    double[] logs = withMiddle(shape);
    int first = weights.length - order;
    Roughness roughness =
        new Roughness(new double[first + logs.length - 2], new double[first + logs.length - 2][]);
    for (int i = 0; i < roughness.terms().length; i++) {
      double[] stencil =
          i < first ? stencil(i, order, lambda) : stencil(i - first, 2, TAIL_STIFFNESS);
      roughness.terms()[i] = Matrices.dot(stencil, i < first ? weights : logs);
      roughness.slopes()[i] = i < first ? pullBack(weights, stencil) : withoutMiddle(stencil);
    }
    return roughness;
  }

  private double[] stencil(int start, int differences, double weight) {
    double[] stencil = new double[basis.size()];
    stencil[start] = Math.sqrt(weight);
    for (int j = 1; j <= differences; j++) {
      stencil[start + j] = -stencil[start + j - 1] * (differences + 1 - j) / j;
    }
    return stencil;
  }
}
