package latentvol.optim;

/**
 * Where a search stands.
 *
 * @param metric a positive definite estimate of minus the Hessian
 * @param converged whether the gain still to be had is below the search's tolerance
 */
public record Ascent(
    double[] point,
    double value,
    double[] gradient,
    double[][] metric,
    boolean converged,
    int evaluations) {}
