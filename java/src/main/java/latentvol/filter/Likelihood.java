package latentvol.filter;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import latentvol.dist.TabulatedErrors;
import latentvol.grid.Depth;
import latentvol.grid.Grid;
import latentvol.model.Observations;
import latentvol.model.RoundedReturns;
import latentvol.model.Series;
import latentvol.model.SvModel;
import latentvol.optim.Parameter;
import latentvol.optim.ParameterSpace;
import latentvol.task.Cancellation;
import latentvol.task.EngineException;
import latentvol.task.Parallel;

/** The log-likelihood of one series on one grid. Safe on several threads. */
public record Likelihood(Observations data, Grid grid) {
  /** The log-likelihood that dropping improbable states may cost, for each 10,000 days. */
  private static final double PRUNING_TOLERANCE = 2e-6;

  /** The rough grid only guides a search or a sampler, so it may lose far more. */
  private static final double ROUGH_PRUNING_TOLERANCE = 0.1;

  /** Two successive grids that agree this well, for each 10,000 days, are taken as exact. */
  private static final double GRID_TOLERANCE = 5e-5;

  // The volatility has collapsed if a zero's density times the typical return exceeds this. For
  // normal errors that is a volatility 750 times below the usual, far beyond any calm spell.
  private static final double SPIKE = 300;

  /** The step first shrinks only a little, as that cheap check mostly agrees, and then by more. */
  private static final double FIRST_REFINEMENT = 1.15;

  private static final double REFINEMENT = 1.6;

  /** Refinement stops here, as a pass costs its square. Only a density with a cusp gets so far. */
  private static final double FINEST = 8;

  /** A low bound on a return's Fisher information for h: 0.5 if normal, and 0.125 if Cauchy. */
  private static final double LEAST_INFORMATION = 0.1;

  /** What the user's grid costs in log-likelihood, by its ends and by its step. */
  public record GridCost(double narrow, double coarse) {}

  /** The same model and grid, on other data. */
  public Likelihood of(Series series) {
    return new Likelihood(Observations.of(data.spec(), series), grid);
  }

  public Likelihood on(Grid other) {
    return new Likelihood(data, other);
  }

  /**
   * The model's parameters, with those in {@code fixed} held. On the user's grid the likelihood
   * grows without end as sigma falls below the step, so a search stops short of that. If one of two
   * components has its phi held, the other's phi stays on its own side of that value.
   */
  public ParameterSpace space(double[] fixed) {
    List<Parameter> parameters = data.spec().parameters(data.series());
    Parameter sigma = parameters.get(data.spec().sigmaIndex());
    double least = grid.leastResolvedShock(0.5 * sigma.searchUpper());
    parameters.set(
        data.spec().sigmaIndex(), sigma.searchedFrom(Math.max(sigma.searchLower(), least)));
    int phi = data.spec().phiIndex();
    int slow = data.spec().slowIndex();
    if (slow >= 0 && !Double.isNaN(fixed[slow])) {
      parameters.set(
          phi, parameters.get(phi).searched(parameters.get(phi).searchLower(), fixed[slow]));
    } else if (slow >= 0 && !Double.isNaN(fixed[phi])) {
      parameters.set(slow, parameters.get(slow).searchedFrom(fixed[phi]));
    }
    return new ParameterSpace(
        parameters, fixed, data.spec().muIndex(), data.spec().meanOffsets(data.series()));
  }

  /** The factor for tolerances, which are stated for 10,000 days and grow with longer series. */
  public double lengthFactor() {
    return Math.max(1, data.length() / 1e4);
  }

  private double pruningTolerance() {
    if (grid.isRough()) {
      return ROUGH_PRUNING_TOLERANCE * lengthFactor();
    }
    // The value on the user's grid is promised to 1e-6.
    return PRUNING_TOLERANCE
        * lengthFactor()
        * (grid.tableBits() > 0 && !grid.isAutomatic() ? 0.02 : 1);
  }

  /** Evaluates at {@code least} depth, and deeper until the pruning does not matter. */
  public Evaluation evaluate(SvModel model, Depth least, boolean withScore) {
    return evaluate(model, least, Depth.DEEPEST, withScore);
  }

  /** Evaluates from {@code least} depth as far as is needed, but no deeper than {@code most}. */
  public Evaluation evaluate(SvModel model, Depth least, Depth most, boolean withScore) {
    return evaluate(model, tables(model), least, most, withScore);
  }

  public TabulatedErrors tables(SvModel model) {
    return new TabulatedErrors(model.errors(), grid.tableBits());
  }

  /** The same evaluation, with {@link #tables} that several slices of a series can share. */
  public Evaluation evaluate(
      SvModel model, TabulatedErrors errors, Depth least, Depth most, boolean withScore) {
    Depth depth = least;
    while (true) {
      Filter filter = Filter.of(model, data, model.lattice(grid), depth, errors, withScore);
      Filter.BackwardPass backward = filter.backward(withScore);
      Replay.Outcome outcome = Replay.run(filter, backward);
      boolean finite = Double.isFinite(outcome.logLikelihood());
      double loss =
          finite && !Double.isNaN(backward.loss()) ? backward.loss() : Double.POSITIVE_INFINITY;
      // Only a search asks for the score, and it needs no accurate value once it has collapsed.
      boolean collapsed = withScore && hasCollapsed(outcome);
      if (loss <= pruningTolerance() || depth == most || collapsed) {
        return new Evaluation(
            outcome.logLikelihood(),
            withScore && finite ? backward.score() : null,
            outcome.next(),
            depth,
            loss,
            collapsed);
      }
      depth = depth.deeper();
    }
  }

  /** Whether the volatility collapsed on a zero. A true calm spell has tiny nonzero returns too. */
  private boolean hasCollapsed(Replay.Outcome outcome) {
    double density = Math.exp(outcome.largestTerm());
    return data.response()[outcome.likeliestDay()] == 0
        && !data.series().inputs().containsKey(RoundedReturns.INPUT)
        && density * data.series().scale() > SPIKE
        && Arrays.stream(data.response()).noneMatch(y -> y != 0 && density * Math.abs(y) < 1);
  }

  /** The forward pass alone, at a depth known to suffice. */
  public Evaluation forward(SvModel model, Depth depth) {
    return forward(model, depth, 0);
  }

  Evaluation forward(SvModel model, Depth depth, int firstCounted) {
    Filter filter = Filter.of(model, data, grid, depth);
    double[] terms = run(filter, null);
    double sum = 0;
    for (int day = firstCounted; day < terms.length; day++) {
      sum += terms[day];
    }
    return new Evaluation(
        sum, null, Double.isFinite(sum) ? filter.predictedState() : null, depth, 0);
  }

  /**
   * The latest day at which a filter can start so that, by {@code day}, the weight of its starting
   * distribution has fallen to {@code startWeight}. The rate is that of a Kalman filter.
   */
  public int firstRemembered(SvModel model, int day, double startWeight) {
    // The start of a random walk is narrow, and suits no day but the first.
    if (model.isRandomWalk()) {
      return 0;
    }
    boolean two = model.spec().hasTwoComponents();
    // To the slow component, the fast one is further noise.
    double noise =
        1 / LEAST_INFORMATION + (two ? Math.pow(model.sigma() / (1 - model.phi()), 2) : 0);
    double shock = two ? Math.min(model.shockSd(), model.slow().shockSd()) : model.shockSd();
    double gain = Math.min(0.5, shock / Math.sqrt(noise));
    double persistence = model.persistence();
    int first = day;
    for (double weight = 1; first > 0 && weight > startWeight; first--) {
      weight *= persistence * (Double.isNaN(data.response()[first - 1]) ? 1 : 1 - gain);
    }
    return first;
  }

  /**
   * What the days from {@code known} on add to the log-likelihood. It filters only the earlier days
   * that still affect them, and is empty if that would be the whole series.
   */
  public Optional<Evaluation> gain(SvModel model, int known, int threads) {
    Halves halves = Halves.at(this, model, known, Halves.EXACT);
    if (halves.first() <= 1) {
      return Optional.empty();
    }
    Evaluation before = requireFinite(halves.overlap().exact(model, threads));
    Evaluation after = requireFinite(halves.late().exact(model, threads));
    return Optional.of(
        new Evaluation(
            after.logLikelihood() - before.logLikelihood(),
            null,
            after.next(),
            after.depth(),
            after.error()));
  }

  public Likelihood slice(int from, int to) {
    return new Likelihood(data.slice(from, to), grid);
  }

  /** The value to report: on ever finer grids until two agree, unless the grid is the user's. */
  public Evaluation exact(SvModel model, int threads) {
    if (!grid.isAutomatic()) {
      return on(grid.refined(1)).evaluate(model, Depth.WIDE, false);
    }
    // The finer pass runs alongside, on the bet that the ordinary depth will prove enough.
    List<Evaluation> both =
        Parallel.map(
            2,
            threads,
            k -> k == 0 ? evaluate(model, Depth.ORDINARY, false) : firstCheck(model, threads));
    return refine(model, both.get(0), () -> both.get(1));
  }

  /** As {@link #exact}, given an evaluation on this grid. */
  public Evaluation confirm(SvModel model, Evaluation first, int threads) {
    return grid.isAutomatic()
        ? refine(model, first, () -> firstCheck(model, threads))
        : exact(model, 1);
  }

  /** The pass on the first finer grid. Two threads share it if the filter forgets fast enough. */
  private Evaluation firstCheck(SvModel model, int threads) {
    Likelihood finer = on(grid.refined(FIRST_REFINEMENT));
    int half = data.length() / 2;
    int memory = half - firstRemembered(model, half, Halves.EXACT);
    // The late part also runs through the overlap, so a later cut shares the work evenly.
    Halves halves = Halves.at(finer, model, half + memory / 2, Halves.EXACT);
    return 2 * (halves.cut() - halves.first()) < half
        ? halves.forward(model, Depth.ORDINARY, threads)
        : finer.forward(model, Depth.ORDINARY);
  }

  private Evaluation refine(SvModel model, Evaluation first, Supplier<Evaluation> firstCheck) {
    Evaluation coarse = first;
    Grid finer = grid.refined(FIRST_REFINEMENT);
    Evaluation fine =
        first.depth() == Depth.ORDINARY
            ? firstCheck.get()
            : on(finer).evaluate(model, first.depth(), false);
    // The depth that sufficed on one grid does on the next.
    double loss = fine.error();
    while (true) {
      double change = Math.abs(fine.logLikelihood() - coarse.logLikelihood());
      boolean unreliable = !(loss < 1e-3 * lengthFactor());
      finer = finer.refined(REFINEMENT);
      if (change < GRID_TOLERANCE * lengthFactor() || unreliable || finer.refinement() > FINEST) {
        return new Evaluation(
            fine.logLikelihood(),
            null,
            fine.next(),
            fine.depth(),
            unreliable ? Double.POSITIVE_INFINITY : loss + change);
      }
      coarse = fine;
      fine =
          Double.isFinite(change)
              ? on(finer).forward(model, coarse.depth())
              : on(finer).evaluate(model, coarse.depth(), false);
      loss = Double.isFinite(change) ? loss : fine.error();
    }
  }

  /**
   * Each day's term, from the forward pass alone, at a depth known to suffice. From a day that the
   * model finds impossible onwards, the terms are minus infinity.
   */
  public double[] pointwise(SvModel model, Depth depth) {
    Filter filter = Filter.of(model, data, grid, depth);
    return run(filter, filter instanceof GridFilter exact ? FusedPass.of(exact) : null);
  }

  /** Each day's term, from {@code quicker} unless that is null, and else from the filter. */
  private double[] run(Filter filter, FusedPass quicker) {
    double[] terms = new double[data.length()];
    for (int day = 0; day < terms.length; day++) {
      Cancellation.check();
      terms[day] = quicker == null ? filter.step(day) : quicker.step(day);
      if (!Double.isFinite(terms[day])) {
        Arrays.fill(terms, day, terms.length, Double.NEGATIVE_INFINITY);
        break;
      }
    }
    return terms;
  }

  /** As {@link #evaluate}, for callers that need the filter to get through the series. */
  public Evaluation require(SvModel model) {
    return requireFinite(evaluate(model, Depth.ORDINARY, false));
  }

  /** Passes on an evaluation whose value is finite. */
  public static Evaluation requireFinite(Evaluation evaluation) {
    if (evaluation.logLikelihood() == Double.POSITIVE_INFINITY) {
      throw new EngineException(
          "The likelihood is infinite: a return equals its mean exactly, where this error density is unbounded. Use `nu` above 1, or, if the zeros are days without trade, `svm_control(zeros = \"missing\")`.");
    }
    if (!Double.isFinite(evaluation.logLikelihood())) {
      throw new EngineException(
          "The returns are impossible, to double precision, under these parameters on this grid. Check that `mu` and any `range` suit the units of the returns: both are log-variances.");
    }
    return evaluation;
  }

  /** Compares the user's grid with the same grid made endless, and that with the automatic one. */
  public GridCost gridCost(SvModel model, double logLikelihood) {
    if (grid.isAutomatic()) {
      return new GridCost(0, 0);
    }
    double margin = 30 + Math.abs(model.mu() - 0.5 * (grid.lower() + grid.upper()));
    double endless =
        on(grid.widened(margin)).evaluate(model, Depth.ORDINARY, false).logLikelihood();
    double automatic = on(Grid.AUTOMATIC).evaluate(model, Depth.ORDINARY, false).logLikelihood();
    return new GridCost(Math.abs(endless - logLikelihood), Math.abs(automatic - endless));
  }
}
