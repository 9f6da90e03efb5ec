package latentvol.forecast;

/**
 * How hard to work on a forecast that must be sampled.
 *
 * @param draws the number of plain simulations whose precision is wanted
 * @param thrifty whether a sampler may stop once it is well past that precision. That suits the
 *     many days of a report's backtest, but not two forecasts that are to meet the same draws
 */
public record Effort(int draws, boolean thrifty) {
  /** The least that the samplers take. */
  static final Effort LEAST = new Effort(100, false);
}
