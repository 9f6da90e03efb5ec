package latentvol.bridge;

import latentvol.task.Progress;

/** The operations that R can ask for. */
final class Operations {
  private Operations() {}

  static Message run(String operation, Message request, Progress progress) {
    return switch (operation) {
      case "status" -> status(request);
      case "families" -> DistributionOperations.families();
      case "distribution" -> DistributionOperations.evaluate(request);
      case "draw_errors" -> DistributionOperations.draw(request);
      case "fit" -> FitOperations.fit(request);
      case "simulate" -> PathOperations.simulate(request);
      case "decode" -> PathOperations.decode(request);
      case "in_sample" -> PathOperations.inSample(request);
      default -> throw new IllegalArgumentException("unknown operation " + operation);
    };
  }

  private static Message status(Message request) {
    Runtime runtime = Runtime.getRuntime();
    long threads =
        Thread.getAllStackTraces().keySet().stream()
            .filter(thread -> thread.getName().startsWith("latentvol"))
            .count();
    return new Message()
        .put("heap_limit", (double) runtime.maxMemory())
        .put("heap_used", (double) (runtime.totalMemory() - runtime.freeMemory()))
        .put("threads", Requests.threads(request))
        .put("other_threads", (double) (threads - 1))
        .putText("kernel", "plain");
  }
}
