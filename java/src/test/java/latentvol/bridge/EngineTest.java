package latentvol.bridge;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Phaser;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import latentvol.task.Cancellation;
import latentvol.task.EngineException;
import latentvol.task.Parallel;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class EngineTest {
  private static Engine start(String operation, Message request) {
    Message.Flat flat = request.flatten();
    Engine engine = new Engine();
    engine.start(operation, flat.names(), flat.shapes(), flat.numbers(), flat.texts());
    return engine;
  }

  /** The warm-up belongs to no job, and must end by itself. */
  private static boolean anyThreadLeft() throws InterruptedException {
    for (Thread thread : Thread.getAllStackTraces().keySet()) {
      if (thread instanceof WarmUp) {
        thread.join(30_000);
      }
    }
    return Thread.getAllStackTraces().keySet().stream()
        .anyMatch(thread -> thread.getName().startsWith("latentvol"));
  }

  @Test
  void nestedMessagesSurviveFlattening() {
    Message inner = new Message().put("x", 1, 2).putText("name", "t");
    Message copy =
        Message.from(
            new Message().put("first", inner).put("empty", new double[0]).put("last", 3).flatten());
    assertArrayEquals(new double[] {1, 2}, copy.nested("first").numbers("x"));
    assertEquals("t", copy.nested("first").text("name"));
    assertEquals(3, copy.integer("last"));
  }

  @Test
  void failureBecomesReply() throws InterruptedException {
    Engine engine =
        start("draw_errors", new Message().putText("family", "cauchy").put("seed", 1, 2));
    assertTrue(engine.await(10_000));
    assertTrue(List.of(engine.replyStrings()).contains("input"));
  }

  @Test
  void cancelledJobLeavesNoThread() throws InterruptedException {
    Engine engine =
        start(
            "distribution",
            new Message()
                .putText("family", "vg")
                .put("shape", 3)
                .putText("what", "quantile")
                .put("lower_tail", true)
                .put("x", DoubleStream.generate(() -> -3).limit(2_000_000).toArray()));
    assertFalse(engine.await(20));
    engine.finish();
    assertFalse(anyThreadLeft());
  }

  @Test
  void parallelTasksKeepTheirOrderAndPassOnFailures() throws InterruptedException {
    assertEquals(List.of(0, 1, 4, 9, 16), Parallel.map(5, 3, i -> i * i));
    assertThrows(
        EngineException.class,
        () ->
            Parallel.map(
                50,
                3,
                i -> {
                  throw new EngineException("no");
                }));
    assertFalse(anyThreadLeft());
  }

  /** The inner tasks can only end if two threads hold one each. */
  @Test
  @Timeout(20)
  void idleThreadHelpsWithTheInnerTasksOfAnother() {
    for (int outer = 0; outer < 2; outer++) {
      Phaser both = new Phaser(2);
      int nesting = outer;
      assertEquals(
          List.of(1, 1),
          Parallel.map(2, 2, i -> i == nesting ? Parallel.map(2, 2, k -> meet(both)) : null)
              .get(nesting));
    }
  }

  private static int meet(Phaser both) {
    try {
      return both.awaitAdvanceInterruptibly(both.arrive(), 5, TimeUnit.SECONDS);
    } catch (InterruptedException | TimeoutException alone) {
      return -1;
    }
  }

  @Test
  @Timeout(20)
  void cancellationReachesEveryHelper() throws InterruptedException {
    Phaser started = new Phaser(4);
    AtomicReference<RuntimeException> ending = new AtomicReference<>();
    IntFunction<Void> endless =
        k -> {
          started.arrive();
          while (true) {
            Cancellation.check();
          }
        };
    Thread job = new Thread(() -> Parallel.map(2, 3, i -> Parallel.map(9, 3, endless)));
    job.setUncaughtExceptionHandler((thread, e) -> ending.set((RuntimeException) e));
    job.setDaemon(true);
    job.start();
    while (started.getArrivedParties() < 2) {
      Thread.sleep(1);
    }
    job.interrupt();
    job.join();
    assertTrue(ending.get() instanceof CancellationException);
    assertFalse(anyThreadLeft());
  }
}
