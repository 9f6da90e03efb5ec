package latentvol.filter;

import latentvol.grid.Strip;

/** The part of the score that each kind of transition finds in its own way. */
interface ChainScore {

  /** Adds a day after {@link Transition#retreat}, from positions {@code from} to {@code to}. */
  void addDay(int day, int from, int to);

  /** Adds the term of the first day's distribution, given that day's smoothed state. */
  default void addStart(Strip smoothed) {}

  /** Adds the derivatives by mu, phi, sigma and rho, and all that leverage contributes. */
  void finish(StateMoments moments);
}
