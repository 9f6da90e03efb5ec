package latentvol.filter;

/**
 * A log-likelihood and how it was reached.
 *
 * @param score the gradient by the natural parameters, or null if it was not asked for
 * @param next the log-variance of the day after the last, or null if the value is not finite
 * @param error an estimate of the value's absolute error
 */
public record Evaluation(
    double logLikelihood, double[] score, StateDistribution next, Depth depth, double error) {}
