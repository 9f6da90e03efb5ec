# How long a shock to volatility lasts, and the level that volatility returns to: see ?summary.latentvol_fit.
persistence <- function(fit) {
  rates <- decay_rates(fit)
  if (is.null(rates)) {
    return(NULL)
  }
  parts <- fit[["margins"]] %||% list(fit)
  labels <- names(parts) %||% if (has_several(fit)) fit$model$series
  sds <- sqrt(unlist(lapply(parts, function(part) vapply(implied_moments(part, 0), function(x) x$moments[2], 1))))
  sds[is.na(sds)] <- Inf
  halves <- abs(log(0.5) / log(abs(rates)))
  if (length(halves) <= length(sds)) {
    halves <- stats::setNames(rep_len(halves, length(sds)), labels)
  }
  list(
    half_life = halves, long_run_sd = stats::setNames(sds, labels),
    periods = part_periods(parts), long_run_known = 10 * unname(utils::tail(halves, length(sds))) < fit$nobs
  )
}

# The periods in a year. That is one number, unless some series are closed in a part of the week.
part_periods <- function(parts) {
  periods <- unlist(lapply(unname(parts), own_periods_a_year))
  if (varies(periods)) periods else periods[1]
}

print_persistence <- function(x, digits) {
  if (is.null(x[["half_life"]])) {
    return(invisible())
  }
  periods <- x[["periods"]]
  unit <- period_name(if (!is.null(periods)) max(periods))
  two <- length(x$half_life) > length(x$long_run_sd)
  yearly <- if (!is.null(periods)) sqrt(periods) * x$long_run_sd
  table <- cbind(if (two) x$half_life[["fast"]] else x$half_life, x$long_run_sd, yearly, deparse.level = 0)
  if (nrow(table) > 6) {
    table <- apply(table, 2, stats::quantile, 0:2 / 2, names = FALSE)
    rownames(table) <- c("Lowest", "Median", "Highest")
  }
  text <- apply(table, 2, format, digits = max(2, digits - 1))
  if (nrow(table) == 1) {
    slow <- if (two) paste0(" if fast, ", format(x$half_life[["slow"]], digits = max(2, digits - 1)), " if slow")
    writeLines(c(
      paste0("Half-life of a shock to volatility: ", text[1], " ", unit, "s", slow),
      paste0("Long-run volatility (standard deviation): ", text[2], " a ", unit, sprintf(", %s a year", text[-(1:2)]))
    ))
  } else {
    colnames(text) <- c(paste0("Half-life, ", unit, "s"), paste("Long-run sd, a", unit), "a year")[seq_len(ncol(text))]
    writeLines(c("", "Shocks to volatility, and its long-run level:"))
    print(text, quote = FALSE, right = TRUE)
  }
  if (!all(x$long_run_known | is.infinite(utils::tail(x$half_life, length(x$long_run_known))))) {
    writeLines("The long-run level is a rough guess where the data span under ten half-lives.")
  }
}
