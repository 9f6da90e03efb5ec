package latentvol.task;

import java.util.concurrent.atomic.AtomicLong;

/** Counts a job's finished steps, for the progress bar that R draws. */
public final class Progress {
  private final AtomicLong done = new AtomicLong();
  private final AtomicLong total = new AtomicLong();

  /** Announces further steps. */
  public void expect(long steps) {
    total.addAndGet(steps);
  }

  public void advance() {
    done.incrementAndGet();
  }

  public long done() {
    return done.get();
  }

  public long total() {
    return total.get();
  }
}
