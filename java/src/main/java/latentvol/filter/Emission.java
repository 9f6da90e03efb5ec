package latentvol.filter;

import latentvol.dist.CubicTable;
import latentvol.dist.TabulatedErrors;
import latentvol.model.SvModel;

/**
 * The density of a day's return at each state. Returns are measured in units of exp(mu / 2) here,
 * so that the numbers stay near one whatever the units of the data.
 */
final class Emission {
  /** A predictive density below this may have lost states to underflow. */
  private static final double SURPRISE = 1e-8;

  final TabulatedErrors errors;

  /** The unit of the returns. */
  final double unit;

  /** The coefficient of the variance in the mean, in that unit. */
  final double inMean;

  /** The volatility at each state, in that unit, and its reciprocal. */
  final StateCache scale;

  final StateCache inverseScale;
  private final double logUnit;

  /** Null where it does not apply. */
  private final LogScaleTable shortcut;

  Emission(SvModel model, Lattice lattice, TabulatedErrors errors) {
    this.errors = errors;
    double mu = model.mu();
    this.logUnit = 0.5 * mu;
    this.unit = Math.exp(logUnit);
    this.inMean = model.beta2() * unit;
    boolean shortcutSuits =
        lattice.rough() && !model.spec().inMean() && LogScaleTable.suits(lattice);
    this.shortcut =
        shortcutSuits
            ? new LogScaleTable(errors.logDensity(), errors.exact().layout().symmetric(), lattice)
            : null;
    this.scale = new StateCache(i -> Math.exp(0.5 * (lattice.logVariance(i) - mu)));
    this.inverseScale = new StateCache(i -> Math.exp(-0.5 * (lattice.logVariance(i) - mu)));
  }

  /** Fills {@code out} with a curve at the error that each of its states implies. */
  void evaluate(CubicTable curve, double residual, Window out) {
    int size = out.size;
    int up = scale.locate(out.first, size);
    int down = inverseScale.locate(out.first, size);
    double[] scales = scale.values;
    double[] inverses = inverseScale.values;
    double[] values = out.values;
    double scaled = residual / unit;
    double premium = inMean;
    for (int j = 0; j < size; j++) {
      values[j] = curve.value(scaled * inverses[down + j] - premium * scales[up + j]);
    }
  }

  /**
   * Fills {@code density} with the return's density at each predicted state, up to a factor.
   *
   * @return the logarithm of that factor, and through {@code total[0]} the predicted mean of the
   *     values filled in
   */
  double weigh(double residual, Window predicted, Window density, double[] total) {
    density.reset(predicted.first, predicted.last());
    if (shortcut != null) {
      int first = inverseScale.locate(density.first, 1);
      double scaled = residual / unit;
      total[0] =
          shortcut.weigh(scaled * inverseScale.values[first], scaled, predicted.values, density);
      if (total[0] > SURPRISE) {
        return -logUnit;
      }
    }
    evaluate(errors.logDensity(), residual, density);
    total[0] = exponentiate(predicted, density);
    if (total[0] > SURPRISE) {
      return -logUnit;
    }
    evaluate(errors.logDensity(), residual, density);
    double offset = Double.NEGATIVE_INFINITY;
    for (int j = 0; j < density.size; j++) {
      offset = Math.max(offset, density.values[j] + Math.log(predicted.values[j]));
    }
    if (Double.isInfinite(offset)) {
      total[0] = 1;
      return offset;
    }
    for (int j = 0; j < density.size; j++) {
      density.values[j] =
          predicted.values[j] > 0
              ? Math.min(690, density.values[j] - offset)
              : Double.NEGATIVE_INFINITY;
    }
    total[0] = exponentiate(predicted, density);
    return offset - logUnit;
  }

  private double exponentiate(Window predicted, Window density) {
    int size = density.size;
    int down = inverseScale.locate(density.first, size);
    double[] inverses = inverseScale.values;
    double[] values = density.values;
    double[] weights = predicted.values;
    double sum = 0;
    for (int j = 0; j < size; j++) {
      values[j] = inverses[down + j] * FastExp.exp(values[j]);
      sum += values[j] * weights[j];
    }
    return sum;
  }
}
