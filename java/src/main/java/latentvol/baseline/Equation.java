package latentvol.baseline;

import java.util.List;
import java.util.function.Function;
import latentvol.estimate.Prior;
import latentvol.estimate.TypicalPrior;
import latentvol.forecast.Moments;
import latentvol.optim.Parameter;
import latentvol.optim.ParameterSpace;

/**
 * How a baseline's variance follows from the past. Its own parameters come first in the model's
 * vector, and the errors' shape after them.
 */
public interface Equation {
  static Equation named(String name, double lambda) {
    return switch (name) {
      case "ewma" -> new Ewma(lambda);
      case "garch", "gjr", "aparch" -> new PowerGarch(!name.equals("garch"), name.equals("aparch"));
      case "realized_garch" -> new RealizedGarch();
      case "har" -> new Har();
      default -> throw new IllegalArgumentException("unknown baseline " + name);
    };
  }

  /** The sample's values that stand for the days before the first. */
  record Presample(double variance, double logMeasure) {}

  /** The equation at one parameter vector. */
  interface Bound {
    default double mean() {
      return 0;
    }

    /** The recursion before the first day. It carries derivatives by {@code slopes} parameters. */
    Recursion start(Presample presample, int slopes);

    Recursion resume(double[] state);

    /** The share of a shock to the variance that is left a day later, in the long run. */
    double persistence();

    /**
     * Whether the recursion gives the exact mean of the variance after a missing day, so that the
     * day need not be simulated.
     */
    default boolean isLinear() {
      return false;
    }

    /** The stationary moments, or null if they have no closed form. */
    default Moments moments(int lags) {
      return null;
    }
  }

  /**
   * The parameters, with working scales that suit returns whose standard deviation is one. The
   * mean, if there is one, comes first.
   */
  List<Parameter> parameters();

  /** The space of a search that estimates all the model's parameters that it can. */
  default ParameterSpace space(List<Parameter> all) {
    return ParameterSpace.allFree(all);
  }

  /**
   * The equation restated in parameters on which the typical prior is easy to put, in the same
   * order.
   *
   * @param sd that of the returns, which is nearly one
   */
  List<Stated> typical(TypicalPrior prior, Presample presample, double sd);

  /**
   * Turns values of those parameters, with the errors' shape after them, into the equation's own.
   */
  default void fromTypical(double[] values, Function<double[], UnitErrors> errors) {}

  /** A parameter, with a prior on its working scale. */
  record Stated(Parameter parameter, Prior prior) {
    static Stated mean(TypicalPrior prior, double sd) {
      return real(Parameter.real("mean", 0, 0.1), prior.mean(sd));
    }

    /** An unbounded parameter, whose prior is given in its natural units. */
    static Stated real(Parameter parameter, Prior prior) {
      return new Stated(parameter, prior.inUnitsOf(parameter));
    }

    static Stated real(String name, Prior prior) {
      return real(Parameter.real(name, 0, prior.b()), prior);
    }

    static Stated positive(String name, TypicalPrior prior, double centre, double sd) {
      return new Stated(Parameter.above(name, 0, 1e-6, 20), prior.around(Math.log(centre), sd));
    }

    /**
     * The persistence. However long the period, the centre of its prior stays far enough below one
     * to leave room for the weight of the last return.
     */
    static Stated persistence(TypicalPrior prior, double daily) {
      Parameter parameter = Parameter.probability("persistence").searched(1e-3, 1 - 1e-7);
      return new Stated(
          parameter,
          prior.around(parameter.toWorking(Math.max(0.7, prior.persistence(daily))), 0.6));
    }
  }

  /** Starting values for returns whose standard deviation is one, the likeliest first. */
  List<double[]> starts(Presample presample);

  /**
   * Whether a climb that ended at these values may have been misled by kinks, which the likelihood
   * can have wherever the mean equals a return. {@code sound} is whether the Hessian there can be
   * trusted.
   */
  default boolean hasKinks(double[] values, boolean sound) {
    return false;
  }

  /** Changes the parameters to those of returns that are {@code factor} times as large. */
  void rescale(double[] values, double factor);

  /** {@code errors} gives the distribution that a parameter vector has. */
  Bound at(double[] values, Function<double[], UnitErrors> errors);
}
