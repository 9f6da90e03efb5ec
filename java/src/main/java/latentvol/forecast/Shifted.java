package latentvol.forecast;

/** The distribution of a value plus a constant. */
record Shifted(Distribution base, double shift) implements Distribution {
  @Override
  public double logDensity(double y) {
    return base.logDensity(y - shift);
  }

  @Override
  public double tail(double y, boolean lower) {
    return base.tail(y - shift, lower);
  }

  @Override
  public Edge edge(double y, boolean lower) {
    return base.edge(y - shift, lower);
  }

  @Override
  public double roughQuantile(double score) {
    return base.roughQuantile(score) + shift;
  }

  @Override
  public double normalScore(double y) {
    return base.normalScore(y - shift);
  }

  @Override
  public double quantile(double probability, boolean lower) {
    return base.quantile(probability, lower) + shift;
  }

  @Override
  public double meanExcess(double y, boolean lower) {
    return base.meanExcess(y - shift, lower);
  }

  @Override
  public Sampled sampled(double y, boolean lower) {
    return base.sampled(y - shift, lower);
  }
}
