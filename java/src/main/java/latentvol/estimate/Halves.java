package latentvol.estimate;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import latentvol.filter.Depth;
import latentvol.filter.Evaluation;
import latentvol.filter.Likelihood;
import latentvol.model.SvModel;
import latentvol.optim.Matrices;
import latentvol.task.Parallel;

/**
 * A likelihood as that of two overlapping halves, less that of their overlap. The filter forgets,
 * so this is nearly the whole, and good enough to steer a search. The cut is the same on any number
 * of threads.
 */
final class Halves {
  /** On a shorter series, the overlap would cost what a second thread saves. */
  static final int FEWEST_DAYS = 1500;

  private static final int OVERLAP = 80;
  private static final double FORGOTTEN = 0.05;

  private final Likelihood whole;
  private final List<Likelihood> pieces;
  private final int threads;

  /** Differences for the Hessian start where a climb has ended. */
  private volatile Known latest;

  private record Known(double[] values, Depth least, Evaluation evaluation) {
    boolean answers(SvModel model, Depth depth) {
      return least == depth && evaluation.depth() == depth && Arrays.equals(values, model.values());
    }
  }

  Halves(Likelihood whole, int threads) {
    int days = whole.data().length();
    int middle = days / 2;
    this.whole = whole;
    this.pieces =
        List.of(
            whole.slice(middle - OVERLAP, days),
            whole.slice(0, middle),
            whole.slice(middle - OVERLAP, middle));
    this.threads = threads;
  }

  /** Whether these are the halves of a likelihood's rough version. */
  boolean divide(Likelihood other) {
    return other.data() == whole.data()
        && other.grid().rough().refinement() == whole.grid().refinement();
  }

  /** Whether the filter forgets enough within the overlap for the curvature to be the whole's. */
  boolean forget(SvModel model) {
    int middle = whole.data().length() / 2;
    return whole.firstRemembered(model, middle, FORGOTTEN) >= middle - OVERLAP;
  }

  /** With the score. */
  Evaluation evaluate(SvModel model, Depth least, Depth most) {
    Known known = latest;
    if (known != null && known.answers(model, least)) {
      return known.evaluation;
    }
    Evaluation evaluation =
        join(
            Parallel.map(
                pieces.size(), threads, k -> pieces.get(k).evaluate(model, least, most, true)));
    if (least != most) {
      latest = new Known(model.values(), least, evaluation);
    }
    return evaluation;
  }

  private static Evaluation join(List<Evaluation> parts) {
    Evaluation late = parts.get(0);
    Evaluation early = parts.get(1);
    Evaluation overlap = parts.get(2);
    boolean finite = late.score() != null && early.score() != null && overlap.score() != null;
    return new Evaluation(
        late.logLikelihood() + early.logLikelihood() - overlap.logLikelihood(),
        finite
            ? Matrices.add(Matrices.add(late.score(), 1, early.score()), -1, overlap.score())
            : null,
        late.next(),
        Collections.max(List.of(late.depth(), early.depth(), overlap.depth())),
        late.error() + early.error(),
        late.collapsed() || early.collapsed());
  }
}
