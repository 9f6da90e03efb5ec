# How the SV model of one series answers the generics of R/generics.R.

# nolint start: object_name_linter.

#' @export
fit_title.svm_fit <- function(fit) {
  model <- paste0(model_title(fit$model), if (is_random_walk(fit$coefficients)) ", random walk")
  c(model, paste0(method_text(fit), ", ", sample_text(fit), grid_text(fit$control)))
}

#' @export
refit_arguments.svm_fit <- function(fit, changes) {
  c(model_arguments(fit, changes), list(method = fit$method, prior = fit[["prior"]]))
}

#' @export
traits.svm_fit <- function(x) {
  new_traits(
    "log_variance", switch(x$method, qml = "quasi", gmm = "unmaximised", "exact"), random = x$method == "bayes",
    sandwich = switch(x$method, ml = "available", bayes = "none", "built in"), maximal = !has_prior(x),
    lags = lag_count(x$model), profile = x$method == "ml"
  )
}

#' @export
scored_cells.svm_fit <- function(x) {
  cbind(scored_days(engine_returns(x$series, x$control), x$model))
}

#' @export
filter_new_days.svm_fit <- function(fit, known, reply = NULL) {
  reply <- reply %||% extend_recent(fit, known) %||% extension(fit, known)
  list(fit = with_likelihood(fit, reply), warnings = c(accuracy_warning(reply), grid_warnings(reply)))
}

#' @export
decay_rates.svm_fit <- function(fit) {
  values <- point_values(fit)
  if (has_two_components(fit$model)) {
    c(fast = values[["phi"]], slow = values[["phi_slow"]])
  } else if (!is_random_walk(values)) {
    values[["phi"]]
  }
}

#' @export
daily_scores.svm_fit <- function(fit, label) {
  return_scores(current_format(fit))
}

# nolint end

with_likelihood <- function(fit, reply) {
  nobs <- reply[["nobs"]] %||% sum(scored_rows(fit))
  replace(fit, c("loglik", "state", "nobs"), list(reply$loglik, kept_state(reply), nobs))
}

# The filter forgets, so extend_recent() extends a long fit from at most this many of its last days. It gives NULL if
# the whole series must be filtered.
recent_days <- 8000

extend_recent <- function(fit, known) {
  if (known < 2 * recent_days || fit$method != "ml" || !is.null(fit$control[["m"]])) {
    return(NULL)
  }
  recent <- with_days(fit, (known - recent_days + 1):nrow(fit$series$values))
  reply <- engine_call("gain", new_request(point_request(recent), known = recent_days), "Filtering")
  if (!is.null(reply[["gain"]])) {
    added <- sum(scored_rows(recent)[-seq_len(recent_days)])
    c(reply, list(loglik = fit$loglik + reply$gain, nobs = fit$nobs + added))
  }
}

model_arguments <- function(fit, changes) {
  arguments <- list(
    y = fit$series, family = fit[["spline"]]$settings %||% fit$model$family, mean = fit$model$mean,
    leverage = fit$model$leverage, control = fit$control, components = fit$model[["components"]] %||% 1,
    lags = if (has_lags(changes[["mean"]] %||% fit$model$mean)) max(1, lag_count(fit$model)) else 1
  )
  if (length(fit$control[["tick"]]) > 1) {
    arguments$control$tick <- fit$tick[order(fit$series$rows)]
  }
  changed <- intersect(names(changes), c(names(arguments), input_names()))
  arguments[changed] <- changes[changed]
  for (input in setdiff(input_names("argument"), changed)) {
    arguments[input] <- list(stored_input(fit, input, arguments$y))
  }
  kept <- vapply(input_kinds()[names(side_inputs(arguments))], function(kind) kind$entries[1], "")
  parts <- c(
    fit$model[intersect(kept, names(fit$model))],
    component_parts(arguments$components, arguments$family, check_control(arguments$control))
  )
  model <- new_model(arguments$family, arguments$mean, arguments$leverage, parts, arguments$lags)
  fixed <- fit$coefficients[fit$status == "fixed"]
  arguments$fixed <- fixed[names(fixed) %in% parameter_names(model)]
  arguments
}

# The inputs that a title names, in order. A stored backtest is matched to its fit by title, so this order must not
# change.
titled_inputs <- function(model) {
  intersect(c("xreg", "realized", input_names()), model_inputs(model))
}

model_title <- function(model) {
  paste0(
    "Stochastic volatility", if ("beta2" %in% model$betas) " in mean", ", ", model$family, " errors",
    if (model$mean == "ar1" || lag_count(model) > 1) paste0(", AR(", lag_count(model), ") mean"),
    if (model$mean %in% c("constant", "zero")) paste0(", ", model$mean, " mean"),
    if (model$leverage) ", leverage", if (has_two_components(model)) ", two components",
    paste(sprintf(", %s", vapply(input_kinds()[titled_inputs(model)], `[[`, "", "what")), collapse = "")
  )
}

grid_text <- function(control) {
  if (!is.null(control[["m"]])) {
    paste0(
      ", grid of ", control$m, " from ", control$range[1], " to ", control$range[2],
      if (!has_density_weights(control)) paste0(", ", control$transition, " transition")
    )
  }
}
