#' Let the data choose the error distribution
#'
#' A value for `family` in [svm_fit()]: the error density is a mixture of `2k + 1` cubic B-splines,
#' each standardised to integrate to one. `family = "spline"` means these defaults.
#'
#' @section The model:
#' A first fit with t errors places the knots, which widen towards the tails and reach well past its
#' furthest error. It also sets the width of the density, so that the errors have about unit scale in any
#' units, as in the other families. The level of `h` is estimated with the rest. It is `$spline$level`, and
#' not among the coefficients.
#'
#' With `mean = "zero"` the model is the paper's, and the density may have any mean. Every other mean
#' equation has `beta0`, and a stiff penalty holds the density's mean near zero.
#'
#' B-splines end at their last knot. So that any later return has a finite score, the density has a
#' fixed share of 0.002 from a t distribution with 5 degrees of freedom and scale 2.
#'
#' The fit maximises the log-likelihood less `lambda / 2` times the sum of squared differences of
#' the weights. It also takes off `tail_penalty / 2` times the sum of squared second differences of their
#' logarithms, which keeps the weights between outliers from falling to zero. [logLik()] gives the unpenalised
#' value with the effective degrees of freedom. Standard errors take the knots and `lambda` as given.
#'
#' @section Other knots:
#' Knots are on the scale of the errors, so the same ones serve returns in percent and in fractions.
#'
#' With `knots = "quantiles"`, `2k - 3` knots lie at equally spaced quantiles of the first fit's errors, those of zero
#' returns aside. Four more on each side carry the tails, with ever wider gaps. The penalty acts on the weights, so it
#' cannot smooth away chance differences between the gaps. A small `k`, such as 7, keeps the density from rippling.
#'
#' Knots of your own must rise, and be odd in number: `2k + 5` of them make `2k + 1` splines. The middle one must lie
#' within 0.5 of the errors' median. They should reach past the furthest error, since a spline fades over its last
#' knots. If over 0.2% of the errors lie outside there is a warning, and over 2% an error.
#'
#' @section Cross-validation:
#' Each of `partitions` random partitions holds out a share of the returns as missing, fits the model
#' to the rest, and takes the log-likelihood of the held-out returns alone. With `"cv"` the candidates are the
#' powers of 4 from 256 to 262,144, and further ones while the best lies at an end. Candidates of your own are not
#' extended: there is a warning if the best is at an end, and beats its neighbour by two standard errors. The partitions
#' follow [set.seed()].
#'
#' [update()] places the knots and chooses `lambda` again, by the same rules. The refits of [backtest()] and
#' [bootstrap_fit()] keep both.
#'
#' @param k There are `2k + 1` splines. Each needs at least four returns.
#' @param lambda The weight of the penalty. Cross-validation chooses it from a vector of candidates, or with `"cv"`
#'   from its own.
#' @param order The order of the differences in the penalty.
#' @param partitions The number of partitions.
#' @param holdout The share of the returns that each holds out.
#' @param tail_penalty The weight of the second penalty. With 0, the penalty is that of the paper's
#'   equation 8. The search then takes longer, and the density has holes between the outliers.
#' @param knots `NULL` for knots that widen towards the tails, `"quantiles"`, or your own, which then set `k`.
#' @param ... Not used.
#' @return A list of class `svm_spline`. A fit has it as `$spline`, with the `lambda` used, the
#'   `knots`, the `weights`, the `level` of `h`, the density's `moments`, and the table `cv` of each
#'   candidate's mean `score` and its standard error against the best. That can be the `family` in
#'   [dsmn()] and its kin. `plot(fit, "density")` and `plot(fit, "cv")` draw it.
#' @references Langrock, R., Michelot, T., Sohn, A. and Kneib, T. (2014). Semiparametric stochastic
#'   volatility modelling using penalized splines. arXiv:1308.5836.
#' @family fitting
#' @export
#' @examples
#' y <- log_returns(EuStockMarkets[, "DAX"])
#' fit <- svm_fit(y, family = svm_spline(k = 15, lambda = 10000), mean = "zero")
#' fit
#' plot(fit, "density")
#' qsmn(c(0.01, 0.99), fit$spline)
#'
#' svm_spline(knots = seq(-12, 12, by = 0.5), lambda = c(100, 1000, 10000))
svm_spline <- function(k = 20, lambda = "cv", order = 2, partitions = 40, holdout = 0.1, tail_penalty = 1,
                       knots = NULL, ...) {
  check_dots_empty(...)
  lambda <- check_lambda(lambda)
  knots <- check_knots(knots, if (!missing(k)) check_count(k, "k", least = 3, most = 100))
  if (is.numeric(knots)) {
    k <- (length(knots) - 5) / 2
  }
  if (check_probability(holdout, "holdout") > 0.5) {
    abort("`holdout` must be at most 0.5, so that most returns are fitted, not ", holdout, ".")
  }
  if (!is_number(tail_penalty) || tail_penalty < 0 || tail_penalty > 1e6) {
    abort("`tail_penalty` must be one number from 0 to 1e6, not ", describe(tail_penalty), ".")
  }
  spline <- structure(
    list(
      k = check_count(k, "k", least = 3, most = 100), lambda = lambda, order = check_count(order, "order", most = 4),
      partitions = check_count(partitions, "partitions", least = 2, most = 1000), holdout = holdout,
      tail_penalty = as.numeric(tail_penalty)
    ),
    class = "svm_spline"
  )
  # The field `knots` is left for those that a fit has placed.
  spline$placement <- knots
  spline
}

is_spline <- function(family) {
  inherits(family, "svm_spline") || identical(family, "spline")
}

# The arguments of svm_spline(), from "spline", from settings or from a fitted spline.
spline_settings <- function(family) {
  fields <- as.list(unclass(family))
  fields$knots <- fields[["placement"]]
  do.call(svm_spline, fields[intersect(names(formals(svm_spline)), names(fields))])
}

is_weight <- function(names) {
  startsWith(names, "[weight ")
}

with_weights <- function(spline, values) {
  weights <- exp(append(unname(values[is_weight(names(values))]), 0, spline$k))
  spline[c("level", "weights")] <- list(values[["mu"]], weights / sum(weights))
  spline
}

#' @export
print.svm_spline <- function(x, ...) {
  warn_dots_unused(...)
  writeLines(paste0(
    if (is.null(x$weights)) "Settings for" else "A fitted density of", " ", 2 * x$k + 1,
    " B-splines", placement_text(x), ": lambda ", enumerate(vapply(x$lambda, format, ""), "or"),
    ", differences of order ", x$order
  ))
  invisible(x)
}

placement_text <- function(spline) {
  if (!is.null(spline$placement)) if (is.numeric(spline$placement)) " on given knots" else " with knots at quantiles"
}

# Points over all the knots, closest where the knots are.
density_points <- function(spline) {
  stats::approx(spline$knots, n = 8 * length(spline$knots))$y
}

# `k` is NULL unless the user gave it.
check_knots <- function(knots, k) {
  if (is.null(knots) || identical(knots, "quantiles")) {
    return(knots)
  }
  if (!is.numeric(knots) || !all(is.finite(knots))) {
    abort("`knots` must be NULL, \"quantiles\" or finite numbers, not ", describe(knots), ".")
  }
  knots <- plain_numbers(knots)
  if (!length(knots) %in% (2 * 3:100 + 5)) {
    abort(
      "`knots` must hold an odd number of values from 11 to 205, four more than there are splines, but it has ",
      length(knots), ". For example, use `seq(-10, 10, by = 0.5)`."
    )
  }
  if (any(diff(knots) < 1e-3)) {
    abort(
      "Each of `knots` must be at least 0.001 above the one before. Sort them and drop repeats. ", knots_scale_text
    )
  }
  if (!is.null(k) && 2 * k + 5 != length(knots)) {
    abort("`k = ", k, "` needs ", 2 * k + 5, " `knots`, but there are ", length(knots), ". Leave `k` out.")
  }
  knots
}

check_lambda <- function(lambda) {
  if (identical(lambda, "cv") || (is_number(lambda) && lambda >= 0 && lambda <= 1e12)) {
    return(lambda)
  }
  if (!is.numeric(lambda) || length(lambda) < 2 || !isTRUE(all(lambda > 0 & lambda <= 1e12))) {
    abort(
      "`lambda` must be \"cv\", one number from 0 to 1e12, or a vector of candidates above 0 and up to 1e12, not ",
      describe(lambda), "."
    )
  }
  sort(unique(plain_numbers(lambda)))
}

knots_scale_text <- "Knots are on the scale of the errors, which is about 1 in any units of `y`."
