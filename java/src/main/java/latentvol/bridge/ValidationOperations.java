package latentvol.bridge;

import java.util.Arrays;
import latentvol.validate.ExceptionTests;
import latentvol.validate.Exceptions;
import latentvol.validate.RightForecasts;

/** Tests of a backtest's exceptions. They need no model. */
final class ValidationOperations {
  private ValidationOperations() {}

  /**
   * The {@code statistics} of one series at one alpha, their simulated {@code p}-values, and the
   * {@code counts} of exceptions that right forecasts stay within with the probabilities {@code
   * levels}.
   */
  static Message exceptionTests(Message request) {
    ExceptionTests tests =
        new ExceptionTests(
            request.number("alpha"), request.integer("horizon"), request.numbers("var"));
    double[] statistics =
        tests.statistics(
            new Exceptions(
                whole(request, "hits"), request.numbers("depths"), request.numbers("excesses")));
    int[] positions = whole(request, "positions");
    RightForecasts right =
        RightForecasts.of(request.number("alpha"), request.integer("horizon"), positions.length);
    return new Message()
        .putText("names", ExceptionTests.NAMES.toArray(new String[0]))
        .put("statistics", statistics)
        .put("p", tests.pValues(statistics, positions, right))
        .put(
            "counts",
            right.countQuantiles(request.numbers("var").length, request.numbers("levels")));
  }

  private static int[] whole(Message request, String name) {
    return Arrays.stream(request.numbers(name)).mapToInt(value -> (int) value).toArray();
  }
}
