package latentvol.forecast;

import latentvol.filter.Decoder;
import latentvol.filter.Likelihood;
import latentvol.model.Series;
import latentvol.model.SvModel;

/**
 * The one-step forecasts of the days that a model was fitted to.
 *
 * @param means the forecast mean of each day
 * @param pseudoResiduals NaN on the days that the likelihood does not score
 */
public record InSample(double[] means, double[] pseudoResiduals) {
  public static InSample of(Likelihood likelihood, SvModel model) {
    Series series = likelihood.data().series();
    double[] response = likelihood.data().response();
    InSample result = new InSample(new double[response.length], new double[response.length]);
    Decoder decoder = new Decoder(likelihood, model);

    decoder.forEachDay(
        Decoder.Given.PREDICTED,
        (state, day) -> {
          double linear = model.drift(series.regressors(), day) + model.beta1() * series.lag(day);
          result.means[day] = linear + Origin.volatilityMean(model, state);
          result.pseudoResiduals[day] =
              Double.isNaN(response[day])
                  ? Double.NaN
                  : Mixture.of(model, decoder.errors(), state, linear).normalScore(response[day]);
        });
    return result;
  }
}
