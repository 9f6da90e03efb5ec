package latentvol.optim;

/**
 * An objective with the far upper end of one coordinate drawn in. Where a function of x levels off
 * like exp(-x), quasi-Newton steps creep along it. In the drawn coordinate it is nearly quadratic.
 *
 * @param knee the value of x beyond which the scale shrinks
 */
public record Foreshortened(Objective objective, int coordinate, double knee) implements Objective {
  /** This keeps the scale as it is at the knee. */
  private static final double SCALE = 2;

  /** As {@link QuasiNewton#maximise}. The start and the result are in the objective's own terms. */
  public Ascent maximise(Box box, Ascent from, double tolerance, int maxIterations) {
    Ascent end =
        QuasiNewton.maximise(
            this,
            new Box(drawIn(box.lower()), drawIn(box.upper())),
            moved(from, drawIn(from.point()), 1 / slope(from.point())),
            tolerance,
            maxIterations);
    double[] point = box.project(letOut(end.point()));
    return moved(end, point, slope(point));
  }

  @Override
  public double evaluate(double[] drawn, double[] gradient) {
    double[] point = letOut(drawn);
    double value = objective.evaluate(point, gradient);
    gradient[coordinate] /= slope(point);
    return value;
  }

  @Override
  public boolean isRunningAway() {
    return objective.isRunningAway();
  }

  @Override
  public boolean hasArrived() {
    return objective.hasArrived();
  }

  private double[] drawIn(double[] point) {
    double[] drawn = point.clone();
    drawn[coordinate] = -SCALE * Math.log1p(Math.exp(knee - point[coordinate]));
    return drawn;
  }

  private double[] letOut(double[] drawn) {
    double[] point = drawn.clone();
    point[coordinate] = knee - Math.log(Math.expm1(-drawn[coordinate] / SCALE));
    return point;
  }

  /** The derivative of the drawn coordinate by the objective's own. */
  private double slope(double[] point) {
    return SCALE / (1 + Math.exp(point[coordinate] - knee));
  }

  private Ascent moved(Ascent ascent, double[] point, double factor) {
    double[] gradient = ascent.gradient().clone();
    double[][] metric = Matrices.plusDiagonal(ascent.metric(), 0);
    gradient[coordinate] *= factor;
    for (int k = 0; k < metric.length; k++) {
      metric[k][coordinate] *= factor;
      metric[coordinate][k] *= factor;
    }
    return new Ascent(
        point,
        ascent.value(),
        gradient,
        metric,
        ascent.converged(),
        ascent.evaluations(),
        ascent.ranAway());
  }
}
