package latentvol.filter;

import latentvol.dist.CubicTable;
import latentvol.model.SvModel;

/**
 * The derivatives of a weighted sum of one curve over days and states. The curve's argument is the
 * error z = r / v - beta2 v, with r the residual and v = exp(h / 2).
 */
final class CurveScore {
  private final Emission emission;
  private final CubicTable.Tally tally;
  private double slopeSum;
  private double scaleSum;

  /** The derivative by a shift of every h. */
  double byLevel;

  /** The derivative by a shift of each h in proportion to its state's index. */
  double byStretch;

  CurveScore(Emission emission, CubicTable curve) {
    this.emission = emission;
    this.tally = curve.tally();
  }

  /** Adds positions {@code from} to {@code to} of a day. Returns the derivative by its residual. */
  double add(double residual, Window weights, int from, int to) {
    int up = emission.scale.locate(weights.first, weights.size);
    int down = emission.inverseScale.locate(weights.first, weights.size);
    double[] scales = emission.scale.values;
    double[] inverses = emission.inverseScale.values;
    double[] values = weights.values;
    double scaled = residual / emission.unit;
    double premium = emission.inMean;
    double slopes = 0;
    double byInverse = 0;
    double byScale = 0;
    double stretch = 0;
    double index = weights.first + from;
    for (int j = from; j <= to; j++) {
      double inverse = inverses[down + j];
      double scale = scales[up + j];
      double slope = values[j] * tally.add(scaled * inverse - premium * scale, values[j]);
      slopes += slope;
      byInverse += slope * inverse;
      byScale += slope * scale;
      stretch += index * slope * (scaled * inverse + premium * scale);
      index++;
    }
    slopeSum += slopes;
    scaleSum += byScale;
    byLevel -= 0.5 * (scaled * byInverse + premium * byScale);
    byStretch -= 0.5 * stretch;
    return byInverse / emission.unit;
  }

  /** Adds the derivatives by beta2 and the shape parameters. */
  void finish(SvModel model, double[] score) {
    if (model.spec().inMean()) {
      score[model.spec().inMeanIndex()] -= scaleSum * emission.unit;
    }
    double[] shape = model.shape();
    if (shape.length > 0) {
      double[] byShape = model.spec().family().shapeScore(shape, tally.finish(slopeSum));
      for (int i = 0; i < shape.length; i++) {
        score[model.spec().shapeIndex() + i] += byShape[i];
      }
    }
  }
}
