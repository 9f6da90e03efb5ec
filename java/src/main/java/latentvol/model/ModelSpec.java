package latentvol.model;

import java.util.ArrayList;
import java.util.List;
import latentvol.dist.ErrorFamily;
import latentvol.optim.Parameter;

/**
 * Which parts of the model are switched on. Those parts' parameters form one vector, in the order
 * beta0, beta1, beta2, the regressors' coefficients, mu, phi, sigma, the shape, rho.
 */
public record ModelSpec(
    ErrorFamily family,
    boolean intercept,
    boolean lag,
    boolean inMean,
    int regressors,
    boolean leverage) {
  /** Volatility is constant to four digits here. */
  public static final double SMALLEST_SIGMA = 1e-4;

  /** The number of terms of the mean that do not involve the volatility. */
  public int linearTerms() {
    return inMeanIndex() + regressors;
  }

  /** The position of the coefficient of linear term {@code k}. */
  public int linearIndex(int k) {
    return inMean && k >= inMeanIndex() ? k + 1 : k;
  }

  public int inMeanIndex() {
    return (intercept ? 1 : 0) + (lag ? 1 : 0);
  }

  public int muIndex() {
    return linearTerms() + (inMean ? 1 : 0);
  }

  public int phiIndex() {
    return muIndex() + 1;
  }

  public int sigmaIndex() {
    return muIndex() + 2;
  }

  public int shapeIndex() {
    return muIndex() + 3;
  }

  public int rhoIndex() {
    return shapeIndex() + family.parameters().size();
  }

  public int size() {
    return rhoIndex() + (leverage ? 1 : 0);
  }

  public ModelSpec withFamily(ErrorFamily other) {
    return new ModelSpec(other, intercept, lag, inMean, regressors, leverage);
  }

  /**
   * The parameters, with working scales taken from the data. A search therefore takes the same path
   * whatever the units, and nothing needs converting back.
   */
  public List<Parameter> parameters(Series series) {
    double scale = series.scale();
    List<Parameter> parameters = new ArrayList<>();
    if (intercept) {
      // A term whose mean is far from zero moves the intercept all the more.
      double reach = 1 + (lag ? Math.abs(Series.mean(series.returns())) / scale : 0);
      for (double[] regressor : series.regressors()) {
        reach += Math.abs(Series.mean(regressor)) / Series.typicalSize(regressor, true);
      }
      parameters.add(Parameter.real("beta0", 0, scale * reach));
    }
    if (lag) {
      parameters.add(Parameter.real("beta1", 0, 1));
    }
    if (inMean) {
      parameters.add(Parameter.real("beta2", 0, 1 / scale));
    }
    for (int k = 0; k < regressors; k++) {
      parameters.add(
          Parameter.real(
              "regressor", 0, scale / Series.typicalSize(series.regressors()[k], intercept)));
    }
    parameters.add(Parameter.real("mu", 2 * Math.log(scale), 1));
    // Nearer to -1 lie only chance differences between odd and even days, on ever more states.
    parameters.add(new Parameter("phi", -1, 1, 0, 1, -0.998, 1 - 1e-6));
    parameters.add(
        Parameter.above("sigma", 0, SMALLEST_SIGMA, Zeros.in(series.returns()).largestSigma()));
    parameters.addAll(family.parameters());
    if (leverage) {
      parameters.add(Parameter.correlation("rho", 0.005));
    }
    return parameters;
  }
}
