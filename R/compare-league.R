# Printing a league table.

# The model confidence set that is shown holds the best model with this confidence.
league_confidence <- 0.9

# The details that a league table carries in its attribute, or NULL if the table has been cut or changed into something
# else.
league_details <- function(x) {
  league <- attr(x, "league")
  needed <- c("model", "log_score", "delta_log_score", "dm_p", "qlike", "mcs_p")
  if (!is.null(league) && nrow(x) > 0 && all(needed %in% names(x)) && all(x$model %in% names(league$tests))) league
}

#' @rdname backtest-league
#' @export
print.backtest_league <- function(x, ...) {
  league <- league_details(x)
  if (is.null(league) || ...length() > 0) {
    return(NextMethod())
  }
  levels <- unlist(lapply(league$alpha, level_rows, x, league), recursive = FALSE)
  in_set <- ifelse(x$mcs_p >= 1 - league_confidence - 1e-9, "yes", "no")
  rows <- c(
    list(`Log score` = decimals(x$log_score, 1), `  Gap to the highest` = decimals(x$delta_log_score, 1)), levels,
    stats::setNames(list(decimals(x$qlike, 4)), paste("QLIKE on", league$proxy)),
    list(`As good as the best, p` = p_values(x$dm_p), `Confidence set, p` = p_values(x$mcs_p)),
    stats::setNames(list(replace(in_set, is.na(in_set), "")), paste("In the", percent(league_confidence), "set"))
  )
  table <- do.call(rbind, Filter(function(row) any(nzchar(row)), rows))
  colnames(table) <- x$model
  writeLines(c(paste0("Backtests of ", league$sample, ", ranked by the ", league$loss), ""))
  print(table, quote = FALSE, right = TRUE)
  writeLines(c("", "A lower loss is better. The data cannot tell the models in the set from the best."))
  invisible(x)
}

# The rows of one tail probability. Several series have their exceptions added up, and no common light.
level_rows <- function(alpha, x, league) {
  tests <- lapply(league$tests[x$model], function(own) own[own$alpha == alpha, ])
  rows <- list(
    vapply(tests, function(own) count_text(sum(own$hits)), ""),
    `  Traffic light` = vapply(tests, function(own) if (nrow(own) == 1) own$traffic_light else "", ""),
    `  Quantile loss` = loss_text(x[[risk_column("quantile_loss", alpha)]]),
    `  Joint loss with ES` = decimals(x[[risk_column("fz_loss", alpha)]], 4)
  )
  names(rows)[1] <- sprintf("%s VaR: exceptions, %.1f due", percent(alpha), sum(tests[[1]]$expected))
  rows
}
