package latentvol.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import latentvol.grid.FastLog;
import latentvol.grid.LogScaleTable;
import latentvol.grid.Strip;

/** The product of all that a day's measurements say about its log-variance. */
public final class Evidence {
  /**
   * A day whose predictive density is below this is weighed again on the log scale, since the
   * states that explain it may have underflowed. A larger value only sends more days that way.
   */
  public static final double SURPRISE = 1e-8;

  private final ReturnEquation returns;
  private final ReturnDensity density;

  /** The return's density, and then the parts' measurements. */
  private final Measurement[] measurements;

  private final Strip scratch = new Strip();
  private final Strip others = new Strip();
  private double total;

  public Evidence(ReturnEquation returns) {
    this.returns = returns;
    this.density = new ReturnDensity(returns);
    List<Measurement> all = new ArrayList<>(List.of(density));
    ModelSpec spec = returns.model.spec();
    for (int k = 0; k < spec.parts().size(); k++) {
      Optional<Measurement> own = spec.parts().get(k).measurement(returns, spec.start(k));
      if (own.isPresent()) {
        all.add(own.get());
      }
    }
    measurements = all.toArray(new Measurement[0]);
  }

  public ReturnEquation returns() {
    return returns;
  }

  /** The table of the return's density, or null if it has none or is not the only measurement. */
  public LogScaleTable soleTable() {
    return measurements.length == 1 ? density.table : null;
  }

  /** A bit mask of the measurements that apply on a day. A day without a return has none. */
  private int active(int day, boolean returnAlone) {
    if (!density.covers(day)) {
      return 0;
    }
    int bits = 1;
    for (int k = 1; k < measurements.length; k++) {
      boolean replaces = measurements[k].replacesReturn();
      if ((replaces || !returnAlone) && measurements[k].covers(day)) {
        bits = (replaces ? bits & ~1 : bits) | 1 << k;
      }
    }
    return bits;
  }

  /** Fills a strip with the log-density of the day's data, less a constant, which it returns. */
  public double logDensities(int day, Strip out) {
    return sum(day, active(day, false), out);
  }

  private double sum(int day, int active, Strip out) {
    if (active == 0) {
      Arrays.fill(out.values, 0, out.size, 0);
      return 0;
    }
    int first = Integer.numberOfTrailingZeros(active);
    double constant = measurements[first].logDensities(day, out);
    for (int k = first + 1; k < measurements.length; k++) {
      if ((active >> k & 1) == 1) {
        constant += measurements[k].logDensities(day, scratch.reset(out.first, out.last()));
        returns.kernel.combine(1, out.values, 0, 1, scratch.values, 0, out.values, out.size);
      }
    }
    return constant;
  }

  /**
   * Fills {@code weights} with the density of the day's data at each predicted state, up to a
   * factor, and returns the logarithm of the predictive density.
   */
  public double weigh(int day, boolean returnAlone, Strip predicted, Strip weights) {
    weights.reset(predicted.first, predicted.last());
    int active = active(day, returnAlone);
    if ((active & 1) == 1 && density.quickDensities(day, weights)) {
      double rest = 0;
      if (active > 1) {
        rest = sum(day, active - 1, others.reset(weights.first, weights.last()));
        returns.kernel.exp(others.values, others.size);
        returns.kernel.multiply(
            weights.values, 0, others.values, 0, weights.values, 0, weights.size);
      }
      total = returns.kernel.dot(weights.values, predicted.values, weights.size);
      if (total > SURPRISE) {
        return FastLog.log(total) - returns.logUnit(day) + rest;
      }
    }
    double constant = sum(day, active, weights);
    exponentiate(predicted, weights);
    if (!(total > SURPRISE && total < Double.POSITIVE_INFINITY)) {
      constant = sum(day, active, weights) + weighSurprise(predicted, weights);
    }
    return constant + FastLog.log(total);
  }

  /** Whether the day has no measurement but its return. */
  public boolean isReturnAlone(int day) {
    return active(day, false) == active(day, true);
  }

  /** The mean of the weights that {@link #weigh} last gave, under the predicted probabilities. */
  public double total() {
    return total;
  }

  /** Rescales an outlier's weights so the largest term is one, and returns the log of the scale. */
  private double weighSurprise(Strip predicted, Strip weights) {
    double largest = Double.NEGATIVE_INFINITY;
    for (int j = 0; j < weights.size; j++) {
      largest = Math.max(largest, weights.values[j] + Math.log(predicted.values[j]));
    }
    if (Double.isInfinite(largest)) {
      total = 1;
      return largest;
    }
    for (int j = 0; j < weights.size; j++) {
      weights.values[j] =
          predicted.values[j] > 0
              ? Math.min(690, weights.values[j] - largest)
              : Double.NEGATIVE_INFINITY;
    }
    exponentiate(predicted, weights);
    return largest;
  }

  private void exponentiate(Strip predicted, Strip weights) {
    returns.kernel.exp(weights.values, weights.size);
    total = returns.kernel.dot(weights.values, predicted.values, weights.size);
  }

  /** Starts collecting the derivatives of all the measurements. */
  public Measurement.Derivatives derivatives(Gradient gradient) {
    Measurement.Derivatives[] each = new Measurement.Derivatives[measurements.length];
    for (int k = 0; k < each.length; k++) {
      each[k] = measurements[k].derivatives(gradient);
    }
    return new Measurement.Derivatives() {
      @Override
      public void add(int day, Strip smoothed, int from, int to) {
        for (int bits = active(day, false); bits != 0; bits &= bits - 1) {
          each[Integer.numberOfTrailingZeros(bits)].add(day, smoothed, from, to);
        }
      }

      @Override
      public void finish() {
        for (Measurement.Derivatives one : each) {
          one.finish();
        }
      }
    };
  }
}
