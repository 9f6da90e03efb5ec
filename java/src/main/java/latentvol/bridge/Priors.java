package latentvol.bridge;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import latentvol.estimate.JointPrior;
import latentvol.estimate.Prior;
import latentvol.estimate.TypicalPrior;
import latentvol.filter.Likelihood;
import latentvol.model.Observations;
import latentvol.optim.Parameter;
import latentvol.optim.ParameterSpace;

/**
 * The priors of a request. It asks for the typical prior by giving the length of a period as {@code
 * typical}, or else lists its {@code priors}.
 */
final class Priors {
  private Priors() {}

  static Optional<TypicalPrior> typical(Message request) {
    return request.has("typical")
        ? Optional.of(new TypicalPrior(request.number("typical")))
        : Optional.empty();
  }

  /**
   * The request's prior. The typical one is made anew for these data. Any other is listed, with an
   * item for each parameter that is not held.
   */
  static JointPrior of(Message request, Observations data, ParameterSpace space) {
    if (request.has("typical")) {
      return typical(request).orElseThrow().of(data, request.text("family"));
    }
    return request.has("priors") ? listed(request, space) : JointPrior.NONE;
  }

  private static JointPrior listed(Message request, ParameterSpace space) {
    List<Message> items = request.nested("priors").items();
    int[] varying = space.varying();
    return new JointPrior(
        IntStream.range(0, varying.length)
            .mapToObj(
                k ->
                    JointPrior.Term.of(
                        varying[k], space.parameters().get(varying[k]), one(items.get(k))))
            .toList());
  }

  /**
   * The parameters of a posterior, each limited to the range of its prior. The request for a
   * posterior always lists its priors.
   */
  static ParameterSpace ranges(Message request, Likelihood likelihood) {
    ParameterSpace space = likelihood.space(request.numbers("fixed"));
    return listed(request, space).restrict(space);
  }

  static Prior one(Message item) {
    return new Prior(
        item.choice("kind", Prior.Kind.class),
        item.number("a"),
        item.number("b"),
        item.number("power"),
        item.number("lower"));
  }

  /** The typical prior of each parameter, for these data. */
  static Message describeTypical(Message request) {
    return Message.listOf(
        typical(request)
            .orElseThrow()
            .priors(Requests.likelihood(request).data(), request.text("family"))
            .stream()
            .map(
                prior ->
                    new Message()
                        .putText("kind", prior.kind().name().toLowerCase(Locale.ROOT))
                        .put("values", prior.a(), prior.b(), prior.lower()))
            .toList());
  }

  /** A prior's density at natural values of a parameter that has this range. */
  static Message density(Message request) {
    Parameter parameter = Parameter.within(request.number("lower"), request.number("upper"));
    Prior prior = one(request);
    return new Message()
        .put(
            "values",
            Arrays.stream(request.numbers("x"))
                .map(
                    x -> Math.exp(prior.logDensity(parameter.toWorking(x))) / parameter.jacobian(x))
                .toArray());
  }
}
