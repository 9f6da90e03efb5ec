package latentvol.bayes;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import latentvol.dist.LogSpace;
import latentvol.optim.Cholesky;
import latentvol.optim.Matrices;
import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.special.Gamma;

/**
 * A mixture of multivariate t distributions that adapts to weighted draws.
 *
 * @param defensive the number of first components that keep their shapes and weights, so that no
 *     accident of the early draws can take them from the regions that they cover
 */
record Proposal(List<Component> components, int defensive) {
  /** The adapted components are near normal, with tails heavy enough to keep weights moderate. */
  private static final int DEGREES = 14;

  /** The width and the heavy tails of the defensive component at the mode bound the weights. */
  private static final int DEFENSIVE_DEGREES = 3;

  private static final double DEFENSIVE_WEIGHT = 0.05;

  /** A refit shrinks a component to its old shape, which counts as this many draws a dimension. */
  private static final double PRIOR_DRAWS = 2;

  /** A component keeps about this weight, so that it still gets draws and can recover. */
  private static final double LEAST_WEIGHT = 0.015;

  record Component(
      double weight, double[] centre, Cholesky factor, int degrees, double logConstant) {
    static Component of(double weight, double[] centre, double[][] scatter, int degrees) {
      Cholesky factor = Cholesky.of(Matrices.positiveDefinite(scatter, 1e-8)).orElseThrow();
      double constant =
          Gamma.logGamma(0.5 * (degrees + centre.length))
              - Gamma.logGamma(0.5 * degrees)
              - 0.5 * centre.length * Math.log(degrees * Math.PI)
              - 0.5 * factor.logDeterminant();
      return new Component(weight, centre, factor, degrees, constant);
    }

    Component weighted(double other) {
      return new Component(other, centre, factor, degrees, logConstant);
    }

    double[][] scatter() {
      return Matrices.timesTransposed(factor.lower(), factor.lower());
    }

    double distance(double[] position) {
      double[] whitened = factor.whiten(Matrices.add(position, -1, centre));
      return Matrices.dot(whitened, whitened);
    }

    /** The logarithm of the component's weight times its density. */
    double logDensity(double[] position) {
      return Math.log(weight)
          + logConstant
          - 0.5 * (degrees + centre.length) * Math.log(1 + distance(position) / degrees);
    }

    /** A draw less the centre. */
    double[] deviation(RandomGenerator random) {
      double squares = 0;
      for (int i = 0; i < degrees; i++) {
        double normal = random.nextGaussian();
        squares += normal * normal;
      }
      double[] noise = new double[centre.length];
      for (int k = 0; k < noise.length; k++) {
        noise[k] = random.nextGaussian() * Math.sqrt(degrees / squares);
      }
      return Matrices.times(factor.lower(), noise);
    }
  }

  /** The Laplace approximation at the origin, with a wider defensive component. */
  static Proposal around(double[][] covariance) {
    double[] origin = new double[covariance.length];
    double[][] wide = Matrices.scaled(covariance, 2.5);
    return new Proposal(
        List.of(
            Component.of(DEFENSIVE_WEIGHT, origin, wide, DEFENSIVE_DEGREES),
            Component.of(1 - DEFENSIVE_WEIGHT, origin, covariance, DEGREES)),
        1);
  }

  Component heaviest() {
    Component heaviest = components.get(defensive);
    for (Component component : components.subList(defensive, components.size())) {
      heaviest = component.weight > heaviest.weight ? component : heaviest;
    }
    return heaviest;
  }

  Proposal with(double weight, double[] centre, double[][] scatter) {
    List<Component> more = new ArrayList<>(components);
    more.add(Component.of(weight, centre, scatter, DEGREES));
    return normalised(more, defensive);
  }

  /** This proposal with one more component that never adapts. */
  Proposal withDefensive(double weight, double[] centre, double[][] scatter) {
    List<Component> more = new ArrayList<>(components);
    more.add(defensive, Component.of(weight, centre, scatter, DEGREES));
    return normalised(more, defensive + 1);
  }

  /** The components that adapt share the weight that the defensive ones leave. */
  private static Proposal normalised(List<Component> components, int defensive) {
    double left = 1 - totalWeight(components.subList(0, defensive));
    List<Component> adapting = components.subList(defensive, components.size());
    double total = totalWeight(adapting);
    adapting.replaceAll(component -> component.weighted(component.weight * left / total));
    return new Proposal(components, defensive);
  }

  private static double totalWeight(List<Component> components) {
    return components.stream().mapToDouble(Component::weight).sum();
  }

  double logDensity(double[] position) {
    return LogSpace.sum(logDensities(position));
  }

  private double[] logDensities(double[] position) {
    double[] terms = new double[components.size()];
    for (int c = 0; c < terms.length; c++) {
      terms[c] = components.get(c).logDensity(position);
    }
    return terms;
  }

  /** The component at a point between 0 and 1 of the running weights. */
  Component pick(double share) {
    double sum = 0;
    for (Component component : components) {
      sum += component.weight;
      if (share < sum) {
        return component;
      }
    }
    return heaviest();
  }

  double[] draw(double share, RandomGenerator random) {
    Component component = pick(share);
    return Matrices.add(component.centre, 1, component.deviation(random));
  }

  /** One step of EM towards positions whose weights sum to one. */
  Proposal adapted(List<double[]> positions, double[] weights) {
    double[][] shares = new double[components.size()][weights.length];
    for (int i = 0; i < weights.length; i++) {
      double[] terms = logDensities(positions.get(i));
      Arrays.fill(terms, 0, defensive, Double.NEGATIVE_INFINITY);
      double total = LogSpace.sum(terms);
      for (int c = defensive; c < terms.length; c++) {
        shares[c][i] = weights[i] * Math.exp(terms[c] - total);
      }
    }
    List<Component> next = new ArrayList<>(components);
    for (int c = defensive; c < next.size(); c++) {
      next.set(c, refitted(components.get(c), positions, shares[c]));
    }
    return normalised(next, defensive);
  }

  private static Component refitted(Component old, List<double[]> positions, double[] shares) {
    int size = old.centre.length;
    double mass = Matrices.sum(shares);
    if (!(mass > 1e-6)) {
      return old.weighted(LEAST_WEIGHT);
    }
    double inertia = PRIOR_DRAWS * size * Matrices.dot(shares, shares) / (mass * mass);
    double[] centre = Matrices.scaled(old.centre, inertia);
    for (int i = 0; i < shares.length; i++) {
      centre = Matrices.add(centre, shares[i] / mass, positions.get(i));
    }
    centre = Matrices.scaled(centre, 1 / (1 + inertia));
    double[][] scatter = Matrices.scaled(old.scatter(), inertia / (1 + inertia));
    for (int i = 0; i < shares.length; i++) {
      double[] gap = Matrices.add(positions.get(i), -1, centre);
      double share = shares[i] / mass / (1 + inertia);
      for (int k = 0; k < size; k++) {
        for (int l = 0; l < size; l++) {
          scatter[k][l] += share * gap[k] * gap[l];
        }
      }
    }
    return Component.of(Math.max(LEAST_WEIGHT, mass), centre, scatter, DEGREES);
  }
}
