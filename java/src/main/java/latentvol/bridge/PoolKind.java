package latentvol.bridge;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import latentvol.forecast.FittedModel;
import latentvol.optim.Matrices;
import latentvol.optim.Parameter;
import latentvol.pool.PoolFit;
import latentvol.task.EngineException;
import latentvol.task.Parallel;
import latentvol.task.Progress;

/**
 * Pools. Each of the {@code members} is a request of its own but for the data, which they share. It
 * {@code uses} some columns of some inputs.
 */
final class PoolKind implements ModelKind {

  /** A pool has no parameters of its own, and R already has those of its members. */
  @Override
  public List<Parameter> parameters(Message request) {
    return List.of();
  }

  private static List<Message> members(Message request) {
    Map<String, double[][]> tables = Requests.inputs(request);
    List<Message> members = new ArrayList<>();
    for (Message member : request.nested("members").items()) {
      Message inputs = new Message();
      tables.forEach(
          (name, columns) -> {
            String input = name.replace("assumed_", "");
            if (member.nested("uses").has(input)) {
              inputs.put(
                  name,
                  Arrays.stream(member.nested("uses").numbers(input))
                      .mapToObj(k -> columns[(int) k - 1])
                      .toArray(double[][]::new));
            }
          });
      members.add(
          request.with(member).put("inputs", inputs).put("threads", Requests.threads(request)));
    }
    return members;
  }

  /**
   * Fits the members. The reply has each member's reply, failed or not, and the result of filtering
   * the pool of those that did not fail.
   */
  @Override
  public Message fit(Message request, Progress progress) {
    List<Message> members = members(request);
    List<Message> replies =
        Parallel.map(
            members.size(),
            Requests.threads(request),
            k -> {
              try {
                return ModelKind.of(members.get(k)).fit(members.get(k), progress);
              } catch (EngineException e) {
                return Failures.describe(e);
              }
            });
    int[] kept =
        IntStream.range(0, replies.size()).filter(k -> !replies.get(k).has("failure")).toArray();
    Message reply = new Message().put("members", Message.listOf(replies));
    if (kept.length == 0) {
      return reply;
    }
    double[] weights = Matrices.select(request.numbers("shares"), kept);
    PoolFit pool =
        new PoolFit(
            Arrays.stream(kept)
                .mapToObj(k -> ModelKind.fitted(members.get(k).with(replies.get(k))))
                .toList(),
            Matrices.scaled(weights, 1 / Matrices.sum(weights)),
            "");
    return reply.with(Replies.of(pool.extend(0, progress)));
  }

  @Override
  public FittedModel read(Message request) {
    return new PoolFit(
        members(request).stream().map(ModelKind::fitted).toList(), request.numbers("shares"), "");
  }

  /**
   * Filters the pool's days. If the pool is being extended, and not made, each member takes in the
   * new days too.
   */
  @Override
  public Message extend(Message request, Progress progress) {
    List<Message> members = request.integer("known") == 0 ? List.of() : members(request);
    List<Message> replies =
        Parallel.map(
            members.size() + 1,
            Requests.threads(request),
            k ->
                k == 0
                    ? ModelKind.super.extend(request, progress)
                    : ModelKind.of(members.get(k - 1)).extend(members.get(k - 1), progress));
    return replies.get(0).put("members", Message.listOf(replies.subList(1, replies.size())));
  }
}
