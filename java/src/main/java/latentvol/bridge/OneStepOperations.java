package latentvol.bridge;

import java.util.List;
import latentvol.forecast.Backtest;
import latentvol.forecast.FittedModel;
import latentvol.forecast.ForecastVariables;
import latentvol.forecast.Forecaster;
import latentvol.forecast.OneStep;
import latentvol.forecast.Outcomes;
import latentvol.forecast.SpanSums;
import latentvol.forecast.TradingDays;
import latentvol.task.Progress;

/** Forecasts of days that are known. In a reply, all days of one series come before the next. */
final class OneStepOperations {
  private OneStepOperations() {}

  private static final class Table {
    private static final List<String> FIELDS =
        List.of("mean", "sd", "h", "residual", "log_score", "measure");

    private final int days;
    private final double[][] fields;
    private final double[][] quantiles;
    private final double[][] shortfalls;

    Table(int days, int series, int probabilities) {
      this.days = days;
      this.fields = new double[FIELDS.size()][days * series];
      this.quantiles = new double[probabilities][days * series];
      this.shortfalls = new double[probabilities][days * series];
    }

    void set(OneStep.Day day, int t) {
      for (int s = 0; s < day.series().length; s++) {
        OneStep.Outcome outcome = day.series()[s];
        int row = s * days + t;
        fields[0][row] = outcome.mean();
        fields[1][row] = outcome.sd();
        fields[2][row] = outcome.logVariance();
        fields[3][row] = outcome.pseudoResidual();
        fields[4][row] = outcome.logScore();
        fields[5][row] = outcome.measure();
        for (int i = 0; i < quantiles.length; i++) {
          quantiles[i][row] = outcome.risks()[i].valueAtRisk();
          shortfalls[i][row] = outcome.risks()[i].shortfall();
        }
      }
    }

    Message reply(List<String> wanted) {
      Message reply = new Message().put("quantile", quantiles);
      for (String name : wanted) {
        reply.put(name, fields[FIELDS.indexOf(name)]);
      }
      return reply;
    }
  }

  static Message inSample(Message request) {
    FittedModel fit = ModelKind.fitted(request);
    double[] probabilities = request.numbers("p");
    ForecastVariables all = Requests.variables(request, fit, 0);
    ForecastVariables variables =
        request.has("moments_only") ? new ForecastVariables.MomentsOf(all) : all;
    Table table = new Table(fit.days(), variables.count(), probabilities.length);
    new OneStep(variables, probabilities, true, false)
        .run(
            fit.start(),
            fit.returns(),
            0,
            fit.days(),
            probabilities.length > 0 || fit.returns().length > 1 ? Requests.threads(request) : 1,
            table::set);
    return table.reply(List.of("mean", "sd", "residual"));
  }

  /** The variables on each day from {@code known}, or their sums over the spans that start then. */
  private static Outcomes outcomes(Message request, FittedModel fit, int known, int end) {
    ForecastVariables variables = Requests.variables(request, fit, known);
    if (request.integer("horizon") == 1) {
      return variables;
    }
    TradingDays calendar = new TradingDays(request.columns("span_trading", fit.days() - known));
    // Each path draws its last day too. Leaving that day exact would need fewer paths, but solving
    // for the quantile of the resulting mixture costs more than it saves.
    return new SpanSums(
        new Forecaster.Plan(
            fit.returns().length, variables, calendar, true, true, true, request.integer("paths")),
        request.integer("horizon"),
        known,
        request.columns("observed", end - known),
        Requests.streams(request).branch(3));
  }

  /** A fit that has seen the tested days is first estimated {@code afresh}, without them. */
  static Message backtest(Message request, Progress progress) {
    FittedModel given = ModelKind.fitted(request);
    FittedModel fit =
        request.flag("afresh") ? given.refit(0, request.integer("known"), null) : given;
    double[] alphas = request.numbers("alpha");
    int known = request.integer("known");
    int end = fit.days() - request.integer("horizon") + 1;
    Outcomes variables = outcomes(request, fit, known, end);
    List<Backtest.Stretch> stretches =
        new Backtest(
                fit,
                known,
                end,
                request.integer("period"),
                request.flag("moving"),
                new OneStep(variables, alphas, request.flag("lower"), true))
            .run(Requests.threads(request), progress);
    List<OneStep.Day> days =
        stretches.stream().flatMap(stretch -> stretch.days().stream()).toList();
    Table table = new Table(days.size(), variables.count(), alphas.length);
    for (int t = 0; t < days.size(); t++) {
      table.set(days.get(t), t);
    }
    return table
        .reply(Table.FIELDS)
        .put("shortfall", table.shortfalls)
        .put("joint_score", days.stream().mapToDouble(OneStep.Day::logScore).toArray())
        .put("efficiency", days.stream().mapToDouble(OneStep.Day::efficiency).toArray())
        .put("values", stretches.stream().map(Backtest.Stretch::values).toArray(double[][]::new))
        .putText(
            "failures", stretches.stream().map(Backtest.Stretch::failure).toArray(String[]::new));
  }
}
