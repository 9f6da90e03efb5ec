#' Compare fits of the same data
#'
#' Ranks models by AIC, best first, or by DIC if all are from [svm_bayes()]. [anova()][anova.latentvol_fit] tests those
#' that are nested.
#'
#' Models can score different days: each lag leaves one first return unscored. Each
#' log-likelihood here is the sum of one-step log predictive densities over the days that all the
#' models score, so it can differ from [logLik()]. The first days of an ARMA mean in fGarch, whose
#' residuals it sets to zero, are not scored.
#'
#' Fits are ranked on their returns alone. A realized measure counts only by what it adds to later days' forecasts, so
#' the Bayesian criteria, which include it, are left out unless all the fits share it.
#' Quasi-likelihoods are ranked only against each other: see [quick-estimators].
#'
#' A fit with a prior counts only its effective parameters in `df`: see [typical-prior]. A pool has the weighted mean of
#' its members' `df`, since each moves the pool's score by its weight.
#'
#' @section Backtests:
#' Backtests of the same days make a [league table][backtest-league].
#'
#' @param ... Fits from this package or from [fGarch::garchFit()], backtests, or one list of them. Names
#'   label the rows.
#' @return A data frame with `model`, `df`, `nobs`, `logLik`, `AIC`, `BIC` and `delta_AIC`. If there
#'   are posteriors, it also has their `criteria`, and takes their log-likelihood at their `centre`. It keeps
#'   the fits, so that [plot()][plot.fit_comparison] can lay their standard deviations over each other.
#' @references Sakamoto, Y., Ishiguro, M. and Kitagawa, G. (1986). Akaike Information Criterion Statistics. D. Reidel.
#' @family comparison
#' @export
#' @examples
#' y <- log_returns(EuStockMarkets[, "DAX"])
#' compare_fits(normal = svm_fit(y, mean = "zero"), t = svm_fit(y, family = "t"))
compare_fits <- function(...) {
  fits <- labelled_fits(list(...), substitute(list(...)))
  if (any(vapply(fits, inherits, NA, "svm_backtest"))) {
    return(compare_backtests(fits))
  }
  scores <- Map(function(fit, label) daily_scores(fit, label), fits, names(fits))
  check_rankable(fits, names(fits))
  scores <- lapply(scores, without_leading_gap)
  for (i in seq_along(scores)[-1]) {
    check_same_data(scores[[1]]$data, scores[[i]]$data, names(fits)[c(1, i)])
  }
  terms <- do.call(cbind, lapply(scores, `[[`, "terms"))
  shared <- stats::complete.cases(terms)
  loglik <- colSums(terms[shared, , drop = FALSE])
  df <- vapply(scores, `[[`, 1, "df")
  table <- data.frame(
    model = names(fits), df = df, nobs = sum(shared), logLik = loglik,
    AIC = 2 * df - 2 * loglik, BIC = log(sum(shared)) * df - 2 * loglik
  )
  table$delta_AIC <- table$AIC - min(table$AIC)
  if (any(vapply(fits, has_criteria, NA))) {
    table <- cbind(table, shared_criteria(fits, colSums(!is.na(terms)) == sum(shared)))
  }
  table <- table[order(if (is.null(table$DIC) || anyNA(table$DIC)) table$AIC else table$DIC), ]
  rownames(table) <- NULL
  structure(table, fits = fits, class = c("fit_comparison", "data.frame"))
}

# The Bayesian criteria, for the posteriors that score just the shared days.
shared_criteria <- function(fits, comparable) {
  bayesian <- vapply(fits, has_criteria, NA)
  if (!share_measure(fits)) {
    bayesian <- bayesian & vapply(fits, function(fit) is.null(measure_of(fit)), NA)
  }
  rows <- matrix(NA_real_, length(fits), length(criteria_names), dimnames = list(NULL, criteria_names))
  for (i in which(bayesian & comparable)) {
    rows[i, ] <- current_format(fits[[i]])$criteria
  }
  if (any(bayesian & !comparable)) {
    warn(
      "The Bayesian criteria of ", ticked(names(fits)[bayesian & !comparable]), " count days that ",
      "another model does not, so they are left out. To rank them, give every model the same lags, ",
      "as with `mean = \"ar1\", fixed = c(beta0 = 0, beta1 = 0)`."
    )
  }
  rows
}

has_criteria <- function(fit) {
  is_fit(fit) && !is.null(fit[["criteria"]])
}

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
  terms <- log(do.call(density, c(list(z), shape[names(shape) %in% names(formals(density))])) / fit@sigma.t)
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

# A test of two fits needs likelihoods of one kind, and of the same data.
#' @exportS3Method lmtest::lrtest
lrtest.latentvol_fit <- function(object, ...) { # nolint: object_name_linter.
  fits <- Filter(is_fit, list(object, ...))
  check_same_likelihood(fits)
  for (i in seq_along(fits)[-1]) {
    data <- lapply(fits[c(1, i)], function(fit) without_leading_gap(list(data = fit$series$values))$data)
    check_same_data(data[[1]], data[[2]], paste("fit", c(1, i)))
  }
  if (varies(vapply(fits, stats::nobs, 1))) {
    abort("These fits score different days, as when their lags differ. `anova()` tests them on those they share.")
  }
  if (any(vapply(fits, function(fit) traits(fit)$random || !traits(fit)$maximal, NA))) {
    warn(
      "The log-likelihood of a posterior, its mode or a pool is no maximum, so this test does not apply. ",
      "Use `compare_fits()`."
    )
  }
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
