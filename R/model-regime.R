#' Fit a regime-switching model
#'
#' A hidden Markov model with a few states, for one series or several, by maximum likelihood. The chain
#' starts from its stationary distribution.
#'
#' @section Families:
#' * `"normal"`: each state has its own means and covariance matrix. States are ordered by volatility,
#'   calmest first.
#' * `"bernoulli"`: the series hold zeros and ones, such as traded or not, and are independent given
#'   the state. On day `t` the logit of a one is the state's own, plus `trend * t` if there is a trend.
#'   States are ordered by their share of ones, lowest first.
#'
#' A missing value, also in only some columns of a row, is integrated out.
#'
#' @section Baselines:
#' `states = 1` is independence. For one series of zeros and ones, `states = 1` with `order = 1` or `2`
#' is a Markov chain on the values themselves. It conditions on the first days, and on those after a
#' gap. Its states are the histories, oldest day first. [compare_fits()] ranks all these on the days
#' that they share.
#'
#' @section The search:
#' The likelihood has many peaks. EM runs from `starts` starting points, and quasi-Newton steps finish
#' the best. The starts are the same in every run, and do not use R's random numbers.
#'
#' The likelihood of normal states is also unbounded, since a state can shrink onto a few points or onto
#' exact zeros. Such a solution is dropped. A state must hold three more days than it has parameters.
#' One with under ten times that, and a variance under a hundredth of the whole series', may be a chance cluster.
#' It is kept if it beats the other solutions by more than chance would: by the logarithm of the length, times one more
#' than its number of parameters. If every start collapses, the call stops and says so.
#'
#' @section Parameters:
#' `gamma_1_2` is the probability of a switch from state 1 to state 2. Then come `mean_1` and `sd_1`, or
#' `logit_1`, for each state, and `trend`. With several series their names follow, as in `mean_1_DAX`
#' and `cor_1_DAX_SMI`. In a Markov chain, `p_01` is the probability of a one after a zero and a one.
#'
#' @param y One series or several: a vector, matrix, `ts`, `zoo` or `xts` object, or a data frame with
#'   perhaps a date column. It may be long, with a date, a symbol and a value in each row.
#' @param states The number of states.
#' @param family `"normal"` or `"bernoulli"`.
#' @param trend For `"bernoulli"`: whether the logits share a linear trend in time.
#' @param order 0, or the order of a Markov chain: see below.
#' @param starts The number of starting points. The default is 40 for each state beyond the first, and
#'   fewer for more than 10,000 days.
#' @param fixed Values for every parameter, named as [coef()] names them. The model then only filters.
#' @param start Values for every parameter, as one more starting point.
#' @param control Settings from [svm_control()]: `zeros`, `threads` and `max_iter`.
#' @return A list of class `regime_fit`, for the [usual methods][svm_fit-methods], [decode()],
#'   [predict()][predict.latentvol_fit], [model_moments()] and [bootstrap_fit()]. Beside the fields of
#'   [svm_fit()] it has:
#'   * `transition`: the transition matrix, with a row for each state that is left.
#'   * `stationary`: the long-run share of each state.
#'   * `mean`, `sd`: matrices of state by series. `correlation` is a list with a matrix for each state.
#'   * `logit`, `trend`, `probability`: for `"bernoulli"`. The last is that of a one, on the middle day.
#'
#'   The pseudo-residuals of several series are those of each on its own, given all earlier days. Those
#'   of zeros and ones take the middle of the step in the distribution function.
#' @references Zucchini, W. and MacDonald, I. L. (2009). Hidden Markov Models for Time Series: An
#'   Introduction Using R, chapter 13. Chapman and Hall/CRC.
#' @family regimes and several series
#' @export
#' @examples
#' fit <- regime_fit(log_returns(EuStockMarkets[, "DAX"]))
#' fit
#' plot(fit)
#'
#' large <- abs(MASS::SP500[1:1000]) > 0.5
#' compare_fits(
#'   independent = regime_fit(large, 1, "bernoulli"),
#'   chain = regime_fit(large, 1, "bernoulli", order = 1),
#'   hidden = regime_fit(large, 2, "bernoulli")
#' )
regime_fit <- function(y, states = 2, family = "normal", trend = FALSE, order = 0, starts = NULL,
                       fixed = NULL, start = NULL, control = svm_control()) {
  family <- check_choice(family, c("normal", "bernoulli"), "family")
  series <- as_panel(y, limits$regime_series)
  task <- new_task(
    c("regime_fit", "latentvol_panel"), model = regime_model(series, states, family, trend, order, starts),
    method = "ml", control = refuse_rounded(check_control(control), "regime_fit"), series = series
  )
  doubts <- if (family == "normal") {
    c(check_not_prices(series, control), panel_warnings(series, control, regimes = TRUE))
  }
  given <- check_regime_values(fixed, task, "fixed")
  values <- given %||% check_regime_values(start, task, "start")
  check_regime_data(task, is.null(given))
  reply <- engine_call("fit", new_request(data_request(task), values = values, held = !is.null(given)), "Fitting")
  fit <- new_fit(task, reply)
  labels <- state_labels(fit$model)
  fit$transition <- matrix(reply$transition, length(labels), byrow = TRUE, dimnames = list(labels, labels))
  fit$stationary <- stats::setNames(reply$stationary, labels)
  fields <- state_parameters(fit)
  fit[names(fields)] <- fields
  fit$warnings <- c(doubts, regime_warnings(fit))
  fit$call <- match.call()
  raise_warnings(fit)
}

regime_model <- function(series, states, family, trend, order, starts) {
  model <- list(
    kind = "regime", family = family, states = check_count(states, "states", most = limits$states),
    trend = check_flag(trend, "trend"), order = check_count(order, "order", least = 0, most = 2),
    series = colnames(series$values)
  )
  if (trend && family != "bernoulli") {
    abort("`trend` applies only to `family = \"bernoulli\"`. Drop it, or take the trend out of `y`.")
  }
  if (order > 0 && !all(family == "bernoulli", states == 1, !trend, ncol(series$values) == 1)) {
    abort(
      "A Markov chain, `order = ", order, "`, needs one series, `family = \"bernoulli\"`, `states = 1` and no trend."
    )
  }
  starts_per_state <- ceiling(max(4, min(40, 4e5 / nrow(series$values))))
  usual <- max(1, (states - 1) * starts_per_state)
  model$starts <- check_count(starts %||% usual, "starts", most = limits$starts)
  model
}

state_labels <- function(model) {
  switch(model$order + 1, as.character(seq_len(model$states)), c("0", "1"), c("00", "01", "10", "11"))
}

# The parameters of the states, as the fields of a fit.
state_parameters <- function(fit) {
  values <- fit$coefficients
  if (fit$model$order > 0) {
    return(list())
  }
  series <- colnames(fit$series$values)
  by_state <- function(kind, columns = series) {
    matrix(
      values[startsWith(names(values), kind)], fit$model$states, length(columns),
      byrow = TRUE, dimnames = list(state_labels(fit$model), columns)
    )
  }
  if (is_binary(fit)) {
    trend <- if (fit$model$trend) values[["trend"]] else 0
    middle <- (nrow(fit$series$values) + 1) / 2
    logit <- by_state("logit_")
    return(list(logit = logit, trend = trend, probability = stats::plogis(logit + trend * middle)))
  }
  pairs <- by_state("cor_", seq_len(choose(length(series), 2)))
  correlation <- lapply(seq_len(nrow(pairs)), function(state) correlation_matrix(pairs[state, ], series))
  list(mean = by_state("mean_"), sd = by_state("sd_"), correlation = correlation)
}

check_regime_values <- function(values, task, name) {
  task$coefficients <- values <- check_all_parameters(values, task$model, name)
  if (!is.null(values)) {
    switches <- matrix(values[startsWith(names(values), "gamma_")], ncol = task$model$states)
    if (any(colSums(switches) > 1)) {
      abort("In `", name, "`, the probabilities of leaving a state add up to more than 1. Lower them.")
    }
    check_correlations(state_parameters(task)$correlation, name)
  }
  values
}

check_regime_data <- function(task, estimated) {
  parameters <- if (estimated) length(parameter_names(task$model))
  values <- task$series$values
  if (is_binary(task)) {
    check_binary(task$series, task$control, "y")
  }
  check_data_size(task)
  if (isTRUE(parameters > limits$regime_parameters)) {
    abort(
      "This model has ", count_text(parameters), " parameters, but the limit is ",
      count_text(limits$regime_parameters), ". Use fewer states or series."
    )
  }
  known <- engine_values(task$series, task$control)
  if (!is.null(parameters)) {
    check_panel_estimable(known, parameters, colSums(is.na(known) & !is.na(values)), !is_binary(task))
  }
  if (!any(scored_rows(task))) {
    abort("No day of `y` can be scored: too many values are missing. Check that it is the right column.")
  }
}

# A switching probability near zero casts no doubt on the fit, so it gets no warning. `$status` still shows that it is
# at its boundary.
regime_warnings <- function(fit) {
  unused <- names(which(startsWith(names(fit$status), "gamma_") & fit$coefficients < 1e-3))
  c(
    zeros_warning(fit), convergence_warning(fit),
    distinctness_warning(fit) %||% c(limit_warnings(fit, unused), flat_warning(fit, unused))
  )
}

distinctness_warning <- function(fit) {
  if (fit$model$states == 1 || fit$df == 0) {
    return(NULL)
  }
  plain <- engine_call("fit", changed_request(data_request(fit), states = 1, starts = 1, held = FALSE))
  if (fit$loglik - sum(plain$terms) < fit$df - length(plain$values) + 1) {
    paste(
      "The data show no clear regimes: the fit is little better than one with a single state, so these states",
      "and their standard errors may be chance. Use `states = 1`, or a longer series."
    )
  }
}

# nolint start: object_name_linter.

#' @export
fit_title.regime_fit <- function(fit) {
  model <- fit$model
  what <- if (model$order > 0) {
    paste("Markov chain of order", model$order)
  } else {
    paste0(
      "Regime-switching model, ", model$states, " ", model$family, if (model$states == 1) " state" else " states",
      if (has_several(fit)) paste(",", ncol(fit$series$values), "series"), if (model$trend) ", with a trend"
    )
  }
  c(what, paste0(method_text(fit), ", ", periods_text(fit)))
}

#' @export
refit_arguments.regime_fit <- function(fit, changes) {
  same <- !any(c("states", "family", "trend", "order") %in% names(changes))
  c(
    list(y = fit$series, control = fit$control), fit$model[c("states", "family", "trend", "order")],
    if (same) list(starts = fit$model$starts, fixed = if (fit$df == 0) fit$coefficients)
  )
}

#' @export
traits.regime_fit <- function(x) {
  per_day <- c("The table of days and states" = max(ncol(x$series$values), x$model$states))
  new_traits("regime", joint = TRUE, binary = x$model$family == "bernoulli", values_per_day = per_day)
}

# A Markov chain conditions on its first days, and on those after a gap.
#' @export
scored_cells.regime_fit <- function(x) {
  scored <- NextMethod()
  for (lag in seq_len(x$model$order)) {
    scored <- scored & c(FALSE, scored[-length(scored)])
  }
  scored
}

#' @export
decay_rates.regime_fit <- function(fit) {
  if (!is_binary(fit)) c(Mod(eigen(fit$transition, only.values = TRUE)$values), 0)[2]
}

# nolint end
