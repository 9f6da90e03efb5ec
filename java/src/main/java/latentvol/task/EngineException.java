package latentvol.task;

/** A failure that the user can act on. R shows its message as it stands. */
public class EngineException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public EngineException(String message) {
    super(message, null, false, false);
  }
}
