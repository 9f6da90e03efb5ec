package latentvol.model;

import latentvol.task.EngineException;

/**
 * The exact zeros among some returns. Each adds about sigma^2 / 8 to the log-likelihood, and a run
 * of them far more, so the likelihood has no upper bound and the estimate is its interior maximum.
 *
 * @param known the number of returns that are not missing
 */
public record Zeros(int count, int known, int longestRun) {
  /** The variance would typically move 50-fold a day. Returns do that only through their zeros. */
  private static final double LARGEST_SIGMA = 4;

  /** With many zeros a search that gets this far will not turn back, and each step gets slower. */
  private static final double LARGEST_SIGMA_WITH_MANY = 1.5;

  private static final double MANY_SHARE = 0.03;
  private static final int MANY = 10;
  private static final double HOPELESS_SHARE = 0.25;
  private static final int HOPELESS_RUN = 25;

  public static Zeros in(double[] returns) {
    int count = 0;
    int known = 0;
    int run = 0;
    int longest = 0;
    for (double value : returns) {
      if (!Double.isNaN(value)) {
        known++;
        count += value == 0 ? 1 : 0;
        run = value == 0 ? run + 1 : 0;
        longest = Math.max(longest, run);
      }
    }
    return new Zeros(count, known, longest);
  }

  /** Where a search for sigma stops. */
  public double largestSigma() {
    return longestRun >= MANY || (count >= MANY && count > MANY_SHARE * known)
        ? LARGEST_SIGMA_WITH_MANY
        : LARGEST_SIGMA;
  }

  /** Whether a search that ended at this sigma followed the zeros, and found no maximum. */
  public boolean explain(double sigma) {
    return count > 0 && sigma > 0.999 * largestSigma();
  }

  /** Refuses returns whose likelihood is not worth searching. */
  public void requireFew() {
    if ((count >= MANY && count >= HOPELESS_SHARE * known) || longestRun >= HOPELESS_RUN) {
      throw new EngineException(
          count
              + " of the "
              + known
              + " returns are exact zeros, up to "
              + longestRun
              + " in a row. The model reads them as days of no volatility, and its likelihood then has no maximum. If they are days without trade or under a peg, use `control = svm_control(zeros = \"missing\")`.");
    }
  }
}
