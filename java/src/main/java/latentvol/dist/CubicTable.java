package latentvol.dist;

/**
 * A curve as piecewise cubics that match its values and slopes at the nodes, with exact values
 * beyond them. Every family then costs the same in the filter. The segment of an argument is read
 * from its floating-point bits.
 */
public final class CubicTable {
  private final ErrorDistribution errors;
  private final Curve curve;
  private final TableLayout layout;
  private final double centre;
  private final double finest;
  private final int shift;
  private final int base;
  private final int firstSegment;
  private final int segments;

  /** Four coefficients a cubic, in the distance from the inner node; right and left alternate. */
  private final double[] coefficients;

  public CubicTable(ErrorDistribution errors, Curve curve, int extraBits) {
    this.errors = errors;
    this.curve = curve;
    this.layout = errors.layout().finer(extraBits);
    this.centre = layout.centre();
    this.finest = layout.finest();
    this.shift = 52 - layout.bits();
    this.base = (int) (Double.doubleToRawLongBits(finest) >>> shift);
    this.firstSegment = layout.cusp() ? 1 : 0;
    this.segments = layout.segments();
    this.coefficients = new double[8 * segments];
    fillSide(1);
    if (layout.symmetric()) {
      for (int at = 0; at < coefficients.length; at += 8) {
        for (int k = 0; k < 4; k++) {
          coefficients[at + 4 + k] = curve.parity() * coefficients[at + k];
        }
      }
    } else {
      fillSide(-1);
    }
  }

  private void fillSide(int sign) {
    double inner = 0;
    double innerValue = 0;
    double innerSlope = 0;
    for (int node = firstSegment; node <= segments; node++) {
      double distance = layout.distance(node);
      double value = curve.value(errors, centre + sign * distance);
      double slope = sign * curve.slope(errors, centre + sign * distance, value);
      if (node > firstSegment) {
        int at = 8 * (node - 1) + (sign < 0 ? 4 : 0);
        double width = distance - inner;
        double chord = (value - innerValue) / width;
        coefficients[at] = innerValue;
        coefficients[at + 1] = innerSlope;
        coefficients[at + 2] = (3 * chord - 2 * innerSlope - slope) / width;
        coefficients[at + 3] = (innerSlope + slope - 2 * chord) / (width * width);
      }
      inner = distance;
      innerValue = value;
      innerSlope = slope;
    }
  }

  public double value(double z) {
    double offset = z - centre;
    double lifted = Math.abs(offset) + finest;
    long leading = Double.doubleToRawLongBits(lifted) >>> shift;
    int segment = (int) leading - base;
    if (segment < firstSegment || segment >= segments) {
      return curve.value(errors, z);
    }
    double t = lifted - Double.longBitsToDouble(leading << shift);
    int at = 8 * segment + (offset < 0 ? 4 : 0);
    double[] c = coefficients;
    return c[at] + t * (c[at + 1] + t * (c[at + 2] + t * c[at + 3]));
  }

  public double slope(double z) {
    double offset = z - centre;
    double lifted = Math.abs(offset) + finest;
    long leading = Double.doubleToRawLongBits(lifted) >>> shift;
    int segment = (int) leading - base;
    if (segment < firstSegment || segment >= segments) {
      return curve.slope(errors, z, curve.value(errors, z));
    }
    double t = lifted - Double.longBitsToDouble(leading << shift);
    int at = 8 * segment + (offset < 0 ? 4 : 0);
    double[] c = coefficients;
    return Math.copySign(1, offset + 0.0) * (c[at + 1] + t * (2 * c[at + 2] + 3 * t * c[at + 3]));
  }

  public Curve curve() {
    return curve;
  }

  /** Replaces each of the first {@code count} arguments by its value. */
  public void replace(double[] z, int count) {
    if (errors instanceof Normal) {
      for (int j = 0; curve == Curve.LOG_DENSITY && j < count; j++) {
        z[j] = Normal.STANDARD.logDensity(z[j]);
      }
      return;
    }
    for (int j = replaceInside(z, 0, count); j < count; j = replaceInside(z, j + 1, count)) {
      z[j] = curve.value(errors, z[j]);
    }
  }

  /**
   * Replaces arguments until one lies beyond the table, and returns its position. The caller
   * handles that one, since a loop without calls keeps the fields in registers.
   */
  private int replaceInside(double[] z, int from, int count) {
    double[] c = coefficients;
    for (int j = from; j < count; j++) {
      double offset = z[j] - centre;
      double lifted = Math.abs(offset) + finest;
      long leading = Double.doubleToRawLongBits(lifted) >>> shift;
      int segment = (int) leading - base;
      if (segment < firstSegment || segment >= segments) {
        return j;
      }
      double t = lifted - Double.longBitsToDouble(leading << shift);
      int at = 8 * segment + (offset < 0 ? 4 : 0);
      z[j] = c[at] + t * (c[at + 1] + t * (c[at + 2] + t * c[at + 3]));
    }
    return count;
  }

  /** Starts a weighted sum of this table's values. */
  public Tally tally() {
    return new Tally();
  }

  /**
   * Reduces a weighted sum of table values, however long, to weights on the nodes. The sum can then
   * be differentiated by any shape parameter without another pass over the data.
   */
  public final class Tally {
    private final double[] moments = new double[coefficients.length];
    private final NodeWeights weights = new NodeWeights(curve, centre);

    private Tally() {}

    /**
     * Adds the values at {@code count} arguments to the sum, and replaces each argument by its
     * weight times its slope.
     */
    public void add(double[] z, double[] weight, int count) {
      if (errors instanceof Normal) {
        for (int j = 0; j < count; j++) {
          z[j] = weight[j] * (curve == Curve.LOG_DENSITY ? -z[j] : 1);
        }
        return;
      }
      for (int j = addInside(z, weight, 0, count);
          j < count;
          j = addInside(z, weight, j + 1, count)) {
        weights.add(z[j] - centre, weight[j], 0);
        z[j] = weight[j] * curve.slope(errors, z[j], curve.value(errors, z[j]));
      }
    }

    private int addInside(double[] z, double[] weight, int from, int count) {
      double[] m = moments;
      double[] c = coefficients;
      for (int j = from; j < count; j++) {
        double offset = z[j] - centre;
        double lifted = Math.abs(offset) + finest;
        long leading = Double.doubleToRawLongBits(lifted) >>> shift;
        int segment = (int) leading - base;
        if (segment < firstSegment || segment >= segments) {
          return j;
        }
        double t = lifted - Double.longBitsToDouble(leading << shift);
        int at = 8 * segment + (offset < 0 ? 4 : 0);
        double w0 = weight[j];
        double w1 = w0 * t;
        double w2 = w1 * t;
        m[at] += w0;
        m[at + 1] += w1;
        m[at + 2] += w2;
        m[at + 3] += w2 * t;
        double outward = w0 * c[at + 1] + 2 * w1 * c[at + 2] + 3 * w2 * c[at + 3];
        z[j] = offset < 0 ? -outward : outward;
      }
      return count;
    }

    /**
     * Ends the sum.
     *
     * @param slopeSum the sum of weight times slope, which gives the effect of moving the table's
     *     centre
     */
    public NodeWeights finish(double slopeSum) {
      if (layout.symmetric()) {
        for (int at = 0; at < moments.length; at += 8) {
          for (int k = 0; k < 4; k++) {
            moments[at + k] += curve.parity() * moments[at + 4 + k];
          }
        }
      } else {
        collectSide(-1);
      }
      collectSide(1);
      weights.setSlopeSum(slopeSum);
      return weights;
    }

    /** Turns weights on the cubics into weights on the nodes: the transpose of {@code fillSide}. */
    private void collectSide(int sign) {
      double valueWeight = 0;
      double slopeWeight = 0;
      for (int segment = firstSegment; segment < segments; segment++) {
        int at = 8 * segment + (sign < 0 ? 4 : 0);
        double inner = layout.distance(segment);
        double width = layout.distance(segment + 1) - inner;
        double second = moments[at + 2] / width;
        double third = moments[at + 3] / (width * width);
        double chord = (3 * second - 2 * third) / width;
        weights.add(
            sign * inner,
            valueWeight + moments[at] - chord,
            sign * (slopeWeight + moments[at + 1] - 2 * second + third));
        valueWeight = chord;
        slopeWeight = third - second;
      }
      weights.add(sign * layout.distance(segments), valueWeight, sign * slopeWeight);
    }
  }
}
