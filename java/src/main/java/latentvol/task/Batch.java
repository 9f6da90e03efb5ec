package latentvol.task;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;

/** Numbered tasks that any thread may take. Once one has failed, the rest are passed over. */
final class Batch {
  private final int count;
  private final IntConsumer task;
  private final AtomicInteger taken = new AtomicInteger();
  private final AtomicInteger ended = new AtomicInteger();
  private volatile Throwable failure;

  Batch(int count, IntConsumer task) {
    this.count = count;
    this.task = task;
  }

  boolean hasTasks() {
    return taken.get() < count;
  }

  boolean isDone() {
    return ended.get() == count;
  }

  /** Runs the next task, if one is left, and says whether that ended the batch. */
  boolean runNext() {
    int number = taken.getAndIncrement();
    if (number >= count) {
      return false;
    }
    try {
      if (failure == null) {
        Cancellation.check();
        task.accept(number);
      }
    } catch (RuntimeException | Error e) {
      fail(e);
    }
    return ended.incrementAndGet() == count;
  }

  private synchronized void fail(Throwable cause) {
    if (failure == null) {
      failure = cause;
    }
  }

  /** Throws the first failure, if there was one. */
  void passOnFailure() {
    if (failure instanceof RuntimeException e) {
      throw e;
    }
    if (failure instanceof Error e) {
      throw e;
    }
  }
}
