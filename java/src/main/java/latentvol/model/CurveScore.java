package latentvol.model;

import latentvol.dist.CubicTable;
import latentvol.dist.TableLayout;
import latentvol.grid.Strip;

/** The derivatives of a weighted sum, over days and states, of one curve of the return's error. */
public final class CurveScore {
  // A sum over every n-th state is accurate enough if the smoothed variance, in steps, exceeds this
  // times n^2. The midpoint rule then errs by 2 exp(-2 pi^2 0.65), or 5e-6.
  private static final double THINNABLE_VARIANCE = 0.65;

  /** Skipping states must leave a step in h below this, to resolve the return's density. */
  private static final double LONGEST_STEP = 0.4;

  private final ReturnEquation returns;
  private final Gradient gradient;
  private final CubicTable.Tally tally;
  private final int longestStride;
  private final Strip errors = new Strip();
  private final Strip shares = new Strip();

  // The current day's residual and beta2, in units of its typical volatility, and the stride
  // between the states that are summed.
  private double scaled;
  private double premium;
  private int stride;
  private double share;

  private double slopeSum;
  private double byPremium;

  public CurveScore(ReturnEquation returns, CubicTable curve, Gradient gradient) {
    this.returns = returns;
    this.gradient = gradient;
    this.tally = curve.tally();
    TableLayout layout = returns.errors.exact().layout();
    boolean thinnable = returns.lattice.rough() && layout.symmetric() && !layout.cusp();
    this.longestStride = thinnable ? (int) (LONGEST_STEP / returns.lattice.step()) : 1;
  }

  /**
   * Adds positions {@code from} to {@code to} of a day, at the errors of its return plus {@code
   * move}, with each weight times {@code factor}.
   */
  public void add(int day, double move, double factor, Strip weights, int from, int to) {
    share = factor;
    double unit = returns.unit(day);
    scaled = (returns.residuals[day] + move) / unit;
    premium = returns.model.beta2() * unit;
    stride = 1;
    while (2 * stride <= longestStride
        && gradient.indexVariance > THINNABLE_VARIANCE * (4 * stride * stride)) {
      stride *= 2;
    }
    int first = from + (-(weights.first + from) & (stride - 1));
    int count = ((to - first) >> Integer.numberOfTrailingZeros(stride)) + 1;
    int up = returns.scale.locate(weights.first, weights.size) + first;
    int down = returns.inverseScale.locate(weights.first, weights.size) + first;
    pick(
        weights.values,
        first,
        up,
        down,
        errors.reset(1, count).values,
        shares.reset(1, count).values);
    tally.add(errors.values, shares.values, count);
    collect(day, unit, weights.first + first, up, down);
  }

  private void pick(double[] weights, int first, int up, int down, double[] z, double[] picked) {
    double[] scales = returns.scale.values;
    double[] inverses = returns.inverseScale.values;
    for (int k = 0, j = 0; k < errors.size; k++, j += stride) {
      z[k] = scaled * inverses[down + j] - premium * scales[up + j];
      picked[k] = share * stride * weights[first + j];
    }
  }

  /** Applies the chain rule. By now {@link #errors} holds each state's weight times its slope. */
  private void collect(int day, double unit, double firstIndex, int up, int down) {
    double[] scales = returns.scale.values;
    double[] inverses = returns.inverseScale.values;
    double[] values = errors.values;
    double slopes = 0;
    double byInverse = 0;
    double byScale = 0;
    double stretch = 0;
    double index = firstIndex;
    for (int k = 0, j = 0; k < errors.size; k++, j += stride) {
      double inverse = values[k] * inverses[down + j];
      double scale = values[k] * scales[up + j];
      slopes += values[k];
      byInverse += inverse;
      byScale += scale;
      stretch += index * (scaled * inverse + premium * scale);
      index += stride;
    }
    slopeSum += slopes;
    byPremium -= byScale * unit;
    gradient.byResidual[day] += byInverse / unit;
    gradient.byLevel[day] -= 0.5 * (scaled * byInverse + premium * byScale);
    gradient.byStretch -= 0.5 * stretch;
  }

  /** Adds the derivatives by beta2 and the shape parameters. */
  public void finish() {
    ModelSpec spec = returns.model.spec();
    if (spec.mean().inMean()) {
      gradient.score[spec.mean().inMeanIndex()] += byPremium;
    }
    double[] shape = returns.model.shape();
    if (shape.length > 0) {
      double[] byShape = spec.family().shapeScore(shape, tally.finish(slopeSum));
      for (int i = 0; i < shape.length; i++) {
        gradient.score[spec.shapeIndex() + i] += byShape[i];
      }
    }
  }
}
