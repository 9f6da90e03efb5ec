# The layout of stored fits. A release that changes it raises this number, and makes
# `current_format()` migrate every earlier one: see docs/architecture.md.
format_version <- 5L

# Every method passes its fit through here first.
current_format <- function(fit) {
  version <- if (is.list(fit)) fit[["format_version"]]
  if (!is_number(version)) {
    abort("This is not a whole fit: it has no `format_version`. Fit the model again.")
  }
  if (version > format_version) {
    abort(
      "This fit has format version ", version, ", from a newer latentvol. This one reads ",
      "formats up to ", format_version, ". Update the package to open it."
    )
  }
  migrations <- list(from_format_1, from_format_2, from_format_3, from_format_4)
  for (migrate in utils::tail(migrations, format_version - version)) {
    fit <- migrate(fit)
  }
  fit
}

from_format_1 <- function(fit) {
  fit$format_version <- 2L
  names(fit)[names(fit) == "hidden"] <- "all_parameters"
  if (is.list(fit[["state"]])) {
    fit["state"] <- list(if (fit$method != "qml") unname(unlist(fit$state[c("first", "step", "probability")])))
  }
  if (inherits(fit, "latentvol_panel")) {
    fit$model$series <- colnames(fit$series$values)
    fit$estimated_rows <- nrow(fit$series$values)
  }
  if (!is.null(fit[["spline"]])) {
    # Its level stays fixed, which a spline without a `width` needs.
    fit$spline$tail_penalty <- fit$model$spline$tail_penalty <- 1
  }
  if (inherits(fit, "svm_bayes")) {
    fit[c("ess_tail", "pareto_k_limit")] <- list(NA_real_, 0.7)
    fit$criteria[["WAIC"]] <- NA_real_
    fit <- with_usable_centres(fit)
  }
  fit
}

from_format_2 <- function(fit) {
  fit$format_version <- 3L
  if (inherits(fit, "portfolio_fit")) {
    fit$replicas <- list()
    fit$margins <- lapply(fit$margins, current_format)
  }
  if (!is.null(fit[["map"]])) {
    covariance <- stats::cov(engine_values(original_fit(fit)$series, fit$control), use = "pairwise")
    fit$map$covariance <- c(replace(covariance, is.na(covariance), 0))
  }
  fit
}

from_format_3 <- function(fit) {
  fit$format_version <- 4L
  if (inherits(fit, "portfolio_fit")) {
    fit$model[c("beta_rule", "mean")] <- "constant"
    fit$margins <- lapply(fit$margins, current_format)
  }
  fit
}

# With `joint`, it must be able to forecast a weighted sum of its series.
check_fit <- function(fit, joint = FALSE) {
  if (!is_fit(fit)) {
    abort("`fit` must come from `svm_fit()` or another fitting function here, but it is ", describe(fit), ".")
  }
  fit <- current_format(fit)
  if (joint && !traits(fit)$joint) {
    abort("`fit` must be of several series, as from `portfolio_fit()`, but it is a `", class(fit)[1], "`.")
  }
  fit
}

from_format_4 <- function(fit) {
  fit$format_version <- 5L
  if (inherits(fit, "portfolio_fit")) {
    fit$model[c("common_volatility", "market_weights", "close_pairs")] <- list(FALSE, "equal", FALSE)
    fit$margins <- lapply(fit$margins, current_format)
  }
  if (!is.null(fit[["members"]])) {
    fit$members <- lapply(fit$members, current_format)
  }
  fit
}
