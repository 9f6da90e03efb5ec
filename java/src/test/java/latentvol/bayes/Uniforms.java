package latentvol.bayes;

/**
 * Park and Miller's uniform numbers, which R can repeat exactly: from x = 12345, each step is
 * {@code x <- (16807 * x) %% 2147483647}, and gives x / 2147483647.
 */
final class Uniforms {
  private Uniforms() {}

  static double[] first(int count) {
    double[] values = new double[count];
    long x = 12345;
    for (int i = 0; i < count; i++) {
      x = 16807 * x % 2147483647;
      values[i] = x / 2147483647.0;
    }
    return values;
  }
}
