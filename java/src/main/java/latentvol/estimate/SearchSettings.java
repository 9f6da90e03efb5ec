package latentvol.estimate;

/** The user's say in a search. */
public record SearchSettings(int maxIterations, int threads) {
  /** For a search that is itself one of many parallel tasks. */
  public SearchSettings alone() {
    return new SearchSettings(maxIterations, 1);
  }
}
