# The argument `weights`: its forms, its checks, and the way to and from the engine.

# The default `n_sim` of tail_risk(), which backtests and contributions share so that they agree with it.
risk_effort <- 50000

# A portfolio, with one row of weights for all days, or one for each of the returns `new`. NULL without `weights`.
# * `given`: the user's weights, on the fit's series and then on any replicas (see R/model-portfolio-replicas.R).
# * `loadings`, `constants`: each of those holdings as a weighted sum of the fit's series, plus a constant.
# * `weights`, `constant`: the same for the whole.
# * `size`: each row's order of magnitude.
# A book in money has the last three, and more: see R/book-holdings.R.
as_holdings <- function(weights, fit, new = NULL) {
  if (is.null(weights)) {
    return(NULL)
  }
  if (is_book(weights) && (traits(fit)$joint || !has_several(fit)) && !is_binary(fit)) {
    return(book_holdings(weights, fit, new))
  }
  if (!traits(fit)$joint) {
    abort(
      "`weights` needs a fit of several series, such as one from `portfolio_fit()`. Drop it, or for a position in ",
      "money use `positions()`."
    )
  }
  table <- weights_table(weights, fit, new)
  if (!all(is.finite(table)) || all(table == 0)) {
    abort("`weights` must be finite numbers, and not all zero. Give 0 for a series that is not held.")
  }
  given <- named_weights(table, fit)
  holdings <- c(list(given = given), replica_loadings(colnames(given), fit))
  net <- given %*% holdings$loadings
  # A copy that hedges its original leaves only rounding.
  net[abs(net) < 1e-10 * abs(given) %*% abs(holdings$loadings)] <- 0
  holdings[c("weights", "constant")] <- list(net, drop(given %*% holdings$constants))
  largest <- apply(abs(net), 1, max)
  holdings$size <- ifelse(largest == 0, 1, 2^floor(log2(largest)))
  last <- nrow(given)
  holdings$warnings <- c(
    holdings_warnings(fit, net[last, ] != 0), replica_warnings(given[last, ], net[last, ], fit), money_warning(given)
  )
  holdings
}

# The same for one day, with the warnings raised.
checked_holdings <- function(weights, fit) {
  holdings <- as_holdings(weights, fit)
  warn_each(holdings$warnings)
  holdings
}

refuse_no_weights <- function() {
  abort("`weights` must be given: a book from `positions()`, or numbers such as c(AAPL = 0.6, XOM = 0.4).")
}

money_warning <- function(weights) {
  if (max(abs(weights)) >= 1000) {
    c(money = paste(
      "`weights` are in the thousands, as money is, but they multiply log returns in the units of the fit. With",
      "returns in per cent, results are 100 times too large. For a profit, use `weights = positions(...)`."
    ))
  }
}

# The holdings without the series that are closed. `trading` has a row for each day, or is NULL if all trade.
while_trading <- function(holdings, trading) {
  if (!is.null(holdings) && !is.null(trading)) {
    holdings$weights <- daily_rows(holdings$weights, nrow(trading)) * trading
    if (!is.null(holdings[["money"]])) {
      holdings[c("gross", "open")] <- list(daily_rows(holdings$gross, nrow(trading)) * trading, trading)
    }
  }
  holdings
}

# Which series trade on known days. One that has a return did, whatever its usual week.
known_trading <- function(fit, days) {
  usual <- trading_at(fit, days$time)
  if (!is.null(usual)) usual | !is.na(engine_values(days, fit$control))
}

# The same for the `new` days that end the fit's data, on which a series does not trade before its first return.
listed_trading <- function(fit, new) {
  trading <- known_trading(fit, new)
  firsts <- apply(!is.na(fit$series$values), 2, which.max)
  listed <- outer(nrow(fit$series$values) - nrow(new$values) + seq_len(nrow(new$values)), firsts, ">=")
  if (all(listed)) trading else listed & (trading %||% TRUE)
}

# The engine gets weights of about one, so that no square overflows. This draws a seed. A `thrifty` sampler stops once
# it is precise enough, so two forecasts may not meet the same draws.
holdings_request <- function(holdings, effort = risk_effort, thrifty = FALSE) {
  if (!is.null(holdings)) {
    plain <- is.null(holdings[["money"]])
    own <- if (plain) list(holdings = t(holdings$weights / holdings$size)) else book_request(holdings)
    c(own, list(effort = effort, thrifty = thrifty, seed = draw_seed()))
  }
}

# For each row, whether each series is held.
held_series <- function(holdings) {
  (holdings[["gross"]] %||% holdings$weights) != 0
}

has_risk <- function(holdings) {
  rowSums(held_series(holdings)) > 0
}

# An engine's result in the size of the holdings. A return also has the constant, for each of its `periods`.
in_holdings <- function(values, holdings, periods = 0) {
  if (is.null(holdings)) {
    return(values)
  }
  holdings$size * values + periods * holdings$constant
}

# The portfolio's return on each day, or the `values` themselves without `holdings`. A holding without a return keeps
# its last price, as in a desk's profit. The whole has no return only if none of its holdings has one.
holdings_returns <- function(values, holdings) {
  if (is.null(holdings)) {
    return(values)
  }
  days <- nrow(values)
  sums <- if (is.null(holdings[["money"]])) {
    rowSums(daily_rows(holdings$weights, days) * values, na.rm = TRUE) + holdings$constant
  } else {
    rowSums(daily_rows(holdings$amounts, days) * unit_profits(values, holdings)$profits)
  }
  cbind(replace(sums, rowSums(daily_rows(held_series(holdings), days) & !is.na(values)) == 0 & has_risk(holdings), NA))
}

daily_rows <- function(weights, days) {
  weights[rep_len(seq_len(nrow(weights)), days), , drop = FALSE]
}

# A matrix with one row, or one for each of the returns `new`. Its columns have names if the user gave any.
weights_table <- function(weights, fit, new) {
  known <- c(fit$model$series, fit$model[["columns"]])
  if (is_column_of_weights(weights, known)) {
    weights <- stats::setNames(weights[, 1, drop = TRUE], rownames(as.matrix(weights)))
  }
  if (is.list(weights)) {
    check_numeric_parts(if (is.data.frame(weights)) as.list(weights)[names(weights) %in% known] else weights, "weights")
  }
  if (length(dim(weights)) != 2) {
    return(single_weights(weights))
  }
  table <- withCallingHandlers(as_table(weights, "weights"), latentvol_error = function(e) refuse_holdings(weights))
  if (nrow(table$values) == 1) {
    table$values
  } else if (is.null(new)) {
    single_weights(table$values)
  } else {
    table$values[weight_rows(table, new), , drop = FALSE]
  }
}

refuse_holdings <- function(weights) {
  columns <- ascii_lower(c("", colnames(weights)))
  if ("series" %in% columns && any(amount_names %in% columns)) {
    abort("`weights` looks like a table of holdings. Make it a book, with `weights = positions(holdings, prices)`.")
  }
}

# An optimiser's result, such as `solve(covariance) %*% means`, has a row for each series and not for each day.
is_column_of_weights <- function(weights, known) {
  if (length(dim(weights)) != 2 || ncol(weights) != 1 || inherits(weights, c("zoo", "ts"))) {
    return(FALSE)
  }
  labels <- rownames(as.matrix(weights))
  if (!is.null(labels) && is.null(iso_times(labels)) && !all(grepl("^[0-9]+$", labels))) {
    return(TRUE)
  }
  is.null(labels) && !isTRUE(colnames(weights) %in% known)
}

single_weights <- function(weights) {
  values <- if (is.list(weights)) unlist(lapply(weights, without_class)) else without_class(weights)
  if (!is.numeric(values) || length(dim(values)) > 1 || length(values) == 0) {
    abort("`weights` must be one set of numbers, such as c(AAPL = 0.6, XOM = 0.4), not ", describe(weights), ".")
  }
  t(c(values))
}

# The row of a table of weights that is in force on each new day. A dated row holds until the next.
weight_rows <- function(table, new) {
  times <- if (has_dates(table) && has_dates(new)) common_times(table, new)
  if (!is.null(times)) {
    rows <- findInterval(times[[2]], times[[1]])
    if (rows[1] == 0) {
      abort(
        "`weights` starts at ", format(table$time[1]), ", but `newdata` at ", format(new$time[1]),
        ". Add a row of the weights that were held then, or start `newdata` later."
      )
    }
    return(rows)
  }
  new$values <- matrix(1, nrow(new$values))
  matched <- match_rows(table, new, "weights")
  if (!identical(matched$series$rows, new$rows)) {
    abort("`weights` is not in date order, and `newdata` has no dates. Give both with dates.")
  }
  warn_each(matched[["warnings"]])
  matched$rows
}

# A column for each of the fit's series, and for each other one that is held. Those that are not named have zero.
named_weights <- function(table, fit) {
  names <- fit$model$series
  given <- colnames(table)
  if (is.null(given)) {
    given <- if (ncol(table) == length(names)) names else fit$model[["columns"]]
    if (ncol(table) != length(given)) {
      abort(
        "`weights` has ", ncol(table), " values for ", length(names), " series. Name them, as in c(", names[1], " = 1)."
      )
    }
  }
  unknown <- setdiff(given, c(names, fit$model[["columns"]], names(fit[["replicas"]])))
  if (length(unknown) > 0 || anyDuplicated(given)) {
    abort(
      "`weights` names ", quoted(c(unknown, given[duplicated(given)])), if (length(unknown) == 0) " twice",
      ". The fit has ", quoted(names, most = 30), "."
    )
  }
  held <- colSums(table != 0) > 0
  names <- union(names, given[held])
  whole <- matrix(0, nrow(table), length(names), dimnames = list(NULL, names))
  whole[, match(given[held], names)] <- table[, held]
  whole
}
