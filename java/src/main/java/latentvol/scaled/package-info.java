/**
 * What is known in advance: scheduled events and an implied volatility. They give each day's return
 * a scale, and any other model describes the returns divided by that.
 */
package latentvol.scaled;
