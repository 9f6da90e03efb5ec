package latentvol.estimate;

import latentvol.filter.Depth;
import latentvol.filter.Evaluation;
import latentvol.filter.Likelihood;

/** What a search has learnt of the depth that its filter needs. */
final class DepthMemory {
  /**
   * Pruning moves in jumps. Where it costs more than this for each 10,000 days, those jumps show in
   * differences of the gradient.
   */
  private static final double SMOOTH_LOSS = 0.012;

  private Depth next;
  private Depth smooth = Depth.ORDINARY;
  private boolean tryingLess;

  /** Whether a lesser depth was tried, and did not suffice. */
  private boolean settled;

  DepthMemory(Depth first) {
    this.next = first;
  }

  /** The depth at which to begin the next evaluation. */
  Depth next() {
    return next;
  }

  /** The depth at which the rough grid was last smooth enough to difference. */
  Depth smooth() {
    return smooth;
  }

  /** The start for a search on another grid, which may not be rough. */
  DepthMemory handedOn() {
    DepthMemory other = new DepthMemory(next == Depth.ROUGH ? Depth.ORDINARY : next);
    other.smooth = smooth;
    return other;
  }

  void learn(Likelihood likelihood, Evaluation evaluation) {
    Depth used = evaluation.depth();
    settled |= tryingLess && used != next;
    next = settled ? used : likelihood.suggestedDepth(evaluation);
    tryingLess = next != used;
    if (likelihood.grid().isRough()) {
      smooth = evaluation.error() < SMOOTH_LOSS * likelihood.lengthFactor() ? used : used.deeper();
    }
  }
}
