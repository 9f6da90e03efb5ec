package latentvol.filter;

/** The part of the score that each kind of transition finds in its own way. */
interface ChainScore {
  /**
   * Takes in a day, after the transition has retreated to it.
   *
   * @return the derivative by the day's residual of the transition that follows it
   */
  double addDay(double residual);

  /** Adds the derivatives by mu, phi, sigma and rho, and all that leverage contributes. */
  void finish(StateMoments moments, CurveScore emission, double[] score);
}
