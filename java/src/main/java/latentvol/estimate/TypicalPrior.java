package latentvol.estimate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import latentvol.dist.Families;
import latentvol.model.ModelSpec;
import latentvol.model.Observations;
import latentvol.optim.Parameter;
import org.apache.commons.math3.stat.StatUtils;

/**
 * What daily returns of shares, indices and currencies are usually like, as a prior. It is stated
 * for returns with a standard deviation of one, and carried to other periods as a continuous
 * process would be. Stored fits name it and do not copy it, so its numbers must not change.
 *
 * @param days the length of a period, in trading days
 */
public record TypicalPrior(double days) {

  /**
   * The centre of a prior on persistence is at most this, since a search could not get nearer to
   * one.
   */
  private static final double MOST_PERSISTENT = 1 - 1e-5;

  /** The variance of the t errors that the prior of mu assumes. */
  private static final double ERROR_VARIANCE = 1.25;

  /**
   * A prior with this centre, and this spread for daily data. Less is known of other periods, so it
   * widens for those: the spread doubles at a period of 55 days, or a 55th of a day.
   */
  public Prior around(double centre, double sd) {
    return Prior.typical(centre, sd * (1 + 0.25 * Math.abs(Math.log(days))));
  }

  /** The prior of the mean return, given the returns' standard deviation. */
  public Prior mean(double sd) {
    return Prior.typical(0.02 * sd * Math.sqrt(days), 0.015 * sd * Math.sqrt(days));
  }

  /** What a day's persistence comes to over a period. */
  public double persistence(double daily) {
    return Math.min(MOST_PERSISTENT, Math.pow(daily, days));
  }

  /** The prior of log(skew). */
  public Prior skew() {
    return around(-0.03, 0.04);
  }

  /** The standard deviation of the returns that are not missing. */
  public static double sd(double[] returns) {
    return Math.sqrt(
        StatUtils.variance(Arrays.stream(returns).filter(y -> !Double.isNaN(y)).toArray()));
  }

  /**
   * The prior of an SV model whose errors are of the named family. A parameter that it says nothing
   * of has its diffuse default.
   */
  public JointPrior of(Observations data, String family) {
    ModelSpec spec = data.spec();
    List<Parameter> parameters = spec.parameters(data.series());
    List<Prior> priors = priors(data, family);
    List<JointPrior.Term> terms = new ArrayList<>();
    for (int i = 0; i < priors.size(); i++) {
      JointPrior.Term term = JointPrior.Term.of(i, parameters.get(i), priors.get(i));
      // The prior describes the mean of the whole log-variance, so it is put on mu plus the mean
      // effect of the regressors.
      terms.add(
          i == spec.muIndex()
              ? new JointPrior.Term(i, term.scale(), term.prior(), spec.meanOffsets(data.series()))
              : term);
    }
    return new JointPrior(terms);
  }

  /** A prior for each parameter. That of an unbounded parameter is in its natural units. */
  public List<Prior> priors(Observations data, String family) {
    ModelSpec spec = data.spec();
    boolean two = spec.hasTwoComponents();
    double sd = sd(data.series().returns());
    Map<String, Prior> known = new HashMap<>();
    if (two) {
      addComponent(known, "", 1.66, 0.18, 0.3);
      addComponent(known, "_slow", 3.1, 0.06, 0.25);
    } else {
      addComponent(known, "", 2.44, 0.13, 0.3);
    }
    // A correlation's working scale is twice its atanh.
    known.put("rho", two ? around(-1, 1) : around(-0.8, 0.8));
    known.put("rho_slow", around(-0.5, 0.6));
    known.put("kappa", around(1, 0.15));
    known.put("skew", skew());
    // Without heavy tails, a slant must be far larger to give the same skewness.
    known.put(Families.SLANT, family.equals("sn") ? around(-0.5, 1) : around(-0.2, 0.3));
    Prior tail = tail(family, two);
    known.put(Families.TAIL_INDEX, tail);
    if (spec.mean().regressors().isEmpty()) {
      known.put("beta0", mean(sd));
    }
    double[] shape = spec.family().typicalShape().clone();
    if (spec.family().tailIndex() == 0) {
      shape[0] = tail.lower() + Math.exp(tail.a());
    }
    // Errors with another variance than the t's need another mu.
    double widening =
        family.endsWith("t") && !family.equals("gt")
            ? 1
            : spec.family().at(shape).variance() / ERROR_VARIANCE;
    known.put("mu", Prior.typical(-0.6 + Math.log(sd * sd / widening), 0.6));
    return spec.parameters(data.series()).stream()
        .map(
            one ->
                known.getOrDefault(
                    one.name(),
                    new Prior(
                        Prior.Kind.NORMAL,
                        one.shift() + one.unit() * one.prior().mean(),
                        one.unit() * one.prior().sd(),
                        1)))
        .toList();
  }

  /** Over any period a component keeps its half-life and its long-run spread. */
  private void addComponent(
      Map<String, Prior> known, String suffix, double atanhPhi, double sigma, double sd) {
    double daily = Math.tanh(atanhPhi);
    double phi = persistence(daily);
    known.put("phi" + suffix, around(Math.log((1 + phi) / (1 - phi)), 2 * sd));
    known.put(
        "sigma" + suffix,
        around(Math.log(sigma * Math.sqrt((1 - phi * phi) / (1 - daily * daily))), sd));
  }

  /** The slash and the variance gamma are centred on about the same kurtosis as the t. */
  private Prior tail(String family, boolean two) {
    if (family.endsWith("slash")) {
      return around(Math.log(2), 0.4).above(1);
    }
    return family.endsWith("vg")
        ? around(Math.log(4), 0.6).above(1)
        : around(Math.log(two ? 8 : 7), 0.6).above(2);
  }
}
