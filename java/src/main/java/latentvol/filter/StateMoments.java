package latentvol.filter;

/** Smoothed moments of the state's index, collected from the last day to the first. */
final class StateMoments {
  int days;
  int observedDays;

  /** The sum of the means over the observed days. */
  double observedSum;

  /** The sum of the mean squares over all days. */
  double squareSum;

  double firstMean;
  double firstSquare;
  double lastSquare;

  void add(double mean, double square, boolean observed) {
    if (days++ == 0) {
      lastSquare = square;
    }
    if (observed) {
      observedDays++;
      observedSum += mean;
    }
    squareSum += square;
    firstMean = mean;
    firstSquare = square;
  }
}
