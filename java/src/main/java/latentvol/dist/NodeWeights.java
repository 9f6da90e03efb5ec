package latentvol.dist;

import java.util.ArrayList;
import java.util.List;

/** A weighted sum of a curve's values and slopes, at nodes that move with the table's centre. */
public final class NodeWeights {
  private final Curve curve;
  private final double centre;
  private final List<Node> nodes = new ArrayList<>();
  private double slopeSum;

  record Node(double offset, double valueWeight, double slopeWeight) {}

  NodeWeights(Curve curve, double centre) {
    this.curve = curve;
    this.centre = centre;
  }

  void add(double offset, double valueWeight, double slopeWeight) {
    if (valueWeight != 0 || slopeWeight != 0) {
      nodes.add(new Node(offset, valueWeight, slopeWeight));
    }
  }

  Curve curve() {
    return curve;
  }

  List<Node> nodes() {
    return nodes;
  }

  void setSlopeSum(double sum) {
    slopeSum = sum;
  }

  /** The sum for a nearby distribution, to first order in the move of its centre. */
  double apply(ErrorDistribution errors) {
    double movedCentre = errors.layout().centre();
    double sum = (centre - movedCentre) * slopeSum;
    for (Node node : nodes) {
      double z = movedCentre + node.offset;
      double value = curve.value(errors, z);
      sum += node.valueWeight * value;
      if (node.slopeWeight != 0) {
        sum += node.slopeWeight * curve.slope(errors, z, value);
      }
    }
    return sum;
  }
}
