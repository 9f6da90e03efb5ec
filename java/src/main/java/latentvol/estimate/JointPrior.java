package latentvol.estimate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import latentvol.optim.Matrices;
import latentvol.optim.Parameter;
import latentvol.optim.ParameterSpace;

/**
 * Independent priors for some of a model's parameters. Each is a density on a working scale of its
 * own, so the posterior mode does not depend on the scales on which it is sought.
 */
public record JointPrior(List<Term> terms) {
  public static final JointPrior NONE = new JointPrior(List.of());

  /** A search keeps this far inside a prior's range. */
  private static final double MARGIN = 1e-6;

  /**
   * The prior of the parameter at {@code index}.
   *
   * @param loadings the prior is of that parameter plus these multiples of the others; may be empty
   */
  public record Term(int index, Parameter scale, Prior prior, double[] loadings) {

    /** The term for a parameter. The prior of an unbounded one is given in its natural units. */
    public static Term of(int index, Parameter parameter, Prior prior) {
      Parameter scale =
          prior.lower() > parameter.lower()
              ? Parameter.above(
                  parameter.name(),
                  prior.lower(),
                  Math.max(parameter.searchLower(), prior.lower() + MARGIN),
                  prior.lower() + parameter.searchUpper())
              : parameter;
      return new Term(
          index,
          scale,
          Double.isFinite(scale.lower()) ? prior : prior.inUnitsOf(scale),
          new double[0]);
    }

    double natural(double[] values) {
      return values[index] + Matrices.dot(loadings, values);
    }

    double working(double[] values) {
      return scale.toWorking(natural(values));
    }
  }

  public boolean isEmpty() {
    return terms.isEmpty();
  }

  /**
   * The priors of the parameters that a space moves. A season that follows from the others has
   * none.
   */
  public JointPrior within(ParameterSpace space) {
    return new JointPrior(
        terms.stream().filter(term -> space.coordinateOf(term.index) >= 0).toList());
  }

  /** A space with the ranges of these priors. */
  public ParameterSpace restrict(ParameterSpace space) {
    List<Parameter> parameters = new ArrayList<>(space.parameters());
    for (Term term : terms) {
      if (term.scale.lower() > parameters.get(term.index).lower()) {
        parameters.set(term.index, term.scale);
      }
    }
    return space.with(parameters);
  }

  /** The log prior, as a function of a space's working vector. */
  public Penalty on(ParameterSpace space) {
    return (point, gradient) -> {
      double[] values = space.toNatural(point);
      double[] score = new double[values.length];
      double sum = 0;
      for (Term term : terms) {
        double working = term.working(values);
        double slope = term.prior.slope(working) / term.scale.jacobian(term.natural(values));
        sum += term.prior.logDensity(working);
        score[term.index] += slope;
        for (int i = 0; i < term.loadings.length; i++) {
          score[i] += slope * term.loadings[i];
        }
      }
      double[] own = new double[gradient.length];
      space.pullBack(values, score, own);
      Arrays.setAll(gradient, k -> gradient[k] + own[k]);
      return sum;
    };
  }

  /**
   * Starting values with a prior's centre in place of some. A typical prior knows the dynamics and
   * the tails better than a guess from the data, and a guess may lie outside a prior's range.
   */
  double[] start(double[] given) {
    double[] start = given.clone();
    for (Term term : terms) {
      Prior prior = term.prior;
      boolean usable = start[term.index] > term.scale.lower();
      if (!usable && prior.kind() == Prior.Kind.TYPICAL && Double.isFinite(term.scale.lower())) {
        start[term.index] = term.scale.toNatural(prior.a());
      } else if (!usable
          && prior.kind() == Prior.Kind.GAMMA
          && prior.power() == 1
          && prior.lower() > 0) {
        start[term.index] = prior.lower() + prior.a() / prior.b();
      }
    }
    return start;
  }

  /**
   * Whether this is a typical prior, and every value lies in its normal centre, not in its heavy
   * tails. The search then does not look for other maxima.
   */
  boolean holdsFirmly(double[] values) {
    boolean typical = false;
    for (Term term : terms) {
      if (term.prior.kind() == Prior.Kind.TYPICAL) {
        typical = true;
        if (Math.abs(term.working(values) - term.prior.a()) > Prior.KNEE * term.prior.b()) {
          return false;
        }
      }
    }
    return typical;
  }
}
