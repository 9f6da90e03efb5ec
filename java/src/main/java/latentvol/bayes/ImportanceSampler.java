package latentvol.bayes;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import latentvol.bayes.SamplingCoordinates.Draw;
import latentvol.dist.LogSpace;
import latentvol.optim.Matrices;
import latentvol.optim.ParameterSpace;
import latentvol.task.EngineException;
import latentvol.task.Progress;
import latentvol.task.RandomStreams;
import org.apache.commons.math3.random.RandomGenerator;

/**
 * Adaptive multiple importance sampling. The proposal is refitted after each round, and every draw
 * is weighed against the mixture of all the rounds' proposals, so that none is wasted.
 */
final class ImportanceSampler {
  /** The draws come in about six rounds, so the proposal adapts early, but on enough draws. */
  private static final int ROUNDS = 6;

  private static final int SMALLEST_ROUND = 150;

  /** Sampling goes on, up to this many rounds, until half of the asked draws are effective. */
  private static final int MAX_ROUNDS = 24;

  /** This many effective draws in the tails are enough, however many draws were asked for. */
  private static final double AMPLE_IN_TAILS = 250;

  /** More components fit an odd shape better, but each is estimated from fewer draws. */
  private static final int MAX_COMPONENTS = 10;

  /** The proposal gains a component while its effective share of its own draws is below this. */
  private static final double EFFICIENT = 0.55;

  private final SamplingCoordinates coordinates;
  private final int threads;
  private final Progress progress;
  private final List<Proposal> proposals = new ArrayList<>();
  private final List<Draw> draws = new ArrayList<>();

  /** For each draw, the logarithm of the sum of all the proposals' densities. */
  private double[] logProposalSums = new double[0];

  private Proposal proposal;
  private SmoothedWeights weights;

  ImportanceSampler(
      SamplingCoordinates coordinates, Proposal first, int threads, Progress progress) {
    this.coordinates = coordinates;
    this.proposal = first;
    this.threads = threads;
    this.progress = progress;
  }

  /** Samples until about {@code wanted / 2} draws are effective, or that seems out of reach. */
  void run(int wanted, RandomStreams streams) {
    int size = Math.max(SMALLEST_ROUND, (wanted + ROUNDS - 1) / ROUNDS);
    int planned = Math.max(4, (wanted + size - 1) / size);
    progress.expect((long) planned * size);
    for (int round = 0; round < MAX_ROUNDS; round++) {
      progress.expect(round < planned ? 0 : size);
      sample(size, streams.stream(round));
      if (round >= planned - 1 && hasEnough(wanted)) {
        return;
      }
      adapt(size);
    }
  }

  /**
   * Whether enough draws are effective, in the tails too: the ends of the intervals rest on those,
   * and the fit warns if they are few.
   */
  private boolean hasEnough(int wanted) {
    double inTails = Math.min(AMPLE_IN_TAILS, wanted / 6.0);
    return weights.effectiveSize() >= 0.5 * wanted
        && weights.areReliable()
        && summaries().stream().allMatch(summary -> summary.tailSize() >= inTails);
  }

  private void sample(int size, RandomGenerator random) {
    List<double[]> positions = new ArrayList<>();
    for (int i = 0; i < size; i++) {
      positions.add(proposal.draw((i + random.nextDouble()) / size, random));
    }
    int old = draws.size();
    draws.addAll(progress.mapExpected(size, threads, i -> coordinates.evaluate(positions.get(i))));
    proposals.add(proposal);
    logProposalSums = Arrays.copyOf(logProposalSums, draws.size());
    Arrays.fill(logProposalSums, old, draws.size(), Double.NEGATIVE_INFINITY);
    for (int i = 0; i < draws.size(); i++) {
      for (Proposal used : i < old ? List.of(proposal) : proposals) {
        logProposalSums[i] =
            LogSpace.sum(logProposalSums[i], used.logDensity(draws.get(i).position()));
      }
    }
    if (draws.stream().noneMatch(draw -> Double.isFinite(draw.logDensity()))) {
      throw new EngineException(
          "No draw near the posterior mode has a finite density. Check the priors, and whether `svm_fit()` can fit these returns.");
    }
    weights = SmoothedWeights.of(logWeights());
  }

  /** The log importance weights, before Pareto smoothing. */
  double[] logWeights() {
    double[] logWeights = new double[draws.size()];
    Arrays.setAll(
        logWeights,
        i -> draws.get(i).logDensity() - logProposalSums[i] + Math.log(proposals.size()));
    return logWeights;
  }

  private void adapt(int roundSize) {
    List<double[]> positions = draws.stream().map(Draw::position).toList();
    double[] smoothed = weights.weights();
    // The chi-square distance of the latest proposal, and the draw that adds most to it.
    double inefficiency = 0;
    double worstTerm = 0;
    int worst = 0;
    for (int i = 0; i < smoothed.length; i++) {
      double logPosterior = draws.get(i).logDensity() - weights.logMean();
      double term = smoothed[i] * Math.exp(logPosterior - proposal.logDensity(positions.get(i)));
      inefficiency += term;
      if (term > worstTerm) {
        worstTerm = term;
        worst = i;
      }
    }
    boolean affordable =
        weights.effectiveSize() > 4.0 * positions.get(0).length * proposal.components().size()
            || draws.size() > 8 * roundSize;
    if (inefficiency * EFFICIENT > 1
        && affordable
        && proposal.components().size() < MAX_COMPONENTS) {
      proposal = proposal.with(0.1, positions.get(worst), proposal.heaviest().scatter());
    }
    for (int step = 0; step < 2; step++) {
      proposal = proposal.adapted(positions, smoothed);
    }
  }

  Proposal proposal() {
    return proposal;
  }

  SmoothedWeights weights() {
    return weights;
  }

  /**
   * Systematic resampling, which adds the least noise, in random order. It passes over the draws in
   * the order of mu, whose tails are the longest, and so keeps its quantiles as the weights have
   * them.
   */
  List<Draw> resample(int count, RandomGenerator random) {
    List<Draw> chosen = new ArrayList<>();
    double offset = random.nextDouble();
    double sum = 0;
    double total = Arrays.stream(weights.weights()).sum();
    Posterior posterior = coordinates.posterior();
    int level = Math.max(0, posterior.space().coordinateOf(posterior.spec().muIndex()));
    for (int i :
        Matrices.order(draws.stream().mapToDouble(draw -> draw.working()[level]).toArray())) {
      sum += weights.weights()[i] / total;
      while (chosen.size() < count && chosen.size() + offset * (1 - 1e-9) < sum * count) {
        chosen.add(random.nextInt(chosen.size() + 1), draws.get(i));
      }
    }
    return chosen;
  }

  private List<Summary> summaries() {
    ParameterSpace space = coordinates.posterior().space();
    List<double[]> values = draws.stream().map(draw -> space.toNatural(draw.working())).toList();
    List<Summary> summaries = new ArrayList<>();
    for (int index : space.varying()) {
      summaries.add(weights.summarise(values.stream().mapToDouble(all -> all[index]).toArray()));
    }
    return summaries;
  }

  Sample result(int count, RandomGenerator random) {
    return new Sample(
        resample(count, random),
        summaries(),
        weights.logMean(),
        Math.sqrt(1 / weights.effectiveSize() - 1.0 / draws.size()));
  }
}
