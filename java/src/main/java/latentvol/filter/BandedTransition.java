package latentvol.filter;

import latentvol.grid.Depth;
import latentvol.grid.FastExp;
import latentvol.grid.Kernel;
import latentvol.grid.Lattice;
import latentvol.grid.StateCache;
import latentvol.grid.Strip;
import latentvol.grid.Weighting;
import latentvol.model.CurveScore;
import latentvol.model.Gradient;
import latentvol.model.ModelSpec;
import latentvol.model.ReturnEquation;
import latentvol.model.SvModel;

/** The general transition: any phi, leverage, and the user's own grid. */
final class BandedTransition implements Transition {
  private final SvModel model;
  private final Lattice lattice;
  private final Depth depth;
  private final ReturnEquation returns;
  private final double negligible;

  /** The state at mu, as a fractional index. */
  private final double centre;

  /** The move, in steps, for each unit of the error's normal score. */
  private final double leverageMove;

  private final Shock plain;
  private final Shock leveraged;
  private final Kernel kernel = Kernel.current();

  /** How far each state moves on average without leverage, in steps. */
  private final StateCache pull;

  private final Strip normalScores = new Strip();
  private final Strip moves = new Strip();
  private final Strip padded = new Strip();

  /** For each state, the smoothed mean of the shock in steps, times the state's probability. */
  private final Strip shocks = new Strip();

  private final Strip squareShocks = new Strip();
  private final double[] parts = new double[3 * Kernel.LANES];
  private double meanShock;
  private double meanSquareShock;

  /** The rows of the transition matrix on the current day. */
  private Rows rows;

  /** A shock's rows in a fast form, which may be null, and in the form that always works. */
  private record Shock(Rows quick, Rows separate) {}

  BandedTransition(SvModel model, Lattice lattice, Depth depth, ReturnEquation returns) {
    this.model = model;
    this.lattice = lattice;
    this.depth = depth;
    this.returns = returns;
    this.negligible = 1e-3 * depth.cut();
    this.centre = lattice.index(model.mu());
    this.leverageMove = model.leverageSlope() / lattice.step();
    this.pull = new StateCache(i -> lattice.index(model.nextMean(lattice.logVariance(i), 0)) - i);
    this.plain = shock(model.sigma() / lattice.step());
    this.leveraged = shock(model.shockSd() / lattice.step());
  }

  private Shock shock(double sd) {
    return new Shock(
        quickRows(sd),
        lattice.weighting() == Weighting.DENSITY
            ? new SeparateRows(sd, depth, lattice)
            : new WeightedRows(sd, depth, lattice));
  }

  private Rows quickRows(double sd) {
    if (lattice.bounded() || depth.compareTo(Depth.DEEP) > 0) {
      return null;
    }
    boolean rough = lattice.rough() && depth == Depth.ROUGH && SplineRows.suits(sd);
    return rough ? new SplineRows(sd) : new DiagonalRows(sd, depth);
  }

  private boolean hasLeverage(int day) {
    return model.spec().leverage() && returns.isObserved(day);
  }

  /**
   * Finds each state's mean move, and sets {@code padded} to all the states that can be reached.
   */
  private void aim(Strip filtered, int day) {
    boolean leverage = hasLeverage(day);
    int at = pull.locate(filtered.first, filtered.size);
    if (leverage) {
      moves.reset(filtered.first, filtered.last());
      returns.normalScores(day, normalScores.reset(filtered.first, filtered.last()));
      kernel.combine(
          leverageMove, normalScores.values, 0, 1, pull.values, at, moves.values, moves.size);
    } else {
      moves.load(pull.values, at, filtered.first, filtered.size);
    }
    Shock shock = leverage ? leveraged : plain;
    rows = shock.quick;
    if (rows == null || !rows.aim(moves, padded)) {
      rows = shock.separate;
      rows.aim(moves, padded);
    }
  }

  @Override
  public void advance(Strip filtered, int day, Strip predicted) {
    aim(filtered, day);
    rows.scatter(filtered, moves, padded);
    // The user's grid may keep only a tiny share of the mass, so nothing is pruned on it.
    double cut = lattice.bounded() ? 0 : negligible;
    int from = padded.firstAbove(cut);
    int to = padded.lastAbove(cut, from);
    predicted
        .reset(lattice.clamp(padded.first + from), lattice.clamp(padded.first + to))
        .fillFrom(padded);
  }

  @Override
  public void retreat(Strip next, Strip filtered, int day, Strip future) {
    aim(filtered, day);
    padded.fillFrom(next);
    future.reset(filtered.first, filtered.last());
    shocks.reset(filtered.first, filtered.last());
    squareShocks.reset(filtered.first, filtered.last());
    rows.gather(padded, moves, future, shocks, squareShocks);
    meanSquareShock = kernel.dot(squareShocks.values, filtered.values, filtered.size);
    kernel.moments(shocks.values, filtered.values, shocks.values, shocks.size, parts);
    meanShock = Kernel.total(parts, 0);
  }

  @Override
  public double bandLoss(double meanMove) {
    double margin = Math.max(0, rows.margin(meanMove, meanShock)) / rows.sd();
    return FastExp.exp(-0.5 * margin * margin);
  }

  @Override
  public ChainScore chainScore(Gradient gradient) {
    return new FixedLatticeScore(gradient);
  }

  /** The score with the grid held fixed, so mu, phi, sigma and rho act through the transition. */
  private final class FixedLatticeScore implements ChainScore {
    private final Gradient gradient;
    private final CurveScore throughLeverage;
    // Derivatives by the mean of the next state, plain and weighted by what multiplies phi and rho.
    private double byMean;
    private double byMeanTimesState;
    private double byMeanTimesScore;
    // Derivatives by the logarithm of the shock's standard deviation.
    private double bySpread;
    private double bySpreadUnderLeverage;

    FixedLatticeScore(Gradient gradient) {
      this.gradient = gradient;
      this.throughLeverage =
          model.spec().leverage()
              ? new CurveScore(returns, returns.errors().normalScore(), gradient)
              : null;
    }

    @Override
    public void addDay(int day, int from, int to) {
      double precision = 1 / (rows.sd() * rows.sd());
      double spread = precision * meanSquareShock - 1;
      byMean += precision * meanShock;
      bySpread += spread;
      byMeanTimesState +=
          precision * (Kernel.total(parts, 1) + (shocks.first - centre) * meanShock);
      if (!hasLeverage(day)) {
        return;
      }
      bySpreadUnderLeverage += spread;
      byMeanTimesScore += precision * kernel.dot(shocks.values, normalScores.values, shocks.size);
      throughLeverage.add(day, 0, precision * leverageMove, shocks, from, to);
    }

    @Override
    public void addStart(Strip smoothed) {
      NormalRow start = NormalRow.start(model, lattice, depth);
      double gap = 0;
      double square = 0;
      for (int j = 0; j < smoothed.size; j++) {
        int at = smoothed.first + j - start.weights.first;
        double gain = smoothed.values[j] == 0 ? 0 : smoothed.values[j] / start.weights.values[at];
        gap += gain * start.shocks.values[at];
        square += gain * start.squares.values[at];
      }
      double step = lattice.step();
      model.start().addScore(model.spec(), gap * step, square * step * step, gradient.score);
    }

    @Override
    public void finish(StateMoments moments) {
      double[] score = gradient.score;
      ModelSpec spec = model.spec();
      double phi = model.phi();
      double sigma = model.sigma();
      double rho = model.rho();
      double step = lattice.step();

      score[spec.muIndex()] += byMean * (1 - phi) / step;
      score[spec.phiIndex()] += byMeanTimesState;
      score[spec.sigmaIndex()] += byMeanTimesScore * rho / step + bySpread / sigma;
      if (spec.leverage()) {
        score[spec.rhoIndex()] +=
            byMeanTimesScore * sigma / step - bySpreadUnderLeverage * rho / (1 - rho * rho);
        throughLeverage.finish();
      }
    }
  }
}
