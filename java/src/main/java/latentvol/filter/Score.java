package latentvol.filter;

import latentvol.grid.Strip;
import latentvol.model.Gradient;
import latentvol.model.Measurement;
import latentvol.model.Observations;

/**
 * The gradient of the log-likelihood by Fisher's identity: the smoothed mean of the gradient that
 * would hold if the volatility were known. Its cost does not grow with the number of parameters.
 */
final class Score implements Smoother.Listener {
  private final Observations data;
  private final Gradient gradient;
  private final Measurement.Derivatives measurements;
  private final ChainScore chain;

  Score(GridFilter filter) {
    this.data = filter.data;
    this.gradient = new Gradient(data);
    this.measurements = filter.evidence.derivatives(gradient);
    this.chain = filter.transition.chainScore(gradient);
  }

  @Override
  public void accept(int day, Strip smoothed, int from, int to, StateMoments moments) {
    if (day < data.length() - 1) {
      chain.addDay(day, from, to);
    }
    if (day == 0) {
      chain.addStart(smoothed);
    }
    gradient.meanIndex = moments.firstMean;
    gradient.indexVariance = moments.firstSquare - moments.firstMean * moments.firstMean;
    measurements.add(day, smoothed, from, to);
  }

  @Override
  public double[] finish(StateMoments moments) {
    measurements.finish();
    chain.finish(moments);
    return gradient.withParts(data);
  }
}
