package latentvol.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import latentvol.optim.Matrices;
import latentvol.optim.Parameter;

/**
 * The return's mean, beta0 + beta1 y[t-1] + ar2 y[t-2] + ... + beta2 exp(h[t]) + x[t]'b, with some
 * terms switched off. It is a model's first part. All its terms but that of beta2 are linear.
 *
 * @param lags the number of past returns in it
 */
public record MeanEquation(boolean intercept, int lags, boolean inMean, List<String> regressors)
    implements Part {
  /** The input that holds the regressors. */
  public static final String INPUT = "xreg";

  public static final MeanEquation ZERO = of(List.of(), List.of());

  /** The equations that users choose by name, each with its betas. */
  public static Map<String, List<String>> named() {
    Map<String, List<String>> equations = new LinkedHashMap<>();
    equations.put("in_mean", List.of("beta0", "beta1", "beta2"));
    equations.put("ar1", List.of("beta0", "beta1"));
    equations.put("constant", List.of("beta0"));
    equations.put("zero", List.of());
    return equations;
  }

  /** The equation with these coefficients, which include those of any further lags. */
  public static MeanEquation of(List<String> betas, List<String> regressors) {
    int lags = 0;
    while (betas.contains(lagName(lags + 1))) {
      lags++;
    }
    return new MeanEquation(betas.contains("beta0"), lags, betas.contains("beta2"), regressors);
  }

  private static String lagName(int lag) {
    return lag == 1 ? "beta1" : "ar" + lag;
  }

  /** The position of beta1, which the further lags follow. */
  public int firstLagIndex() {
    return intercept ? 1 : 0;
  }

  public int linearTerms() {
    return inMeanIndex() + regressors.size();
  }

  /** The position of the coefficient of linear term {@code k}. */
  public int linearIndex(int k) {
    return inMean && k >= inMeanIndex() ? k + 1 : k;
  }

  public int inMeanIndex() {
    return firstLagIndex() + lags;
  }

  /**
   * A column for each linear term. A regressor may be missing where the return is, and is zero
   * there.
   */
  double[][] design(Series series) {
    double[][] design = new double[linearTerms()][series.length()];
    if (intercept) {
      Arrays.fill(design[0], 1);
    }
    for (int lag = 1; lag <= lags; lag++) {
      for (int t = 0; t < series.length(); t++) {
        design[firstLagIndex() + lag - 1][t] = series.lagged(t, lag);
      }
    }
    for (int k = 0; k < regressors.size(); k++) {
      design[inMeanIndex() + k] = series.filled(INPUT, k, 0);
    }
    return design;
  }

  @Override
  public List<Parameter> parameters(Series series) {
    double scale = series.scale();
    List<Parameter> parameters = new ArrayList<>();
    if (intercept) {
      // A regressor whose mean is far from zero shifts the intercept, so the intercept's working
      // scale is widened to match.
      double reach = 1 + (lags > 0 ? Math.abs(Series.mean(series.returns())) / scale : 0);
      for (int k = 0; k < regressors.size(); k++) {
        double[] regressor = series.column(INPUT, k);
        reach += Math.abs(Series.mean(regressor)) / Series.typicalSize(regressor, true);
      }
      parameters.add(Parameter.real("beta0", 0, scale * reach));
    }
    for (int lag = 1; lag <= lags; lag++) {
      parameters.add(Parameter.real(lagName(lag), 0, 1));
    }
    if (inMean) {
      parameters.add(Parameter.real("beta2", 0, 1 / scale));
    }
    for (int k = 0; k < regressors.size(); k++) {
      parameters.add(
          Parameter.real(
              regressors.get(k),
              0,
              scale / Series.typicalSize(series.column(INPUT, k), intercept)));
    }
    return parameters;
  }

  @Override
  public void addScore(Observations data, Gradient gradient, int at) {
    for (int k = 0; k < linearTerms(); k++) {
      gradient.score[at + linearIndex(k)] -= Matrices.dot(gradient.byResidual, data.design()[k]);
    }
  }
}
