package latentvol.dist;

/** Arithmetic on numbers held as their logarithms. */
public final class LogSpace {
  private LogSpace() {}

  /** The logarithm of exp(a) + exp(b). */
  public static double sum(double a, double b) {
    double larger = Math.max(a, b);
    return Double.isInfinite(larger) ? larger : larger + Math.log1p(Math.exp(-Math.abs(a - b)));
  }

  /** The logarithm of the sum of the exponentials. */
  public static double sum(double[] logs) {
    double largest = Double.NEGATIVE_INFINITY;
    for (double value : logs) {
      largest = Math.max(largest, value);
    }
    if (Double.isInfinite(largest)) {
      return largest;
    }
    double sum = 0;
    for (double value : logs) {
      sum += Math.exp(value - largest);
    }
    return largest + Math.log(sum);
  }

  /** The logarithm of 1 - exp(a). */
  public static double complement(double a) {
    return a > Normal.LOG_HALF ? Math.log(-Math.expm1(a)) : Math.log1p(-Math.exp(a));
  }
}
