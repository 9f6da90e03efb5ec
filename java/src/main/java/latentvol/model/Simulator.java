package latentvol.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import latentvol.dist.TabulatedErrors;
import latentvol.optim.Matrices;
import org.apache.commons.math3.random.RandomGenerator;

/**
 * Draws from a model, on the days of some data. It uses their side inputs, and not their returns.
 */
public final class Simulator {
  private static final double[] NO_LAGS = {};

  private final SvModel model;
  private final Component second;
  private final Series original;
  private final double[] lagCoefficients;
  private final double[] drifts;
  private final double[] offsets;
  private final TabulatedErrors errors;

  /** The parts that draw an input of their own, and their values. */
  private final List<Part.Measuring> measuring = new ArrayList<>();

  private final List<double[]> measuringValues = new ArrayList<>();

  public Simulator(SvModel model, Observations days) {
    this(model, days, new TabulatedErrors(model.errors(), 0));
  }

  public Simulator(SvModel model, Observations days, TabulatedErrors errors) {
    this.model = model;
    this.second = model.slow();
    this.original = days.series();
    this.lagCoefficients = model.lagCoefficients();
    this.drifts = days.drifts(model.values());
    this.offsets = days.offsets(model.values());
    this.errors = errors;
    ModelSpec spec = model.spec();
    for (int k = 0; k < spec.parts().size(); k++) {
      if (spec.parts().get(k) instanceof Part.Measuring part) {
        measuring.add(part);
        measuringValues.add(spec.own(k, model.values()));
      }
    }
  }

  /** A path from the stationary distribution, with lags of zero. */
  public SimulatedPath stationary(RandomGenerator random) {
    return from(
        0,
        model.spec().hasTwoComponents()
            ? PairState.stationary(model).draw(model.mu(), random)
            : new Level(model.start().mean() + model.start().sd() * random.nextGaussian(), 0),
        new double[lagCoefficients.length]);
  }

  /** A path before a day that has this level, and follows the returns {@code lags}. */
  public SimulatedPath from(int day, Level level, double[] lags) {
    return new History(day, level, lags);
  }

  /** The data drawn again, with the same gaps. */
  public Series replicate(RandomGenerator random) {
    SimulatedPath.Draws path = stationary(random).draw(original.length(), 1, random);
    Map<String, double[][]> inputs = new HashMap<>(original.inputs());
    for (int k = 0; k < measuring.size(); k++) {
      String name = measuring.get(k).input();
      inputs.put(
          name, new double[][] {Matrices.withGapsOf(original.column(name, 0), path.measures()[k])});
    }
    return new Series(Matrices.withGapsOf(original.returns(), path.values()[0]), inputs);
  }

  private final class History implements SimulatedPath {
    private int day;

    /** The h less its slow component. */
    private double state;

    private double slow;
    private double last;

    /** The lags before the {@link #last}. Most models have none, and a path is made very often. */
    private final double[] older;

    private final double[] measures = new double[measuring.size()];

    History(int day, Level level, double[] lags) {
      this.day = day;
      this.state = level.h() - level.slow();
      this.slow = level.slow();
      this.last = lags.length > 0 ? lags[0] : 0;
      this.older = lags.length > 1 ? Arrays.copyOfRange(lags, 1, lags.length) : NO_LAGS;
    }

    @Override
    public double location(int series) {
      return locationAt(model.beta2() == 0 ? 0 : scale(0));
    }

    private double locationAt(double scale) {
      return model.location(drifts[day] + Lags.effect(lagCoefficients, this), scale);
    }

    @Override
    public double scale(int series) {
      return Math.exp(0.5 * hidden(0));
    }

    @Override
    public double hidden(int series) {
      return state + slow + offsets[day];
    }

    @Override
    public double last(int series) {
      return last;
    }

    @Override
    public double lag(int number) {
      return number == 0 ? last : older[number - 1];
    }

    @Override
    public double[] measures() {
      return measures;
    }

    @Override
    public void draw(RandomGenerator random) {
      double error = model.errors().draw(random);
      double scale = scale(0);
      double location = locationAt(scale);
      double exact = location + scale * error;
      Lags.push(older, last);
      last = exact;
      for (Part part : model.spec().others()) {
        last = part.reported(original, day, last);
      }
      error = last == exact ? error : (last - location) / scale;
      double score =
          model.rho() == 0 && second.rho() == 0 && measures.length == 0
              ? 0
              : errors.normalScore().value(error);
      for (int k = 0; k < measures.length; k++) {
        measures[k] =
            measuring.get(k).draw(measuringValues.get(k), model.mu(), hidden(0), score, random);
      }
      state = model.nextMean(state, score) + model.shockSd() * random.nextGaussian();
      if (second.sigma() > 0) {
        slow =
            second.phi() * slow + second.slope() * score + second.shockSd() * random.nextGaussian();
      }
      day++;
    }
  }
}
