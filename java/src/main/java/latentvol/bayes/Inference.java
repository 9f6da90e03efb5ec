package latentvol.bayes;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import latentvol.bayes.SamplingCoordinates.Draw;
import latentvol.dist.LogSpace;
import latentvol.estimate.Problem;
import latentvol.estimate.Search;
import latentvol.estimate.SearchSettings;
import latentvol.filter.Likelihood;
import latentvol.grid.Depth;
import latentvol.model.Zeros;
import latentvol.optim.Cholesky;
import latentvol.optim.Matrices;
import latentvol.optim.Maximum;
import latentvol.task.Parallel;
import latentvol.task.Progress;
import latentvol.task.RandomStreams;
import org.apache.commons.math3.stat.StatUtils;

/**
 * A whole Bayesian analysis: the mode, a first proposal, a sampler, and the criteria.
 *
 * <p>Draws are weighed on the rough grid. Its error is then measured on some of them: the mean is
 * taken out of every criterion, and if the rest matters the sampling is repeated on the full grid.
 */
public record Inference(
    Posterior posterior, Sampler sampler, int count, int chains, SearchSettings settings) {
  /** The rough grid's error is measured on this many draws, each at the cost of a full pass. */
  private static final int CHECKED_DRAWS = 10;

  /**
   * The most daily terms that are held at once, 40 MB. Beyond that, the daily criteria use fewer
   * draws.
   */
  private static final double KEPT_TERMS = 1e7;

  /** A grid error with this sd over the draws moves their weights by 3%, which is harmless. */
  private static final double HARMLESS_ERROR = 0.03;

  /** The first proposal's precision is at least this: that of the default priors, with sd 10. */
  private static final double LEAST_PRECISION = 0.01;

  /** How to sample. */
  public enum Sampler {
    AUTO,
    IMPORTANCE,
    MCMC
  }

  /** Measures of fit, from log-likelihoods. The centre is the working vector's posterior mean. */
  public record Criteria(
      double atCentre,
      double posteriorMean,
      double harmonicMean,
      double marginal,
      double marginalError,
      DailyCriteria daily) {}

  /**
   * The outcome. Each draw, the mode and the centre hold all parameters, on their natural scales.
   */
  public record Result(
      Sampler sampler,
      double[][] draws,
      double[] mode,
      boolean modeFound,
      double[] centre,
      List<Summary> summaries,
      Criteria criteria,
      double paretoK,
      double paretoLimit,
      double[] logWeights) {}

  public Result run(double[] start, RandomStreams streams, Progress progress) {
    Likelihood likelihood = posterior.likelihood();
    Zeros zeros = Zeros.in(likelihood.data().series());
    zeros.requireFew();
    Search search =
        Search.roughInHalves(
            new Problem(likelihood, posterior.space(), start, posterior.prior(), settings));
    Depth roughDepth = search.objective().depth();
    Maximum maximum = search.finishedUnlessSharp().confirm(true).maximum();
    if (maximum.ascent().ranAway()) {
      throw zeros.refusal();
    }
    double[] mode = maximum.ascent().point();
    Likelihood.requireFinite(likelihood.evaluate(posterior.model(mode), Depth.ORDINARY, false));
    double[][] information = Matrices.positiveDefinite(maximum.ascent().metric(), LEAST_PRECISION);
    Posterior used = posterior.on(likelihood.on(likelihood.grid().rough()), roughDepth);
    for (boolean rough = true; ; rough = false) {
      SamplingCoordinates coordinates =
          new SamplingCoordinates(
              used,
              mode,
              Cholesky.of(information).orElseThrow().inverse(),
              (double) count * likelihood.data().length() <= KEPT_TERMS);
      ImportanceSampler importance =
          new ImportanceSampler(
              coordinates,
              FirstProposal.of(coordinates, information),
              settings.threads(),
              progress);
      importance.run(sampler == Sampler.MCMC ? count / 2 : count, streams.branch(0));
      boolean poor =
          !importance.weights().areReliable() || 4 * importance.weights().effectiveSize() < count;
      boolean chained = sampler == Sampler.MCMC || (sampler == Sampler.AUTO && poor);
      Sample sample =
          chained
              ? new MarkovChains(
                      coordinates,
                      importance.proposal(),
                      importance.resample(chains, streams.stream(1)),
                      streams.branch(2),
                      progress)
                  .run(count, settings.threads())
              : importance.result(count, streams.stream(1));
      double[] errors = gridErrors(sample.draws());
      if (!rough || Math.sqrt(StatUtils.variance(errors)) < HARMLESS_ERROR) {
        double[] centre = centre(sample.draws());
        return new Result(
            chained ? Sampler.MCMC : Sampler.IMPORTANCE,
            sample.draws().stream()
                .map(draw -> posterior.space().toNatural(draw.working()))
                .toArray(double[][]::new),
            posterior.space().toNatural(mode),
            maximum.converged(),
            posterior.space().toNatural(centre),
            sample.summaries(),
            criteria(sample, centre, StatUtils.mean(errors), daily(sample.draws(), coordinates)),
            importance.weights().paretoK(),
            importance.weights().paretoLimit(),
            importance.logWeights());
      }
      used = posterior.on(likelihood, likelihood.require(posterior.model(mode)).depth().deeper());
    }
  }

  /** What the full grid adds to the log-likelihood of some of the draws. */
  private double[] gridErrors(List<Draw> draws) {
    return Parallel.map(
            CHECKED_DRAWS,
            settings.threads(),
            i -> {
              Draw draw = draws.get(i * draws.size() / CHECKED_DRAWS);
              return posterior.likelihood().require(posterior.model(draw.working())).logLikelihood()
                  - draw.logLikelihood();
            })
        .stream()
        .mapToDouble(Double::doubleValue)
        .toArray();
  }

  private static double[] centre(List<Draw> draws) {
    double[] mean = new double[draws.get(0).working().length];
    for (Draw draw : draws) {
      mean = Matrices.add(mean, 1.0 / draws.size(), draw.working());
    }
    return mean;
  }

  private DailyCriteria daily(List<Draw> draws, SamplingCoordinates coordinates) {
    int used =
        (int)
            Math.min(
                draws.size(), Math.max(10, KEPT_TERMS / posterior.likelihood().data().length()));
    // Resampling repeats draws. Repeats share their arrays, so they are equal keys and merge.
    Map<Draw, Double> shares = new LinkedHashMap<>();
    for (long i = 0; i < used; i++) {
      shares.merge(draws.get((int) (i * draws.size() / used)), 1.0 / used, Double::sum);
    }
    List<Draw> distinct = List.copyOf(shares.keySet());
    return DailyCriteria.of(
        Parallel.map(distinct.size(), settings.threads(), k -> coordinates.termsOf(distinct.get(k)))
            .toArray(new float[0][]),
        shares.values().stream().mapToDouble(Double::doubleValue).toArray(),
        settings.threads());
  }

  private Criteria criteria(
      Sample sample, double[] centre, double correction, DailyCriteria daily) {
    double[] values =
        sample.draws().stream().mapToDouble(draw -> draw.logLikelihood() + correction).toArray();
    return new Criteria(
        posterior.likelihood().require(posterior.model(centre)).logLikelihood(),
        StatUtils.mean(values),
        Math.log(values.length)
            - LogSpace.sum(Arrays.stream(values).map(value -> -value).toArray()),
        sample.logMarginal() + correction,
        sample.logMarginalError(),
        daily);
  }
}
