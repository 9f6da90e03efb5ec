# Forecasts of auto_fit() over several days: the sum of the returns against GJR, and that of the measure against HAR.

quantile_loss_over <- function(days) {
  function(fit, y, measure) {
    windows <- backtest(fit, y, 0.01, n_ahead = days, n_sim = 10000)$forecasts
    mean((windows$y - windows$var_0.01) * (0.01 - (windows$y < windows$var_0.01)))
  }
}

# This form of QLIKE is zero for a perfect forecast, so that a ratio of two is free of the units.
qlike_over <- function(days) {
  function(fit, y, measure) {
    windows <- backtest(fit, y, 0.05, newrealized = measure, n_ahead = days, n_sim = 200)$forecasts
    ratio <- (windows$measure / windows$realized)[which(windows$measure > 0)]
    mean(ratio - log(ratio) - 1)
  }
}

races <- data.frame(
  Loss = c("1% quantile", rep("QLIKE", 3)), Days = c(10, 1, 5, 22), Against = c("GJR", rep("HAR", 3))
)
results <- Map(races$Against, races$Days, f = function(rival, days) {
  measured <- rival == "HAR"
  score <- if (measured) qlike_over(days) else quantile_loss_over(days)
  compete(leading_group(found$series), c(
    auto = single(auto_fit, measured = measured, score = score),
    rival = single(baseline_fit, tolower(rival), measured = measured, score = score)
  ))
})
ratios <- lapply(results, function(result) figures(result, "auto") / figures(result, "rival"))
summary <- stacked(lapply(ratios, sort), f = function(ratio) {
  data.frame(
    Series = length(ratio), Won = sum(ratio < 1), `Median ratio` = sprintf("%.3f", stats::median(ratio)),
    Best = sprintf("%.3f", ratio[1]), Worst = sprintf("%.3f", rev(ratio)[1]), check.names = FALSE
  )
})
each <- data.frame(Series = names(ratios[[1]]))
each[paste(races$Loss, "at", races$Days)] <- lapply(ratios, sprintf, fmt = "%.3f")
c(
  section("Longer horizons", cbind(races, summary)[summary$Series > 0, ]), section("Each series' ratios", each),
  failures(do.call(c, results))
)
