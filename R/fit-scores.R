# Each fit's daily log scores, and whether the likelihoods of several fits can be compared.

measure_of <- function(fit) {
  if (is_fit(fit)) fit[["realized"]]
}

share_measure <- function(fits) {
  all(vapply(fits, function(fit) identical(measure_of(fit), measure_of(fits[[1]])), NA))
}

check_same_likelihood <- function(fits) {
  check_rankable(fits, paste("fit", seq_along(fits)))
  if (!share_measure(fits)) {
    abort(
      "The likelihood of a fit with a realized measure includes that measure, so it cannot be ranked against one ",
      "without it. `compare_fits()` ranks them on the returns alone."
    )
  }
}

labelled_fits <- function(fits, expressions, caller = "compare_fits") {
  labels <- vapply(as.list(expressions)[-1], function(e) if (is.language(e)) deparse1(e) else "", "")
  if (length(fits) == 1 && is.list(fits[[1]]) && !inherits(fits[[1]], c("latentvol_fit", "svm_backtest"))) {
    fits <- unclass(fits[[1]])
    labels <- rep("", length(fits))
  }
  if (length(fits) == 0) {
    abort("Give `", caller, "()` at least one fit.")
  }
  named <- nzchar(names(fits) %||% rep("", length(fits)))
  labels[named] <- names(fits)[named]
  labels[labels == ""] <- paste("fit", which(labels == ""))
  stats::setNames(fits, make.unique(labels))
}

# A fit's `data` (a matrix), its `df`, and the `terms` of its log-likelihood: NA on unscored days.
daily_scores <- function(fit, label) {
  UseMethod("daily_scores")
}

#' @export
daily_scores.default <- function(fit, label) {
  abort("`", label, "` is not a fit from latentvol or fGarch, but ", describe(fit), ".")
}

#' @export
daily_scores.latentvol_fit <- function(fit, label) {
  fit <- current_format(fit)
  # A day's term covers whichever of its values are known, so several series must share their gaps.
  data <- if (has_several(fit)) engine_values(fit$series, fit$control) else fit$series$values
  list(data = data, df = fit$df, terms = fit$terms)
}

# The same for a fit that keeps no terms, or whose terms include those of a measure.
return_scores <- function(fit) {
  terms <- engine_call("pointwise", point_request(fit))$terms
  list(data = fit$series$values, df = fit$df, terms = replace(terms, !scored_rows(fit), NA))
}

#' @export
daily_scores.fGARCH <- function(fit, label) {
  check_installed("fGarch", "Comparing with a GARCH fit")
  settings <- fit@fit$params
  densities <- c(norm = "dnorm", std = "dstd", ged = "dged", snorm = "dsnorm", sstd = "dsstd", sged = "dsged")
  if (!settings$cond.dist %in% names(densities)) {
    abort(
      "`", label, "` has `cond.dist = \"", settings$cond.dist, "\"`, which cannot be ranked here. ",
      "Refit it with ", quoted(names(densities), "or"), "."
    )
  }
  package <- if (settings$cond.dist == "norm") "stats" else "fGarch"
  density <- getExportedValue(package, densities[[settings$cond.dist]])
  values <- c(fit@fit$par, shape = settings$shape, skew = settings$skew)
  shape <- list(nu = values[["shape"]], xi = values[["skew"]])
  z <- as.numeric(fit@residuals / fit@sigma.t)
  shape <- shape[names(shape) %in% names(formals(density))]
  terms <- log(do.call(density, c(list(z), shape)) / fit@sigma.t)
  terms[seq_len(max(fit@fit$series$order[c("u", "v")]))] <- NA
  list(data = cbind(as.numeric(fit@data)), df = length(fit@fit$par), terms = as.numeric(terms))
}

without_leading_gap <- function(scores) {
  rows <- cumsum(rowSums(!is.na(scores$data))) > 0
  scores$data <- scores$data[rows, , drop = FALSE]
  scores$terms <- scores$terms[rows]
  scores
}

check_same_data <- function(one, other, labels, consequence = "their likelihoods cannot be compared") {
  same <- identical(dim(one), dim(other)) && all(is.na(one) == is.na(other)) &&
    all(abs(one - other) <= 1e-10 * max(abs(one), na.rm = TRUE), na.rm = TRUE)
  if (!same) {
    abort(
      ticked(labels), " were fitted to different data",
      if (nrow(one) != nrow(other)) paste0(" (", nrow(one), " and ", nrow(other), " rows)"),
      ", so ", consequence, ". Fit both to the same returns, in the same units."
    )
  }
}

#' @export
AIC.latentvol_fit <- function(object, ..., k = 2) {
  check_same_likelihood(list(object, ...))
  NextMethod()
}

#' @export
BIC.latentvol_fit <- function(object, ...) {
  check_same_likelihood(list(object, ...))
  NextMethod()
}

# Only maxima of the same kind of likelihood can be ranked.
check_rankable <- function(fits, labels) {
  kinds <- vapply(fits, function(fit) if (is_fit(fit)) traits(fit)$likelihood else "exact", "")
  if (length(fits) > 1 && any(kinds == "none")) {
    abort("There is no likelihood in ", ticked(labels[kinds == "none"]), ". Compare results of `backtest()` instead.")
  }
  if (length(fits) > 1 && any(kinds == "unmaximised")) {
    abort(
      ticked(labels[kinds == "unmaximised"]), " matches moments and maximises no likelihood, so it cannot be ",
      "ranked. Refit it with `method = \"ml\"`."
    )
  }
  if (any(kinds == "quasi") && !all(kinds == "quasi")) {
    abort(
      ticked(labels[kinds == "quasi"]), " has a quasi-likelihood, of the log squared returns, which cannot ",
      "be ranked against a likelihood. Fit every model with `method = \"ml\"`."
    )
  }
  means <- lapply(fits[kinds == "quasi"], function(fit) c(fit$mean, linear_coefficients(fit)))
  if (!all(vapply(means, function(mean) isTRUE(all.equal(mean, means[[1]])), NA))) {
    abort(
      "Quasi-likelihoods with different means describe different log squares, so they cannot be ranked. ",
      "Give them the same mean and data, or use `method = \"ml\"`."
    )
  }
}

linear_coefficients <- function(fit) {
  fit$coefficients[c(fit$model$betas, fit$model$regressors)]
}
