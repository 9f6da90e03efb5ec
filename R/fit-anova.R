#' Likelihood-ratio tests of nested fits
#'
#' Sorts the fits by their number of parameters, and tests each against the one before it.
#'
#' For each lag, a model leaves one first return unscored. A fit that scores days which another does not is estimated
#' again without them, so every log-likelihood in the table is a maximum on the same days. It can then differ from
#' [logLik()]. A test takes the larger model to be right; for standard errors that do not, see [intervals].
#'
#' @section What is nested:
#' * In [svm_fit()]: a shorter `mean`, no `leverage`, fewer `lags` or regressors, no `season` or a coarser one,
#'   and any parameters held by `fixed`. The fits must share their `realized` measure, their grid and their `zeros`.
#' * Among its families: `"normal"` in every other but the spline; `"t"` and `"gt"` in `"skew_t"` and `"sn_t"`;
#'   `"slash"` in `"sn_slash"`; `"vg"` in `"sn_vg"`; and `"sn"` in `"sn_t"`, `"sn_slash"` and `"sn_vg"`.
#' * In [baseline_fit()]: `"garch"` in `"gjr"` in `"aparch"`, and for any one model `"normal"` in `"t"` in `"skew_t"`.
#' * In [regime_fit()]: no `trend`, a lower `order`, and `fixed` parameters.
#'
#' Other pairs are refused. So are fits that maximise no likelihood of the returns: the [quick-estimators], [msv_fit()],
#' splines, fits with a prior, posteriors, pools, portfolios, and fits that [extend_fit()] has lengthened.
#'
#' @section The null distribution:
#' With `k` restrictions it is chi-squared with `k` degrees of freedom, but for these cases.
#' * Normal tails are the limit of an infinite `nu`, on the boundary of its range. The distribution is then an equal
#'   mixture of the chi-squared with `k - 1` and with `k` degrees of freedom, which halves the p-value if `k` is 1.
#' * With one component the second's `phi_slow` means nothing, and so do the parameters of a state that is not there. No
#'   chi-squared distribution applies to one against two components, or to numbers of states. The table has the
#'   statistic, and `NA` for its p-value. To get one, [simulate()] series from the smaller fit, fit both models to
#'   each, and count how often their statistic is larger.
#' * `phi = 1` is a unit root, which has no chi-squared limit. That test is refused.
#'
#' @section The package lmtest:
#' `lrtest()` follows the same rules, and keeps the fits in the order given. Where `anova()` refuses a pair of fits of
#' the same data, it warns and gives no p-value. So does `waldtest()`, which tests only that coefficients are zero, and
#' only those that [tidy()] tests by their standard errors. Both need fits, not the names of terms or a formula.
#'
#' @param object,... Two or more fits of the same returns. Names label the rows.
#' @param test Only `"LRT"`, or its other name `"Chisq"`.
#' @return A data frame of class `anova`, with a row for each fit: its number of parameters `npar`, its `logLik`, the
#'   statistic `Chisq`, the number of restrictions `Df`, and the p-value `Pr(>Chisq)`. The attribute `nobs` is the
#'   number of shared days. The printed heading states each null hypothesis and its distribution.
#' @references Self, S. G. and Liang, K.-Y. (1987). Asymptotic properties of maximum likelihood estimators and
#'   likelihood ratio tests under nonstandard conditions. Journal of the American Statistical Association 82, 605-610.
#' @family comparison
#' @importFrom stats anova
#' @export
#' @examples
#' y <- log_returns(EuStockMarkets[, "DAX"])
#' normal <- svm_fit(y, mean = "constant")
#' heavy <- update(normal, family = "t")
#' anova(normal, heavy, lagged = update(heavy, mean = "ar1"))
anova.latentvol_fit <- function(object, ..., test = "LRT") {
  check_choice(test, c("LRT", "Chisq"), "test")
  fits <- if (missing(object)) {
    labelled_fits(list(...), substitute(list(...)), "anova")
  } else {
    labelled_fits(list(object, ...), substitute(list(object, ...)), "anova")
  }
  fits <- Map(testable_fit, fits, names(fits))
  if (length(fits) < 2) {
    abort("`anova()` needs two or more nested fits. For a test of each coefficient of one fit, use `tidy()`.")
  }
  fits <- fits[order(vapply(fits, `[[`, 1, "df"))]
  nulls <- lapply(seq_along(fits)[-1], function(i) null_hypothesis(fits[c(i - 1, i)]))
  tested <- ratio_tests(fits, nulls)
  table <- data.frame(npar = vapply(fits, `[[`, 1, "df"), logLik = tested$loglik, row.names = names(fits))
  table[c("Chisq", "Df", "Pr(>Chisq)")] <- as.data.frame(rbind(NA, tested$tests))
  structure(table, heading = anova_heading(fits, nulls, tested), nobs = tested$days, class = c("anova", "data.frame"))
}

# Tests null hypotheses about some fits, on the `days` that they all score. It gives each fit's `loglik` on those,
# whether it was `refitted` for that, and `tests`, with a row from ratio_test() for each hypothesis.
ratio_tests <- function(fits, nulls) {
  shared <- Reduce(`&`, lapply(fits, scored_rows))
  refitted <- vapply(fits, function(fit) any(scored_rows(fit) != shared), NA)
  maxima <- Map(fits, refitted, f = function(fit, again) if (again) maximum_on(fit, shared) else fit)
  unsettled <- !vapply(maxima, `[[`, NA, "converged")
  if (any(unsettled)) {
    warn(
      "The search of ", ticked(names(fits)[unsettled]), " did not converge, so a statistic may be wrong. ",
      "Refit with other values in `start`, or a larger `max_iter` in `svm_control()`."
    )
  }
  loglik <- vapply(maxima, `[[`, 1, "loglik")
  tests <- lapply(nulls, function(null) {
    statistic <- 2 * diff(unname(loglik[null$labels]))
    ratio_test(statistic, null, fits[[null$labels[2]]])
  })
  list(loglik = loglik, refitted = refitted, days = sum(shared), tests = do.call(rbind, tests))
}

# Gives the fit back if it maximises the likelihood of its data, which a likelihood-ratio test needs. Otherwise it says
# why not.
testable_fit <- function(fit, label) {
  if (!is_fit(fit)) {
    abort("`", label, "` is not a fit from latentvol, but ", describe(fit), ". `compare_fits()` also takes fGarch's.")
  }
  fit <- current_format(fit)
  own <- traits(fit)
  obstacle <- if (!is.null(fit[["members"]])) {
    "is a pool, which maximises no likelihood. Test its members' models, or use `compare_fits()`"
  } else if (own$likelihood == "quasi" && has_several(fit)) {
    "has a quasi-likelihood, whose ratio is not chi-squared. Use `confint()`, or compare results of `backtest()`"
  } else if (own$likelihood %in% c("quasi", "unmaximised")) {
    "is a quick estimate, which does not maximise the likelihood of the returns. Refit it with `method = \"ml\"`"
  } else if (own$likelihood == "none") {
    "has no likelihood. Give results of `backtest()` to `compare_fits()`"
  } else if (own$random) {
    "is a posterior. Use `svm_fit()`, or `compare_fits()` for the marginal likelihoods"
  } else if (!is.null(fit[["margins"]])) {
    "is estimated in two steps, so its likelihood is no maximum. Use `compare_fits()`"
  } else if (!own$maximal) {
    "has a prior, so its likelihood is no maximum. Refit it with `prior = NULL`, or use `compare_fits()`"
  } else if (!is.null(fit[["spline"]])) {
    "has a spline's penalty, so its likelihood is no maximum. Use `compare_fits()`"
  } else if (fit$df > 0 && fit$estimated_rows < nrow(fit$series$values)) {
    "was extended, so its likelihood is no maximum. Estimate it again with `update()`"
  }
  if (!is.null(obstacle)) {
    abort("No likelihood-ratio test applies: `", label, "` ", obstacle, ".")
  }
  fit
}

# What restrictions() says of a smaller and a larger fit, with their `labels` and the number of restrictions, `df`.
null_hypothesis <- function(pair) {
  labels <- names(pair)
  check_same_data(pair[[1]]$series$values, pair[[2]]$series$values, labels)
  check_same_setting(pair)
  refuse <- function(...) {
    abort(
      "`", labels[1], "` is not nested in `", labels[2], "`: ", ..., ". To rank fits that are not nested, use ",
      "`compare_fits()`."
    )
  }
  if (!identical(class(pair[[1]]), class(pair[[2]]))) {
    refuse("they come from `", class(pair[[1]])[1], "()` and `", class(pair[[2]])[1], "()`")
  }
  null <- restrictions(pair[[1]], pair[[2]], refuse)
  df <- pair[[2]]$df - pair[[1]]$df
  if (df == 0) {
    abort(ticked(labels), " are the same model, so there is nothing to test. Drop one.")
  }
  c(null, list(labels = labels, df = df))
}

# Refuses two fits whose likelihoods differ in kind, although their returns are the same: by their measure, their grid
# or their treatment of zeros.
check_same_setting <- function(pair) {
  differ <- function(pick) !isTRUE(all.equal(pick(pair[[1]]), pick(pair[[2]]), check.attributes = FALSE))
  if (differ(function(fit) fit[["realized"]])) {
    abort(
      ticked(names(pair)), " do not have the same realized measure, so their likelihoods are of different data. ",
      "`compare_fits()` ranks them on the returns alone."
    )
  }
  grid <- function(fit) {
    if (!is.null(fit$control[["m"]])) list(fit$control$m, fit$control$range, fit$control[["transition"]] %||% "density")
  }
  if (differ(grid) || differ(function(fit) list(fit$control$zeros, fit[["tick"]]))) {
    abort(
      ticked(names(pair)), " differ in their grid or in how they treat zeros, so their likelihoods cannot be ",
      "compared. Fit both with the same `control`."
    )
  }
}

# The statistic, its degrees of freedom and its p-value. A clearly negative statistic means that the larger model's
# search failed. A slightly negative one is allowed, for the error of the grid and of the search. More is allowed at a
# large `nu`: the search stops at a finite one, which costs up to 1 / nu a day if the tails are thinner than the
# normal's.
ratio_test <- function(statistic, null, larger) {
  nu <- if (null$boundary) larger$coefficients[[tail_index()]] else 0
  allowance <- 0.02 + if (nu > 100) larger$nobs / nu else 0
  if (statistic < -allowance) {
    warn(
      "`", null$labels[2], "` has a lower likelihood than `", null$labels[1], "`, which it contains, so its search ",
      "missed the maximum and there is no p-value. Refit it from the other's estimates, where it takes `start`."
    )
    return(c(statistic, null$df, NA))
  }
  statistic <- max(0, statistic)
  mixed_df <- null$df - c(0, if (null$boundary) 1)
  p <- if (statistic == 0) 1 else mean(chi_square_p(statistic, mixed_df))
  c(statistic, null$df, if (null$identified) p else NA)
}

anova_heading <- function(fits, nulls, tested) {
  c(
    paste0("Likelihood-ratio tests on ", count_text(tested$days), " ", period_unit(fits[[1]]$series), "s"), "",
    wrapped(paste0(names(fits), ": ", vapply(fits, function(fit) fit_title(fit)[1], ""))), "",
    ratio_notes(fits, nulls, tested$refitted), ""
  )
}

ratio_notes <- function(fits, nulls, refitted) {
  wrapped(c(
    lapply(nulls, function(null) null_text(null, fits[[null$labels[1]]])),
    if (any(refitted)) paste0("Estimated again on the shared days: ", toString(names(fits)[refitted]), ".")
  ))
}

null_text <- function(null, smaller) {
  at_limit <- names(which(smaller$status == "lower" | smaller$status == "upper"))
  paste0(
    null$labels[1], " against ", null$labels[2], " tests ", enumerate(null$text), if (!null$identified) {
      ". Some parameters then mean nothing, so there is no chi-squared p-value: see ?anova.latentvol_fit."
    } else if (null$boundary) {
      sprintf(", on the boundary, by an equal mixture of chi-squared(%d) and chi-squared(%d).", null$df - 1, null$df)
    } else {
      sprintf(", by chi-squared(%d).", null$df)
    },
    if (null$identified && length(at_limit) > 0) {
      paste0(" That is only a guide, since ", enumerate(at_limit), " of ", null$labels[1], " ended at a boundary.")
    }
  )
}
