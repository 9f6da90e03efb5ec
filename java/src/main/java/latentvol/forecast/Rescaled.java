package latentvol.forecast;

/** The distribution of {@code shift + factor * value}, for a positive factor. */
record Rescaled(Distribution base, double factor, double shift) implements Distribution {
  private double toBase(double y) {
    return (y - shift) / factor;
  }

  @Override
  public double logDensity(double y) {
    return base.logDensity(toBase(y)) - Math.log(factor);
  }

  @Override
  public double tail(double y, boolean lower) {
    return base.tail(toBase(y), lower);
  }

  @Override
  public Edge edge(double y, boolean lower) {
    Edge edge = base.edge(toBase(y), lower);
    return new Edge(edge.tail(), edge.density() / factor);
  }

  @Override
  public double roughQuantile(double score) {
    return shift + factor * base.roughQuantile(score);
  }

  @Override
  public double normalScore(double y) {
    return base.normalScore(toBase(y));
  }

  @Override
  public double quantile(double probability, boolean lower) {
    return shift + factor * base.quantile(probability, lower);
  }

  @Override
  public double meanExcess(double y, boolean lower) {
    return factor * base.meanExcess(toBase(y), lower);
  }

  @Override
  public Sampled sampled(double y, boolean lower) {
    Sampled own = base.sampled(toBase(y), lower);
    return new Sampled(
        own.tail(),
        own.density() / factor,
        factor * own.meanExcess(),
        own.tailError(),
        factor * own.meanExcessError());
  }
}
