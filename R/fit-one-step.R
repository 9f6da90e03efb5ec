#' One-step forecasts of a fit's own days
#'
#' Each day is forecast from the days before it, at the fitted parameters or a posterior's `centre`.
#'
#' * `fitted()` gives the forecast's mean, `sigma()` its standard deviation and `quantile()` its quantiles.
#' * `residuals()` gives the pseudo-residuals `qnorm(F(y[t] | earlier days))`, which are independent and standard
#'   normal if the model is right. One is `NA` on a day that the likelihood does not score.
#'
#' @param object,x A fit.
#' @param type `"standardized"` gives `(y - fitted()) / sigma()`, as GARCH packages do. Those have a variance of one,
#'   but keep heavy tails. `"realized"` gives the pseudo-residuals of the measure, given the earlier days and the day's
#'   own return.
#' @param probs Probabilities.
#' @param weights A portfolio, as in [tail_risk()]. The result is then that of these same holdings on each past day.
#' @param ... Not used.
#' @return A value for each row of the data, in the kind of container that the data came in; the dates of a data
#'   frame become names. There is a column for each of several series, and from `quantile()` for each probability.
#' @references Abanto-Valle, C. A., Langrock, R., Chen, M.-H. and Cardoso, M. V. Stochastic volatility in mean models
#'   with heavy-tailed distributions: a maximum likelihood approach using structured hidden Markov models. Manuscript.
#'
#'   Zucchini, W. and MacDonald, I. L. (2009). Hidden Markov Models for Time Series: An Introduction Using R. Chapman
#'   and Hall/CRC.
#' @name one-step
#' @family results
#' @examples
#' fit <- svm_fit(log_returns(EuStockMarkets[, "DAX"]))
#' sd(residuals(fit), na.rm = TRUE)
#' tail(cbind(sigma(fit), quantile(fit, 0.01)))
NULL

#' @rdname one-step
#' @export
residuals.latentvol_fit <- function(object, type = "returns", ...) {
  check_dots_empty(...)
  type <- sub("^standardised$", "standardized", type)
  switch(check_choice(type, c("returns", "standardized", "realized"), "type"),
    returns = daily_values(object, "residual"),
    standardized = standardized_residuals(current_format(object)),
    realized = in_container(measure_residuals(current_format(object)), object$series)
  )
}

standardized_residuals <- function(fit) {
  forecasts <- in_sample(fit, moments_only = TRUE)
  if (any(is.infinite(forecasts$sd))) {
    abort("The fit's tails are so heavy that it has no variance to standardize by. Use `type = \"returns\"`.")
  }
  values <- (c(fit$series$values) - forecasts$mean) / forecasts$sd
  in_container(series_columns(replace(values, !scored_cells(fit), NA), fit), fit$series)
}

#' @rdname one-step
#' @export
fitted.latentvol_fit <- function(object, ...) {
  check_dots_empty(...)
  daily_values(object, "mean")
}

#' @rdname one-step
#' @export
sigma.latentvol_fit <- function(object, ..., weights = NULL) {
  check_dots_empty(...)
  if (is.null(weights)) {
    return(daily_values(object, "sd"))
  }
  fit <- current_format(object)
  in_container(book_in_sample(fit, checked_book(weights, fit), moments_only = TRUE)$sd, fit$series)
}

#' @rdname one-step
#' @export
quantile.latentvol_fit <- function(x, probs = c(0.01, 0.05), ..., weights = NULL) {
  check_dots_empty(...)
  fit <- current_format(x)
  probs <- check_probability(probs, "probs", several = TRUE)
  check_result_size(as.numeric(length(probs)) * length(fit$series$values), "The quantiles")
  labels <- percent(probs)
  if (has_several(fit) && is.null(weights)) {
    labels <- c(outer(fit$model$series, labels, paste))
  }
  book <- checked_book(weights, fit)
  reply <- if (is.null(book)) in_sample(fit, probs) else book_in_sample(fit, book, probs)
  in_container(matrix(reply$quantile, ncol = length(labels), dimnames = list(NULL, labels)), fit$series)
}

daily_values <- function(fit, field) {
  fit <- current_format(fit)
  in_container(series_columns(in_sample(fit, moments_only = field != "residual")[[field]], fit), fit$series)
}

# The one-step forecasts of the fit's own days. With a `book`, they are those of its profit.
in_sample <- function(fit, probabilities = numeric(), book = NULL, moments_only = FALSE) {
  request <- new_request(point_request(fit), p = probabilities, moments_only = if (moments_only) TRUE)
  request <- with_book(request, book, risk_effort / 10)
  reply <- in_book_units(engine_call("in_sample", request, "Filtering"), request)
  if (is.null(book)) {
    reply$residual[!scored_cells(fit)] <- NA
  }
  if (traits(fit)$warm_up > 0) {
    known <- rowSums(scored_cells(fit)) > 0
    early <- cumsum(known) - known < traits(fit)$warm_up
    reply <- lapply(reply, function(values) replace(values, rep_len(early, length(values)), NA))
  }
  reply
}

# A book's one-step forecasts, and its profit `y` on each day. A series bears no risk on the days when it is closed.
book_in_sample <- function(fit, book, probabilities = numeric(), moments_only = FALSE) {
  book <- while_trading(book, known_trading(fit, fit$series))
  y <- outcomes_of(book, engine_values(fit$series, fit$control))
  c(in_sample(fit, probabilities, book, moments_only), list(y = c(y)))
}

measure_residuals <- function(fit) {
  fit <- decoded_fit(fit)
  if (is.null(fit[["realized"]]) || traits(fit)$hidden == "none") {
    abort("This fit has no realized measure in an SV model. Give `realized` to `svm_fit()`.")
  }
  engine_call("measure_residuals", point_request(fit), "Filtering")$residual
}
