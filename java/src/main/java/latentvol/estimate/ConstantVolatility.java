package latentvol.estimate;

import latentvol.model.Autoregression;
import latentvol.model.ModelSpec;
import latentvol.model.SvModel;
import latentvol.optim.Indices;
import latentvol.optim.Matrices;
import latentvol.optim.ParameterSpace;

/** The rival in which the volatility does not move at all. */
public final class ConstantVolatility {
  /** A smaller gain over constant volatility arises by chance in about one series of twenty. */
  public static final double EVIDENCE = 3;

  private ConstantVolatility() {}

  /** As sigma goes to zero, phi and rho lose their meaning, so they are set to zero. */
  public static ParameterSpace space(ModelSpec spec, ParameterSpace space) {
    ParameterSpace constant = space.holding(spec.sigmaIndex(), Autoregression.SMALLEST_SIGMA);
    if (space.isFree(spec.phiIndex())) {
      constant = constant.holding(spec.phiIndex(), 0);
    }
    return spec.leverage() && space.isFree(spec.rhoIndex())
        ? constant.holding(spec.rhoIndex(), 0)
        : constant;
  }

  /**
   * Standard errors, without those of phi, sigma and rho unless the returns show clustering.
   *
   * @param searched the space of {@code covariance}, which may hold more than {@code space} does
   */
  public static StandardErrors errors(
      ParameterSpace space,
      SvModel model,
      ParameterSpace searched,
      double[][] covariance,
      boolean clustered,
      int days) {
    ModelSpec spec = model.spec();
    // A volatility that remembers more days than there are cannot show its level, nor its pull.
    boolean wanders = clustered && space.isFree(spec.phiIndex()) && days * (1 - model.phi()) < 1;
    Indices chosen = new Indices(space.dimension());
    for (int k = 0; k < space.dimension(); k++) {
      chosen.addIf(searched.isFree(space.indexOf(k)), k);
    }
    int[] shared = chosen.toArray();
    return StandardErrors.of(
        space,
        space.toWorking(model.values()),
        Matrices.place(covariance, shared, Matrices.filled(space.dimension(), Double.NaN)),
        index ->
            wanders
                ? index == spec.muIndex() || index == spec.phiIndex()
                : !clustered
                    && (index == spec.phiIndex()
                        || index == spec.sigmaIndex()
                        || index == spec.rhoIndex()));
  }
}
