package latentvol.estimate;

import java.util.Arrays;
import java.util.stream.IntStream;
import latentvol.estimate.Fit.Status;
import latentvol.model.ModelSpec;
import latentvol.optim.Box;
import latentvol.optim.Cholesky;
import latentvol.optim.Matrices;
import latentvol.optim.Maximum;
import latentvol.optim.ParameterSpace;

/** The covariance of an estimate, without the entries that would mean nothing. */
final class StandardErrors {
  /** On a log or logit scale, a larger standard error spans every value that anyone would use. */
  private static final double WIDEST = 3;

  private final Status[] statuses;
  private final double[][] covariance;

  /**
   * Judges each parameter.
   *
   * @param space what the user left free; the search may have held more
   * @param clustered whether the returns show volatility clustering
   */
  StandardErrors(
      ModelSpec spec, ParameterSpace space, Search search, Maximum maximum, boolean clustered) {
    double[] values = search.model().values();
    statuses = new Status[values.length];
    Arrays.fill(statuses, Status.FIXED);
    Box box = space.box();
    double[] point = space.toWorking(values);
    for (int k = 0; k < point.length; k++) {
      int index = space.indexOf(k);
      boolean dynamic =
          index == spec.phiIndex()
              || index == spec.sigmaIndex()
              || (spec.leverage() && index == spec.rhoIndex());
      if (box.touches(point, k)) {
        statuses[index] =
            point[k] - box.lower()[k] < box.upper()[k] - point[k] ? Status.LOWER : Status.UPPER;
      } else {
        statuses[index] = dynamic && !clustered ? Status.FLAT : Status.ESTIMATED;
      }
    }
    double[][] working =
        maximum.covariance().orElseGet(() -> withoutFlatCoordinates(search.space(), maximum));
    for (int k = 0; k < working.length; k++) {
      int index = search.space().indexOf(k);
      boolean bounded = Double.isFinite(search.space().freeParameter(k).lower());
      if (statuses[index] == Status.ESTIMATED
          && !(working[k][k] < (bounded ? WIDEST * WIDEST : Double.POSITIVE_INFINITY))) {
        statuses[index] = Status.FLAT;
      }
    }
    covariance = search.space().naturalCovariance(values, working);
    for (int i = 0; i < values.length; i++) {
      for (int j = 0; j < values.length; j++) {
        if (statuses[i] != Status.ESTIMATED || statuses[j] != Status.ESTIMATED) {
          covariance[i][j] = Double.NaN;
        }
      }
    }
  }

  /** Holds the flattest coordinates, one at a time, until the rest are positive definite. */
  private static double[][] withoutFlatCoordinates(ParameterSpace space, Maximum maximum) {
    double[][] information = maximum.information();
    double[][] whole = Matrices.filled(space.dimension(), Double.NaN);
    int[] kept = IntStream.range(0, information.length).toArray();
    while (kept.length > 0) {
      double[][] part = Matrices.select(information, kept);
      Cholesky factor = Cholesky.of(part).orElse(null);
      if (factor != null) {
        return Matrices.place(
            factor.inverse(), Arrays.stream(kept).map(i -> maximum.interior()[i]).toArray(), whole);
      }
      int flattest = kept[0];
      for (int i : kept) {
        flattest = information[i][i] < information[flattest][flattest] ? i : flattest;
      }
      int dropped = flattest;
      kept = Arrays.stream(kept).filter(i -> i != dropped).toArray();
    }
    return whole;
  }

  Status[] statuses() {
    return statuses;
  }

  double[][] covariance() {
    return covariance;
  }
}
