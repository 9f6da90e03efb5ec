# Turning a period's standard deviation into a year's, and what periods and time axes are called.

# For each series of a fit, the periods in a year that `annualise` asks for, or 1 for none. `annualise = NULL` is like
# TRUE, but gives 1 and no error if the dates do not tell.
annual_periods <- function(annualise, fit) {
  given <- is_number(annualise) && is.finite(annualise) && annualise > 0
  if (!given && !is.null(annualise) && !isTRUE(annualise) && !isFALSE(annualise)) {
    abort("`annualise` must be TRUE, FALSE or the periods in a year, such as 252, not ", describe(annualise), ".")
  }
  periods <- if (given) as.numeric(annualise) else if (!isFALSE(annualise)) own_periods_a_year(fit)
  if (is.null(periods) && isTRUE(annualise)) {
    abort("The returns have no dates that tell the periods in a year. Give their number, as in `annualise = 252`.")
  }
  rep_len(periods %||% 1, ncol(fit$series$values))
}

# What an axis or a table calls a quantity.
annual_label <- function(label, periods) {
  if (all(periods == 1)) label else paste("Annualised", ascii_lower(label))
}

# The name of a period, given how many make a year. Data without dates count as daily.
period_name <- function(periods) {
  if (is.null(periods) || (periods > 200 && periods < 370)) {
    "day"
  } else {
    switch(as.character(periods), `52` = "week", `12` = "month", `4` = "quarter", "period")
  }
}

# What one row of a series is called.
period_unit <- function(series) {
  period_name(periods_a_year(series))
}

time_label <- function(series) {
  if (series$container == "plain") "Day" else ""
}
