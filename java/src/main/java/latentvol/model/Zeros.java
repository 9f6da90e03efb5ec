package latentvol.model;

import java.util.Arrays;
import java.util.Locale;
import latentvol.task.EngineException;

/**
 * The exact zeros among some returns. Each adds about sigma^2 / 8 to the log-likelihood, and a run
 * of them far more, so the likelihood has no upper bound and the estimate is its interior maximum.
 *
 * @param known the number of returns that are not missing
 * @param rounded whether the zeros outside long runs look like the work of prices that move in
 *     ticks
 * @param halted whether the longest run is too long for those other zeros to explain
 */
public record Zeros(int count, int known, int longestRun, boolean rounded, boolean halted) {
  /** At this sigma the variance moves by exp(4), or 50-fold, a day. Only zeros lead there. */
  private static final double LARGEST_SIGMA = 4;

  /** With many zeros, a search that reaches this sigma will not turn back, and only gets slower. */
  private static final double LARGEST_SIGMA_WITH_MANY = 1.5;

  // These round thresholds grade the zeros by their count, share of the days or longest run. Many
  // zeros can mislead a search, and more distort any fit. At the last two, no fit is tried.
  private static final double MANY_SHARE = 0.03;
  private static final int MANY = 10;
  private static final double DISTORTING_SHARE = 0.1;
  private static final double REFUSED_SHARE = 0.25;
  private static final int REFUSED_RUN = 25;

  /** Counts a series' zeros. None count if it has ticks, as each then stands for an interval. */
  public static Zeros in(Series series) {
    double[] returns =
        series.inputs().containsKey(RoundedReturns.INPUT) ? new double[0] : series.returns();
    int count = 0;
    int known = 0;
    int run = 0;
    int longest = 0;
    int inLongRuns = 0;
    for (double value : returns) {
      if (!Double.isNaN(value)) {
        known++;
        count += value == 0 ? 1 : 0;
        run = value == 0 ? run + 1 : 0;
        longest = Math.max(longest, run);
        inLongRuns += run == MANY ? MANY : run > MANY ? 1 : 0;
      }
    }
    int scattered = count - inLongRuns;
    int others = known - inLongRuns;
    boolean halted = longest >= MANY && !isChanceRun(longest, scattered, others);
    boolean rounded =
        halted
            ? scattered >= MANY
                && scattered > MANY_SHARE * others
                && leaveHole(returns, scattered, others)
            : count >= MANY && leaveHole(returns, count, known);
    return new Zeros(count, known, longest, rounded, halted);
  }

  /**
   * Whether rounding could leave so long a run by chance, in at least one series of a thousand.
   * Calm spells have more zeros, so their share is taken as twice the overall one, plus 0.1.
   */
  private static boolean isChanceRun(int run, int zeros, int days) {
    double calmShare = Math.min(0.95, 0.1 + 2.0 * zeros / Math.max(1, days));
    return days * Math.pow(calmShare, run) > 1e-3;
  }

  /**
   * Whether there are too few small returns, as when rounding has turned them into zeros. Days
   * without trade leave no such hole: for small x, about x / 2 of the other returns then lie within
   * x times their median size of zero.
   */
  private static boolean leaveHole(double[] returns, int count, int known) {
    double[] sizes = Arrays.stream(returns).map(Math::abs).filter(r -> r > 0).sorted().toArray();
    if (sizes.length == 0) {
      return false;
    }
    double reach = Math.min(0.5, (double) count / known);
    double limit = reach * sizes[sizes.length / 2];
    return Arrays.stream(sizes).filter(size -> size < limit).count() < 0.2 * reach * sizes.length;
  }

  /** Whether there are enough zeros for a flexible error density to form a spike at zero. */
  public boolean areSeveral() {
    return count >= MANY;
  }

  /** Whether there are enough zeros to draw a search away from the interior maximum. */
  public boolean areMany() {
    return longestRun >= MANY || (count >= MANY && count > MANY_SHARE * known);
  }

  /** Where a search for sigma stops. */
  public double largestSigma() {
    return areMany() ? LARGEST_SIGMA_WITH_MANY : LARGEST_SIGMA;
  }

  /** Whether a search that reached this sigma followed the zeros, and will find no maximum. */
  public boolean explain(double sigma) {
    return count > 0 && sigma > 0.999 * largestSigma();
  }

  /** Whether there are enough zeros to distort any fit: a tenth of the days, or a run of ten. */
  public boolean distort() {
    return longestRun >= MANY || (count >= MANY && count >= DISTORTING_SHARE * known);
  }

  /** Refuses returns whose likelihood is not worth searching. */
  public void requireFew() {
    if (areHopeless()) {
      throw refusal();
    }
  }

  public boolean areHopeless() {
    return (count >= MANY && count >= REFUSED_SHARE * known) || longestRun >= REFUSED_RUN;
  }

  public EngineException refusal() {
    return new EngineException(describe("so the likelihood has no maximum"));
  }

  /** What the user is told: how many there are, the given consequence, and what to do. */
  public String describe(String consequence) {
    return String.format(
        Locale.ROOT,
        "%,d of the %,d returns are exact zeros%s. The model reads them as days of almost no volatility, %s. %s",
        count,
        known,
        longestRun >= MANY ? ", up to " + longestRun + " in a row" : "",
        consequence,
        advice());
  }

  private String advice() {
    if (rounded) {
      return (halted
              ? "Set the days of that run to NA, if trading was halted. The others seem"
              : "They seem")
          + " to come from prices rounded to a tick, so leaving them out would bias the fit too. An SV model of one series can allow for that, with `control = svm_control(zeros = \"rounded\")`.";
    }
    return (halted
            ? "Such a run comes from a halt in trading or a peg. For those,"
            : "If they are days without trade or under a peg, and not rounded prices,")
        + " use `control = svm_control(zeros = \"missing\")`.";
  }
}
