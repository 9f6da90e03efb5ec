package latentvol.bridge;

import java.util.Arrays;
import java.util.List;
import latentvol.dist.ErrorDistribution;
import latentvol.dist.ErrorFamily;
import latentvol.dist.Families;
import latentvol.optim.Parameter;
import latentvol.task.Cancellation;
import org.apache.commons.math3.random.RandomGenerator;

/** The error distributions on their own. */
final class DistributionOperations {
  private DistributionOperations() {}

  /** The names and ranges of each family's shape parameters. */
  static Message families() {
    Message reply = new Message();
    for (String name : Families.names()) {
      List<Parameter> parameters = Families.named(name).parameters();
      String[] names = new String[parameters.size()];
      double[] lower = new double[names.length];
      for (int i = 0; i < names.length; i++) {
        names[i] = parameters.get(i).name();
        lower[i] = parameters.get(i).lower();
      }
      reply.put(name, new Message().putText("names", names).put("lower", lower));
    }
    return reply;
  }

  /** One function at each {@code x}. Densities and probabilities, in and out, are logarithms. */
  static Message evaluate(Message request) {
    double[] x = request.numbers("x");
    String function = request.text("what");
    boolean lower = request.flag("lower_tail");
    Shapes shapes = new Shapes(request);
    double[] values = new double[x.length];
    for (int i = 0; i < x.length; i++) {
      ErrorDistribution errors = shapes.at(i);
      values[i] =
          switch (function) {
            case "density" ->
                Double.isInfinite(x[i]) ? Double.NEGATIVE_INFINITY : errors.logDensity(x[i]);
            case "probability" -> logTail(errors, x[i], lower);
            case "moment" -> errors.moment((int) x[i]);
            default -> errors.quantile(x[i], lower);
          };
    }
    return new Message().put("values", values);
  }

  private static double logTail(ErrorDistribution errors, double x, boolean lower) {
    if (Double.isInfinite(x)) {
      return (x > 0) == lower ? 0 : Double.NEGATIVE_INFINITY;
    }
    return lower ? errors.logLowerTail(x) : errors.logUpperTail(x);
  }

  static Message draw(Message request) {
    RandomGenerator random = Requests.streams(request).stream(0);
    Shapes shapes = new Shapes(request);
    double[] values = new double[request.integer("n")];
    Arrays.setAll(values, i -> shapes.at(i).draw(random));
    return new Message().put("values", values);
  }

  /** The request's shapes, one a column, recycled as R recycles arguments. */
  private static final class Shapes {
    private final ErrorFamily family;
    private final double[][] shapes;
    private double[] shape;
    private ErrorDistribution errors;

    Shapes(Message request) {
      family = Requests.family(request);
      int size = family.parameters().size();
      shapes = size == 0 ? new double[1][0] : request.columns("shape", size);
    }

    ErrorDistribution at(int i) {
      Cancellation.check();
      if (!Arrays.equals(shape, shapes[i % shapes.length])) {
        shape = shapes[i % shapes.length];
        errors = family.at(shape);
      }
      return errors;
    }
  }
}
