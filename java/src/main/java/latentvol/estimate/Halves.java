package latentvol.estimate;

import java.util.Collections;
import java.util.List;
import latentvol.dist.TabulatedErrors;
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
record Halves(Likelihood whole, List<Likelihood> pieces, int threads) {
  /** On a shorter series, a second thread saves too little. */
  static final int FEWEST_DAYS = 1500;

  private static final int OVERLAP = 80;
  private static final double FORGOTTEN = 0.05;

  static Halves of(Likelihood whole, int threads) {
    int days = whole.data().length();
    int middle = days / 2;
    return new Halves(
        whole,
        List.of(
            whole.slice(middle - OVERLAP, days),
            whole.slice(0, middle),
            whole.slice(middle - OVERLAP, middle)),
        threads);
  }

  /** Whether the filter forgets enough within the overlap for the curvature to be the whole's. */
  boolean forget(SvModel model) {
    int middle = whole.data().length() / 2;
    return whole.firstRemembered(model, middle, FORGOTTEN) >= middle - OVERLAP;
  }

  /** With the score. */
  Evaluation evaluate(SvModel model, Depth least, Depth most) {
    TabulatedErrors errors = whole.tables(model);
    List<Evaluation> parts =
        Parallel.map(
            pieces.size(), threads, k -> pieces.get(k).evaluate(model, errors, least, most, true));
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
