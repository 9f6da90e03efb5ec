package latentvol.portfolio;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import latentvol.forecast.FilterState;
import latentvol.forecast.Forecast;
import latentvol.forecast.PooledFilterState;
import latentvol.model.SimulatedPath;
import latentvol.optim.Matrices;
import latentvol.task.Cancellation;
import latentvol.task.Parallel;
import org.apache.commons.math3.random.RandomGenerator;

/**
 * A {@link MappedPortfolio} before one day. The portfolio's own filter takes in the returns as they
 * are: the stretch changes only what is forecast.
 */
final class MappedFilterState implements FilterState {
  /** A block of days keeps at most this many correlations, and has at most this many days. */
  private static final int BLOCK_VALUES = 1 << 18;

  private static final int LONGEST_BLOCK = 100;

  final PortfolioFilterState plain;
  private final MappedPortfolio fit;

  /** The filter of the common factor, or null if there is no stretch. */
  private final FilterState common;

  private int day;

  /** The day after the last to which this state can move. */
  private final int end;

  // Results for the coming day, each computed when it is first needed.
  private MappedForecast forecast;
  private Double logScore;
  private Stretches stretches;

  MappedFilterState(
      MappedPortfolio fit, PortfolioFilterState plain, FilterState common, int day, int end) {
    this.fit = fit;
    this.plain = plain;
    this.common = common;
    this.day = day;
    this.end = end;
  }

  MappedForecast forecast() {
    if (forecast == null) {
      JointForecast joint = plain.joint();
      Stretch stretch =
          common == null
              ? Stretch.none(fit.returns().length)
              : Stretch.of(
                  fit.factor().weights(),
                  joint.roughMeans(),
                  joint.rough().times(fit.factor().weights()),
                  common.next(0).variance());
      forecast = new MappedForecast(joint, stretch, fit.map());
    }
    return forecast;
  }

  @Override
  public Forecast next(int series) {
    return forecast().series(series);
  }

  @Override
  public Supplier<Forecast> deferred(int series) {
    MappedForecast own = forecast();
    return () -> own.series(series);
  }

  @Override
  public Supplier<Forecast> combined(double[] weights, int effort, RandomGenerator random) {
    MappedForecast own = forecast();
    return () -> own.sum(weights, effort, random);
  }

  @Override
  public double[][] covariance() {
    return forecast().covariance();
  }

  /**
   * The regression on the shocks under the stretched covariance, plus what the copula adds to a
   * regression: in a crash the series fall together more than on a usual day. That addition is
   * taken at the shocks with the maps undone.
   */
  @Override
  public double[] expectedGiven(double[] shocks) {
    MappedForecast own = forecast();
    double[] linear = Matrices.regression(own.means(), own.covariance(), shocks);
    double[] undone = own.stretch.undone(fit.map().toModel(linear));
    double[] given = new double[shocks.length];
    Arrays.fill(given, Double.NaN);
    for (int s = 0; s < shocks.length; s++) {
      if (!Double.isNaN(shocks[s])) {
        given[fit.map().root(s)] = undone[fit.map().root(s)];
      }
    }
    double[] plainLinear = Matrices.regression(own.joint.means(), own.joint.covariance(), given);
    double[] added = own.movesOf(Matrices.add(plain.expectedGiven(given), -1, plainLinear));
    // The maps pass some of the addition on to the shocked series, which must not move.
    double[] excess =
        Matrices.regression(
            new double[shocks.length], own.covariance(), Matrices.withGapsOf(shocks, added));
    return Matrices.add(Matrices.add(linear, 1, added), -1, excess);
  }

  @Override
  public double logScore() {
    if (logScore == null) {
      logScore = deferredScore().getAsDouble();
    }
    return logScore;
  }

  /** The coming day's log score, which may be asked for after this state has moved on. */
  private DoubleSupplier deferredScore() {
    double logJacobian = fit.logJacobians()[day];
    double[] values = Arrays.stream(fit.plain().returns()).mapToDouble(own -> own[day]).toArray();
    DayDensity density = plain.density();
    Stretch whole = forecast().stretch;
    return () -> {
      JointForecast joint = density.joint();
      Stretch stretch =
          Double.isNaN(Matrices.sum(values))
              ? whole.among(values, joint.roughMeans(), joint.rough().matrix())
              : whole;
      return logJacobian + density.logDensity(stretch.undone(values)) - Math.log(stretch.ratio());
    };
  }

  @Override
  public double update() {
    double term = logScore();
    return takeIn() ? term : Double.NEGATIVE_INFINITY;
  }

  @Override
  public boolean takeIn() {
    double terms = plain.takeInMargins() + (common == null ? 0 : common.update());
    moveOn();
    return Double.isFinite(terms);
  }

  /** One thread takes in a block of days while another scores the block before. */
  @Override
  public double[] update(int days) {
    int size = fit.returns().length;
    int block = Math.max(1, Math.min(LONGEST_BLOCK, BLOCK_VALUES / (size * size)));
    double[] terms = new double[days];
    DoubleSupplier[] scores = new DoubleSupplier[days];
    for (int start = 0; start < days + block; start += block) {
      int first = start;
      Parallel.map(
          2,
          days > block ? fit.plain().threads() : 1,
          lag -> {
            int from = first - lag * block;
            for (int t = Math.max(0, from); t < Math.min(days, from + block); t++) {
              Cancellation.check();
              if (lag == 0) {
                DoubleSupplier score = deferredScore();
                scores[t] = takeIn() ? score : () -> Double.NEGATIVE_INFINITY;
              } else {
                terms[t] = scores[t].getAsDouble();
                scores[t] = null;
              }
            }
            return null;
          });
    }
    return terms;
  }

  @Override
  public void skip(List<SimulatedPath> paths) {
    plain.skip(List.of());
    if (common != null) {
      common.skip(List.of());
    }
    moveOn();
  }

  private void moveOn() {
    day++;
    forecast = null;
    logScore = null;
    stretches = null;
  }

  @Override
  public MappedFilterState copy(int steps) {
    FilterState factor = common == null ? null : common.copy(steps);
    return new MappedFilterState(fit, plain.copy(steps), factor, day, day + steps);
  }

  /** All paths have the same stretch on a day: that of the variances expected for it. */
  @Override
  public List<SimulatedPath> paths(int count, RandomGenerator random) {
    if (stretches == null) {
      stretches = new Stretches(this);
    }
    List<SimulatedPath> paths = new ArrayList<>();
    for (SimulatedPath path : plain.paths(count, random)) {
      paths.add(new MappedPath(path, stretches, fit.map()));
    }
    return paths;
  }

  @Override
  public double[] state() {
    return PooledFilterState.join(
        List.of(plain.state(), common == null ? new double[0] : common.state()));
  }

  /** The stretch of each step. A copy of the filter moves ahead as the paths ask for them. */
  private static final class Stretches implements IntFunction<Stretch> {
    private final MappedFilterState ahead;
    private volatile Stretch[] known;

    Stretches(MappedFilterState start) {
      this.known = new Stretch[] {start.forecast().stretch};
      this.ahead = start.common == null ? null : start.copy(start.end - start.day);
    }

    @Override
    public Stretch apply(int step) {
      Stretch[] now = known;
      return ahead == null ? now[0] : step < now.length ? now[step] : advanceTo(step);
    }

    private synchronized Stretch advanceTo(int step) {
      while (known.length <= step) {
        ahead.skip(List.of());
        Stretch[] longer = Arrays.copyOf(known, known.length + 1);
        longer[known.length] = ahead.forecast().stretch;
        known = longer;
      }
      return known[step];
    }
  }
}
