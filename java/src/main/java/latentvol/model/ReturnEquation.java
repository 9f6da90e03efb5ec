package latentvol.model;

import latentvol.dist.CubicTable;
import latentvol.dist.Normal;
import latentvol.dist.TabulatedErrors;
import latentvol.grid.Kernel;
import latentvol.grid.Lattice;
import latentvol.grid.LogScaleTable;
import latentvol.grid.StateCache;
import latentvol.grid.Strip;

/**
 * The error that a day's return implies at each state: z = r / v - beta2 v, with r the residual and
 * v = exp(g / 2). Each day is measured in its own unit, exp((mu + offset) / 2), so the numbers stay
 * near one whatever the units of the data, and the states need no exponential.
 */
public final class ReturnEquation {
  final SvModel model;
  final Observations data;
  final Lattice lattice;
  final TabulatedErrors errors;
  final double[] residuals;
  final double[] offsets;

  /** The volatility at each state, in the day's unit, its reciprocal and its logarithm. */
  final StateCache scale;

  final StateCache inverseScale;
  final StateCache logScale;
  private final double commonUnit;

  /** The last day's normal scores are cached, since leverage and a measure both ask for them. */
  private final Strip scores = new Strip();

  private int scoredDay = -1;

  final Kernel kernel = Kernel.current();

  /** The fast table of normal scores, or null if the model or the grid does not allow one. */
  private final LogScaleTable scoreTable;

  public ReturnEquation(
      SvModel model, Observations data, Lattice lattice, TabulatedErrors errors, double[] offsets) {
    this.model = model;
    this.data = data;
    this.lattice = lattice;
    this.errors = errors;
    this.residuals = data.residuals(model.values());
    this.offsets = offsets;
    double mu = model.mu();
    this.commonUnit = Math.exp(0.5 * mu);
    this.logScale = new StateCache(i -> 0.5 * (lattice.logVariance(i) - mu));
    this.scale = new StateCache(i -> Math.exp(0.5 * (lattice.logVariance(i) - mu)));
    this.inverseScale = new StateCache(i -> Math.exp(-0.5 * (lattice.logVariance(i) - mu)));
    boolean quick =
        usesScores()
            && allowsLogScale()
            && errors.exact().layout().symmetric()
            && !(errors.exact() instanceof Normal);
    this.scoreTable = quick ? new LogScaleTable(errors.normalScore(), true, lattice, mu) : null;
  }

  /** Whether every day needs its normal scores. */
  public boolean usesScores() {
    return model.spec().leverage() || model.spec().measureIndex() >= 0;
  }

  boolean allowsLogScale() {
    return lattice.rough() && !model.spec().mean().inMean() && LogScaleTable.suits(lattice);
  }

  public TabulatedErrors errors() {
    return errors;
  }

  public boolean isObserved(int day) {
    return !Double.isNaN(residuals[day]);
  }

  public double offset(int day) {
    return offsets[day];
  }

  public double logUnit(int day) {
    return 0.5 * (model.mu() + offsets[day]);
  }

  double unit(int day) {
    return offsets[day] == 0 ? commonUnit : Math.exp(logUnit(day));
  }

  /** The day's residual in its own unit. */
  public double scaled(int day) {
    return residuals[day] / unit(day);
  }

  /** Fills {@code out} with the normal score of the error at each of its states. */
  public void normalScores(int day, Strip out) {
    if (day != scoredDay || out.first < scores.first || out.last() > scores.last()) {
      scores.reset(out.first, out.last());
      double scaled = scaled(day);
      if (scoreTable == null || !scoreTable.fill(scaled, Math.signum(scaled), scores)) {
        evaluate(errors.normalScore(), day, 0, scores);
      }
      scoredDay = day;
    }
    kernel.copy(scores.values, out.first - scores.first, out.values, 0, out.size);
  }

  /** Fills {@code out} with a curve at the errors of the day's return plus {@code move}. */
  void evaluate(CubicTable curve, int day, double move, Strip out) {
    fillErrors(day, move, out);
    curve.replace(out.values, out.size);
  }

  void fillErrors(int day, double move, Strip out) {
    int up = scale.locate(out.first, out.size);
    int down = inverseScale.locate(out.first, out.size);
    double unit = unit(day);
    kernel.combine(
        (residuals[day] + move) / unit,
        inverseScale.values,
        down,
        -model.beta2() * unit,
        scale.values,
        up,
        out.values,
        out.size);
  }

  /** Puts normal scores from the forward pass back in the cache, for the backward pass. */
  public void rememberScores(int day, Strip kept) {
    scores.load(kept.values, 0, kept.first, kept.size);
    scoredDay = day;
  }
}
