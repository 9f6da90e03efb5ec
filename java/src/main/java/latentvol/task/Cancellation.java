package latentvol.task;

import java.util.concurrent.CancellationException;

/** Lets long loops notice that their job was cancelled. */
public final class Cancellation {
  private Cancellation() {}

  /** Unwinds the calling thread if it was interrupted. */
  public static void check() {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException();
    }
  }
}
