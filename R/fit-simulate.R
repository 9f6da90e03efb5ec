#' Simulate a stochastic volatility model
#'
#' Draws returns and log-variances from the model of [svm_fit()]. The first `h` comes from the
#' stationary distribution, and the first lags are zero. The draws follow [set.seed()].
#'
#' @param n The number of days.
#' @inheritParams svm_loglik
#' @return A data frame with the returns `y` and the log-variances `h`, which include any regressors and seasons.
#'   If `params` has `omega`, a column `realized` has the measure.
#' @family simulation
#' @export
#' @examples
#' set.seed(1)
#' path <- svm_simulate(1000, c(mu = 0, phi = 0.98, sigma = 0.15, nu = 8), family = "t")
#' plot(path$y, type = "l")
svm_simulate <- function(n, params, family = "normal", xreg = NULL, vreg = NULL, season = NULL) {
  n <- check_count(n, "n", most = limits$returns)
  season <- as_season(season)
  tables <- input_tables(list(xreg = xreg, vreg = vreg, season = season$table), "", list())
  data <- step_inputs(tables, NULL, n, "")
  season <- fit_seasons(season, data[["season"]], as_table(rep(1, n), "n"), svm_control())
  data$season <- season$codes
  parts <- input_parts(data, tables, season)
  parts$measured <- if ("omega" %in% setdiff(names(params), parts[["regressors"]])) TRUE
  model <- model_of_parameters(params, family, parts)
  values <- check_parameters(params, model, "params", complete = TRUE)
  request <- new_request(model_request(model), blank_days(n, side_inputs(data)), values = values, threads = 1)
  list2DF(Filter(length, simulate_paths(request, 1)[c("y", "h", "realized")]))
}

# The data of a request to simulate `n` days that follow no observed returns.
blank_days <- function(n, inputs) {
  list(y = numeric(), inputs = inputs, ahead = n)
}

simulate_paths <- function(request, paths) {
  check_result_size(as.numeric(request$ahead) * paths * max(1, length(request$series)), "The simulation")
  reply <- engine_call("simulate", new_request(request, paths = paths, seed = draw_seed()), "Simulating")
  if (any(is.infinite(reply$y))) {
    abort("The simulated returns overflow. Use a smaller `sigma` or `phi`, or smaller lags: `beta1` within (-1, 1).")
  }
  if (!is.null(request[["trading"]])) {
    reply$y[!request$trading] <- 0
  }
  reply
}

#' Simulate from a fit
#'
#' Draws new series from the fitted model. For a posterior, each has its own draw of the parameters.
#'
#' @param object A fit.
#' @param nsim The number of simulations.
#' @param seed `NULL`, or a seed for this call alone, as in [stats::simulate()].
#' @param n The number of days in each. The default is the length of the data, or with `continue`
#'   the rows of `newxreg`, or else one.
#' @param continue Whether the series carry on from the end of the data, given all of it. Otherwise
#'   they start from the stationary distribution.
#' @param newxreg,newvreg,newseason The regressors and seasons of the simulated days, unless those of the data apply.
#' @param ... Not used.
#' @return A data frame with a column of returns for each simulation, or for a fit of several series a list of
#'   matrices. Its attribute `h` has the log-variances behind them, or `state` the regimes, and `realized` any measure.
#' @family simulation
#' @export
#' @examples
#' fit <- svm_fit(log_returns(EuStockMarkets[, "DAX"]))
#' head(simulate(fit, nsim = 3, seed = 1))
#' simulate(fit, nsim = 3, n = 5, continue = TRUE)
simulate.latentvol_fit <- function(object, nsim = 1, seed = NULL, n = NULL, continue = FALSE, newxreg = NULL,
                                   newvreg = NULL, newseason = NULL, ...) {
  check_dots_empty(...)
  fit <- current_format(object)
  nsim <- check_count(nsim, "nsim")
  days <- nrow(fit$series$values)
  usual <- if (check_flag(continue, "continue")) 1 else days
  given <- given_inputs("new")
  if (is.null(n)) {
    n <- if (length(given) == 0) usual else NROW(given[[1]])
  }
  n <- check_count(n, "n", most = limits$returns)
  inputs <- if (!continue && n == days && length(given) == 0 && !is_scaled(fit)) {
    side_inputs(replace(fit, "xreg", list(complete_regressors(fit[["xreg"]]))))
  } else {
    # A calendar need not reach the end of a series as long as the data.
    suppressWarnings(coming_inputs(fit, n, given), classes = if (continue) character() else "latentvol_events_warning")
  }
  request <- if (continue || !traits(fit)$stationary) {
    new_request(origin_request(fit, n, inputs, nsim, merge = FALSE), trading = coming_trading(fit, n))
  } else {
    changed_request(fit_request(with_days(fit, 1), nsim, merge = FALSE), blank_days(n, inputs))
  }
  with_seed(seed, paths_table(simulate_paths(request, nsim), fit, nsim))
}

paths_table <- function(reply, fit, nsim) {
  by_series <- function(values) {
    paths <- path_columns(values, nsim)
    if (has_several(fit)) lapply(as.data.frame(paths), series_columns, fit) else paths
  }
  returns <- if (has_several(fit)) by_series(reply$y) else as.data.frame(by_series(reply$y))
  if (!has_states(fit)) {
    measures <- if (length(reply$realized) > 0) by_series(reply$realized)
    return(structure(returns, h = by_series(reply$h), realized = measures))
  }
  states <- path_columns(as.integer(reply$h) + 1L, nsim)
  structure(returns, state = states[seq_len(nrow(states) / ncol(fit$series$values)), , drop = FALSE])
}

path_columns <- function(values, nsim) {
  matrix(values, ncol = nsim, dimnames = list(NULL, paste0("sim_", seq_len(nsim))))
}
