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
  criterion <- if (is.null(table$DIC) || anyNA(table$DIC)) table$AIC else table$DIC
  table <- table[order(criterion), ]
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
