# How a fit answers the generics of R/generics.R unless its model's file says otherwise, and how one is made.

# nolint start: object_name_linter.
#' @export
traits.latentvol_fit <- function(x) {
  new_traits()
}

#' @export
data_request.latentvol_fit <- function(x) {
  new_request(
    model_request(x$model), control_request(x$control),
    y = engine_values(x$series, x$control), inputs = side_inputs(x), method = x$method, x[["penalty"]],
    scaling = scaling_request(x)
  )
}

#' @export
fit_request.latentvol_fit <- function(fit, most = forecast_draws, merge = TRUE) {
  point_request(fit)
}

#' @export
scored_cells.latentvol_fit <- function(x) {
  !is.na(engine_values(x$series, x$control))
}

#' @export
filter_new_days.latentvol_fit <- function(fit, known, reply = NULL) {
  list(fit = with_terms(fit, reply %||% extension(fit, known)))
}

#' @export
with_series.latentvol_fit <- function(fit, values, dated, changes) {
  abort("This kind of model takes no further series. Fit it again to add one.")
}

#' @export
decay_rates.latentvol_fit <- function(fit) {
  NULL
}

#' @export
needs_paths.latentvol_fit <- function(fit) {
  describe_parameters(fit$model)$needs_paths == 1
}

#' @export
gaps_warning.latentvol_fit <- function(fit, held) {
  NULL
}

#' @export
decoded_fit.latentvol_fit <- function(fit) {
  fit
}

#' @export
zero_is_null.latentvol_fit <- function(fit) {
  rep(FALSE, length(fit$coefficients))
}

#' @export
slant_owners.latentvol_fit <- function(fit) {
  list()
}

#' @export
restrictions.latentvol_fit <- function(small, large, refuse) {
  refuse("fits of `", class(small)[1], "()` are not tested against each other")
}
# nolint end

# Like filter_new_days(), for a fit that may be scaled. If the scales of its known days have changed, all are filtered.
take_in_days <- function(fit, known, reply = NULL) {
  if (!is_scaled(fit)) {
    return(filter_new_days(fit, known, reply))
  }
  view <- scaled_view(fit)
  same <- identical(view$unscaled$scaling$shifts[seq_len(known)], fit$scaling$shifts)
  view$terms <- fit$terms + fit$scaling$shifts
  filtered <- filter_new_days(view, if (same) known else 0)
  replace(filtered, "fit", list(unscaled_fit(filtered$fit)))
}

# A fit of several series with a further column of `values`, and nothing else brought up to date.
with_column <- function(fit, values, changes) {
  fit$series$values <- cbind(fit$series$values, values)
  fit$series$changes <- c(fit$series[["changes"]], if (changes) colnames(values))
  fit$model$series <- colnames(fit$series$values)
  fit$model$columns <- if (!is.null(fit$model[["columns"]])) union(fit$model$columns, colnames(values))
  fit
}

extension_request <- function(fit, known, request = fit_request(fit, Inf)) {
  new_request(request, known = known)
}

extension <- function(...) {
  engine_call("extend", extension_request(...), "Filtering")
}

new_task <- function(class, ...) {
  structure(list(...), class = c(class, "latentvol_fit"))
}

# A fit from the engine's reply, which has the estimates and each day's term of the log-likelihood.
new_fit <- function(task, reply) {
  fit <- c(list(format_version = format_version), task, estimate_fields(reply, parameter_names(task$model)))
  fit[c("ranges", "df")] <- list(parameter_ranges(task$model), sum(fit$status != "fixed"))
  fit$estimated_rows <- nrow(task$series$values)
  with_terms(structure(fit, class = class(task)), reply)
}

# What every search reports about its parameters.
estimate_fields <- function(reply, names) {
  list(
    coefficients = stats::setNames(reply$values, names), status = stats::setNames(reply$status, names),
    covariance = matrix(reply$covariance, length(names), dimnames = list(names, names)),
    converged = reply$converged == 1
  )
}

# Brings a fit up to date with the engine's pass over its days.
with_terms <- function(fit, reply) {
  scored <- scored_rows(fit)
  fit[c("terms", "state")] <- list(replace(reply$terms, !scored, NA), reply$state)
  fit[c("loglik", "nobs")] <- list(sum(reply$terms[scored]), sum(scored))
  if (!is.finite(fit$loglik)) {
    abort("The data are impossible, to double precision, under these parameters. Check their units.")
  }
  if (traits(fit)$likelihood == "none") {
    fit[c("loglik", "terms")] <- list(NA_real_, NA * fit$terms)
  }
  fit
}
