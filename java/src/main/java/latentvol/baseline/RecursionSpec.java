package latentvol.baseline;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import latentvol.dist.ErrorFamily;
import latentvol.dist.Families;
import latentvol.estimate.TypicalPrior;
import latentvol.optim.Curvature;
import latentvol.optim.Matrices;
import latentvol.optim.Parameter;
import latentvol.task.Cancellation;
import org.apache.commons.math3.util.MathArrays;

/** A baseline of one series, without its parameter values: a variance equation and its errors. */
public final class RecursionSpec {
  /** On the working scale, this leaves an error near 1e-9 in a day's derivative by the shape. */
  private static final double SHAPE_STEP = 1e-4;

  /** In standard errors. A step this short stays within the parameters' ranges. */
  private static final double CURVATURE_STEP = 0.02;

  /** Beyond this a t is a normal for all purposes, and the likelihood is too flat to search. */
  private static final double LARGEST_NU = 500;

  final Equation equation;
  final List<Parameter> parameters;

  /** Null for maximum likelihood. */
  final TypicalPrior prior;

  private final ErrorFamily family;
  final int firstShape;

  /** Only the equation {@code "ewma"} uses {@code lambda}. */
  public RecursionSpec(String name, ErrorFamily family, double lambda, TypicalPrior prior) {
    this.prior = prior;
    this.equation = Equation.named(name, lambda);
    this.family = family;
    this.parameters = new ArrayList<>(equation.parameters());
    this.firstShape = parameters.size();
    parameters.addAll(family.parameters());
    if (family.tailIndex() >= 0) {
      // The errors must have a variance.
      parameters.set(
          firstShape + family.tailIndex(),
          Parameter.above(Families.TAIL_INDEX, 2, 2.05, LARGEST_NU));
    }
  }

  public List<Parameter> parameters() {
    return parameters;
  }

  UnitErrors errors(double[] values) {
    return UnitErrors.of(family.at(Arrays.copyOfRange(values, firstShape, values.length)));
  }

  Equation.Bound at(double[] values) {
    return equation.at(values, this::errors);
  }

  /** An equation's own values, followed by a typical shape. */
  double[] withShape(double[] own) {
    return MathArrays.concatenate(own, family.typicalShape());
  }

  /** The log-likelihood's term of each day. It fills {@code gradient}, unless that is empty. */
  double[] terms(RecursionData sample, double[] values, double[] gradient) {
    Equation.Bound model = at(values);
    UnitErrors errors = errors(values);
    Recursion recursion = model.start(sample.presample(), gradient.length);
    double[] terms = new double[sample.returns().length];
    double[] standardised = new double[terms.length];
    for (int t = 0; t < terms.length; t++) {
      double sd = recursion.sd();
      double z = (sample.returns()[t] - model.mean()) / sd;
      standardised[t] = z;
      if (!Double.isNaN(sample.returns()[t])) {
        terms[t] = errors.logDensity(z) - Math.log(sd);
        if (gradient.length > 0) {
          double slope = errors.logDensitySlope(z);
          for (int k = 0; k < gradient.length; k++) {
            recursion.gradient[k] -= (slope * z + 1) * recursion.logSdSlopes[k];
          }
          // An equation without a mean has a held parameter here, whose derivative is not used.
          recursion.gradient[0] -= slope / sd;
        }
      }
      terms[t] += recursion.advance(sample.returns()[t], sample.logMeasures()[t]);
    }
    Cancellation.check();
    for (int k = 0; k < gradient.length; k++) {
      gradient[k] =
          recursion.gradient[k] + (k < firstShape ? 0 : shapeSlope(values, k, standardised));
    }
    return terms;
  }

  /**
   * The covariance of the score along some directions, in which the estimate's information is the
   * identity. It is the outer product of the daily scores, as in Bollerslev and Wooldridge's
   * quasi-maximum likelihood. A prior counts as further data, which add their own information.
   */
  public double[][] scoreCovariance(RecursionData sample, double[] values, double[][] directions) {
    double[][] basis = Matrices.transpose(directions);
    double[][] products =
        Curvature.outerProduct(
            move ->
                terms(sample, Matrices.add(values, 1, Matrices.times(basis, move)), new double[0]),
            new double[directions.length],
            1);
    if (prior == null) {
      return products;
    }
    double[][] ofPrior = Matrices.diagonal(directions.length, 1);
    for (int k = 0; k < directions.length; k++) {
      double[] above = gradient(sample, Matrices.add(values, CURVATURE_STEP, directions[k]));
      double[] below = gradient(sample, Matrices.add(values, -CURVATURE_STEP, directions[k]));
      double[] change = Matrices.times(directions, Matrices.add(above, -1, below));
      ofPrior[k] = Matrices.add(ofPrior[k], 0.5 / CURVATURE_STEP, change);
    }
    return Matrices.add(
        products,
        1,
        Matrices.withEigenvalues(Matrices.symmetrise(ofPrior), value -> Math.max(0, value)));
  }

  private double[] gradient(RecursionData sample, double[] values) {
    double[] gradient = new double[values.length];
    terms(sample, values, gradient);
    return gradient;
  }

  /** The derivative by one shape parameter, at fixed standardised returns. */
  private double shapeSlope(double[] values, int k, double[] standardised) {
    Parameter parameter = parameters.get(k);
    double[] moved = values.clone();
    moved[k] = parameter.toNatural(parameter.toWorking(values[k]) + SHAPE_STEP);
    UnitErrors up = errors(moved);
    moved[k] = parameter.toNatural(parameter.toWorking(values[k]) - SHAPE_STEP);
    UnitErrors down = errors(moved);
    double sum = 0;
    for (double z : standardised) {
      sum += Double.isNaN(z) ? 0 : up.logDensity(z) - down.logDensity(z);
    }
    return sum / (2 * SHAPE_STEP * parameter.jacobian(values[k]));
  }
}
