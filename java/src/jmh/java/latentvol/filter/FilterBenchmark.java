package latentvol.filter;

import java.util.List;
import java.util.concurrent.TimeUnit;
import latentvol.dist.Families;
import latentvol.grid.Depth;
import latentvol.grid.Grid;
import latentvol.grid.Kernel;
import latentvol.model.MeanEquation;
import latentvol.model.ModelSpec;
import latentvol.model.Observations;
import latentvol.model.Series;
import latentvol.model.Simulator;
import latentvol.model.SvModel;
import latentvol.task.RandomStreams;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The cost of the filter for each return, on both kernels, beside the arithmetic limit. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@OperationsPerInvocation(FilterBenchmark.DAYS)
@Fork(value = 1, jvmArgs = "--add-modules=jdk.incubator.vector")
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 4, time = 1)
public class FilterBenchmark {
  static final int DAYS = 3393;

  @Param({"plain", "vector"})
  public String kernel;

  private SvModel plain;
  private SvModel inMean;
  private SvModel leveraged;
  private Likelihood rough;
  private Likelihood exact;
  private Likelihood withLeverage;

  @Setup
  public void prepare() {
    Kernel.choose(kernel.equals("vector"));
    plain =
        SvModel.of(
            ModelSpec.plain().withFamily(Families.named("t")), new double[] {0, 0.99, 0.12, 12});
    inMean =
        SvModel.of(
            new ModelSpec(
                new MeanEquation(true, 1, true, List.of()), Families.named("t"), false, List.of()),
            new double[] {0.1, -0.05, -0.05, 0, 0.99, 0.12, 12});
    Series series =
        new Simulator(inMean, Observations.of(inMean.spec(), Series.of(new double[DAYS])))
            .replicate(new RandomStreams(1).stream(0));
    rough = new Likelihood(Observations.of(plain.spec(), series), Grid.AUTOMATIC.rough());
    exact = new Likelihood(Observations.of(inMean.spec(), series), Grid.AUTOMATIC);
    leveraged =
        SvModel.of(
            new ModelSpec(inMean.spec().mean(), Families.named("t"), true, List.of()),
            new double[] {0.1, -0.05, -0.05, 0, 0.98, 0.17, 12, -0.75});
    Series falling =
        new Simulator(leveraged, Observations.of(leveraged.spec(), Series.of(new double[DAYS])))
            .replicate(new RandomStreams(1).stream(0));
    withLeverage = new Likelihood(Observations.of(leveraged.spec(), falling), Grid.AUTOMATIC);
    System.out.printf(
        "States a day: %d for a draw, %d for a likelihood, %d with leverage%n",
        rough.forward(plain, Depth.ROUGH).next().total().size(),
        likelihood().next().total().size(),
        leverage().next().total().size());
  }

  /** What one Bayesian draw of the plain model costs. */
  @Benchmark
  public double[] drawLikelihood() {
    return rough.pointwise(plain, Depth.ROUGH);
  }

  @Benchmark
  public Evaluation likelihood() {
    return exact.forward(inMean, Depth.ORDINARY);
  }

  @Benchmark
  public Evaluation likelihoodAndGradient() {
    return exact.evaluate(inMean, Depth.ORDINARY, true);
  }

  @Benchmark
  public Evaluation leverage() {
    return withLeverage.forward(leveraged, Depth.ORDINARY);
  }

  @Benchmark
  public Evaluation leverageAndGradient() {
    return withLeverage.evaluate(leveraged, Depth.ORDINARY, true);
  }

  /** Eight scalar multiplications and eight additions, none of which waits for its neighbours. */
  @Benchmark
  public double sixteenOperations() {
    double[] x = inMean.values();
    double a = x[0];
    double b = x[1];
    double c = x[2];
    double d = x[3];
    double e = x[4];
    double f = x[5];
    double g = x[6];
    double h = 1;
    double factor = x[4];
    for (int i = 0; i < DAYS; i++) {
      a = a * factor + 1;
      b = b * factor + 1;
      c = c * factor + 1;
      d = d * factor + 1;
      e = e * factor + 1;
      f = f * factor + 1;
      g = g * factor + 1;
      h = h * factor + 1;
    }
    return a + b + c + d + e + f + g + h;
  }
}
