package latentvol.baseline;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import latentvol.estimate.Penalty;
import latentvol.estimate.RivalPeaks;
import latentvol.estimate.StandardErrors;
import latentvol.model.Series;
import latentvol.optim.Ascent;
import latentvol.optim.Box;
import latentvol.optim.Cholesky;
import latentvol.optim.Curvature;
import latentvol.optim.Matrices;
import latentvol.optim.Maximum;
import latentvol.optim.ParameterSpace;
import latentvol.optim.Transform;
import latentvol.task.EngineException;

/**
 * The maximum likelihood estimate of a baseline, or its posterior mode. The search runs on returns
 * that are scaled to a variance of one, so it takes the same path whatever their units.
 */
public final class RecursionSearch {
  /** A shorter sample often has several peaks, and is cheap enough to climb from every start. */
  private static final int SHORT = 1500;

  /**
   * A climb that can gain only this much log-likelihood is a seventh of a standard error from the
   * peak.
   */
  private static final double NEGLIGIBLE_GAIN = 0.01;

  /** The moves of the mean that are tried among kinks, in about its standard errors. */
  private static final double[] MEAN_MOVES = {-1, -0.5, -0.25, -0.1, 0.1, 0.25, 0.5, 1};

  private static final int MOST_ROUNDS = 12;

  /** An estimate, in the data's units. A prior takes some of its degrees of freedom. */
  public record Result(
      double[] values, StandardErrors errors, boolean converged, double degreesOfFreedom) {}

  private final RecursionSpec spec;
  private final Transform space;
  private final Penalty penalty;
  private final List<double[]> starts;
  private final double scale;
  private final RecursionData scaled;
  private final int maxIterations;

  private RecursionSearch(RecursionSpec spec, RecursionData sample, int maxIterations) {
    this.spec = spec;
    this.scale = Math.sqrt(sample.presample().variance());
    this.scaled = sample.times(1 / scale);
    this.maxIterations = maxIterations;
    ParameterSpace own = spec.equation.space(spec.parameters);
    if (spec.prior == null) {
      this.space = own;
      this.penalty = (point, gradient) -> 0;
      this.starts =
          spec.equation.starts(scaled.presample()).stream()
              .map(start -> own.toWorking(spec.withShape(start)))
              .toList();
    } else {
      TypicalSpace typical = new TypicalSpace(spec, scaled, own.fixed());
      this.space = typical;
      this.penalty = typical;
      double[] start = typical.centre();
      // The mean starts at the sample's. From the prior's centre, the search would take an unusual
      // mean for volatility.
      if (own.isFree(0)) {
        start[0] = own.freeParameter(0).toWorking(Series.mean(scaled.returns()));
      }
      this.starts = List.of(start);
    }
  }

  public static Result estimate(RecursionSpec spec, RecursionData sample, int maxIterations) {
    if (!Series.of(sample.returns()).varies(spec.parameters.size() + 1)) {
      throw new EngineException("too few returns vary");
    }
    return new RecursionSearch(spec, sample, maxIterations).run();
  }

  private Result run() {
    if (starts.get(0).length == 0) {
      return new Result(
          space.toNatural(new double[0]), StandardErrors.allFixed(spec.parameters.size()), true, 0);
    }
    Maximum best = null;
    for (double[] start : starts) {
      Maximum next = climb(start);
      best = best == null || isBetter(next, best) ? next : best;
      if (best.converged() && scaled.returns().length >= SHORT && isSharp(best)) {
        break;
      }
    }
    InUnits units = new InUnits(spec.equation, space, scale);
    double[] point = best.ascent().point();
    return new Result(
        units.toNatural(point),
        StandardErrors.of(units, point, best.covariance(), index -> false),
        best.converged(),
        point.length - penalty.shrinkage(best));
  }

  private static boolean isBetter(Maximum one, Maximum other) {
    double margin = one.converged() && !other.converged() ? -NEGLIGIBLE_GAIN : RivalPeaks.TIE;
    return one.ascent().value() > other.ascent().value() + margin
        || !Double.isFinite(other.ascent().value());
  }

  private static boolean isSharp(Maximum maximum) {
    double[][] covariance = maximum.covariance();
    return Arrays.stream(maximum.interior()).allMatch(k -> covariance[k][k] < 1);
  }

  private double evaluate(double[] point, double[] gradient) {
    double[] values = space.toNatural(point);
    double[] natural = new double[values.length];
    double value = Matrices.sum(spec.terms(scaled, values, natural));
    System.arraycopy(space.pullBack(point, natural), 0, gradient, 0, gradient.length);
    return value + penalty.add(point, gradient);
  }

  private double[] terms(double[] point) {
    return spec.terms(scaled, space.toNatural(point), new double[0]);
  }

  private double valueAt(double[] point) {
    return Matrices.sum(terms(point)) + penalty.value(point);
  }

  /** The scores' outer product, which makes a climb's first steps nearly Newton's. */
  private double[][] metricAt(double[] point) {
    return Matrices.positiveDefinite(
        Matrices.add(
            Matrices.withoutNaN(Curvature.outerProduct(this::terms, point, 1)),
            1,
            penalty.curvature(point)),
        0.01);
  }

  private Maximum climb(double[] start) {
    double[] point = space.box().project(start);
    Maximum maximum =
        Maximum.find(this::evaluate, space.box(), point, metricAt(point), maxIterations, 1);
    boolean sound = maximum.converged() && Cholesky.of(maximum.information()).isPresent();
    boolean kinked = spec.equation.hasKinks(space.toNatural(maximum.ascent().point()), sound);
    return kinked && Double.isFinite(maximum.ascent().value())
        ? acrossKinks(maximum.ascent())
        : maximum;
  }

  /**
   * The maximum of a likelihood with a kink wherever the mean equals a return. It is smooth in the
   * other parameters, so those are climbed with the mean held. The mean moves in steps that span
   * many kinks, which also give its curvature.
   */
  private Maximum acrossKinks(Ascent first) {
    double step = 1 / Math.sqrt(scaled.returns().length) / spec.parameters.get(0).unit();
    double[] point = first.point();
    for (int round = 1; ; round++) {
      Box held = space.box();
      held.lower()[0] = point[0];
      held.upper()[0] = point[0];
      Maximum rest = Maximum.find(this::evaluate, held, point, metricAt(point), maxIterations, 1);
      double[] peak = rest.ascent().point();
      double best = rest.ascent().value() + NEGLIGIBLE_GAIN;
      point = null;
      for (double move : MEAN_MOVES) {
        double value = valueAt(moved(peak, move * step));
        point = value > best ? moved(peak, move * step) : point;
        best = Math.max(best, value);
      }
      if (point == null || round == MOST_ROUNDS) {
        double drop =
            2 * rest.ascent().value()
                - valueAt(moved(peak, 2 * step))
                - valueAt(moved(peak, -2 * step));
        return withMean(rest, drop / (4 * step * step), point == null);
      }
    }
  }

  private static double[] moved(double[] point, double meanStep) {
    double[] other = point.clone();
    other[0] += meanStep;
    return other;
  }

  /** Adds the mean's coordinate to a maximum in the others, from which it is nearly independent. */
  private static Maximum withMean(Maximum rest, double curvature, boolean settled) {
    int size = rest.interior().length + 1;
    int[] interior = IntStream.concat(IntStream.of(0), Arrays.stream(rest.interior())).toArray();
    double[][] information =
        Matrices.place(
            rest.information(),
            IntStream.range(1, size).toArray(),
            Matrices.diagonal(size, curvature));
    return new Maximum(rest.ascent(), interior, information, rest.converged() && settled);
  }

  /** The search's space, with the parameters in the units of the data. */
  private record InUnits(Equation equation, Transform space, double scale) implements Transform {
    @Override
    public double[] toNatural(double[] working) {
      double[] values = space.toNatural(working);
      equation.rescale(values, scale);
      return values;
    }

    @Override
    public Box box() {
      return space.box();
    }

    @Override
    public int indexOf(int k) {
      return space.indexOf(k);
    }
  }
}
