/**
 * The grid of log-variances, strips of states on it, and the innermost loops that run over those.
 * Distances "in steps" are in units of the grid's spacing. A "tap" is one weight of a moving
 * average over neighbouring states, which is how a normal shock spreads their probability.
 */
package latentvol.grid;
