#' The error distributions
#'
#' Density, distribution function, quantile function and random draws of the errors of
#' [svm_fit()].
#'
#' All have unit scale, not unit variance. The symmetric ones are scale mixtures of normals,
#' `Z / sqrt(lambda)`:
#'
#' | `family` | `lambda` | Variance |
#' | --- | --- | --- |
#' | `"normal"` | 1 | 1 |
#' | `"t"` | Gamma(nu / 2, rate nu / 2) | nu / (nu - 2) |
#' | `"gt"` | Gamma(nu / 2, rate 1 / 2) | 1 / (nu - 2) |
#' | `"slash"` | Beta(nu, 1) | nu / (nu - 1) |
#' | `"vg"` | Inverse gamma(nu / 2, nu / 2) | 1 |
#'
#' `"gt"` is `"t"` divided by `sqrt(nu)`, so it reaches the same maximum with another `mu` and
#' `beta2`. The variance gamma density is unbounded at zero unless `nu > 1`. `"skew_t"` is the
#' Fernandez-Steel skewing of `"t"`, shifted to mean zero, and needs `nu > 1`.
#'
#' `"sn"`, `"sn_t"`, `"sn_slash"` and `"sn_vg"` are the scale mixtures of the skew normal. They are `"normal"`, `"t"`,
#' `"slash"` and `"vg"` with a `Z` of density `2 * dnorm(z) * pnorm(slant * z)`, shifted to mean zero. That needs
#' `nu > 1` for `"sn_t"`, and `nu > 0.5` for `"sn_slash"`. The skewness of `"sn"` grows only as the cube of `slant`, so
#' its standard error is a poor guide, and its test and its [interval][intervals] come from the likelihood ratio. The
#' three mixtures are integrated numerically, so their fits are slower than those of `"skew_t"`.
#'
#' @param x,q Values of the error.
#' @param p Probabilities.
#' @param n The number of draws, or a vector of that length.
#' @param family The name of the distribution, or the `spline` of a fit: see [svm_spline()].
#' @param nu The tail parameter: the smaller, the heavier the tails. It is recycled against `x`.
#' @param skew For `"skew_t"`: 1 is symmetric, and less than 1 lengthens the left tail.
#' @param log,log.p Whether densities and probabilities are logarithms.
#' @param lower.tail Whether probabilities are those below the value, or above it.
#' @param slant For the skew normal and its mixtures: 0 is symmetric, and less than 0 lengthens the left tail.
#' @return A numeric vector.
#' @references Abanto-Valle, C. A., Bandyopadhyay, D., Lachos, V. H. and Enriquez, I. (2010). Robust Bayesian analysis
#'   of heavy-tailed stochastic volatility models using scale mixtures of normal distributions. Computational Statistics
#'   and Data Analysis 54, 2883-2898.
#'
#'   Abanto-Valle, C. A., Langrock, R., Chen, M.-H. and Cardoso, M. V. Stochastic volatility in mean models with
#'   heavy-tailed distributions: a maximum likelihood approach using structured hidden Markov models. Manuscript.
#'
#'   Branco, M. D. and Dey, D. K. (2001). A general class of multivariate skew-elliptical distributions. Journal of
#'   Multivariate Analysis 79, 99-113.
#'
#'   Fernandez, C. and Steel, M. F. J. (1998). On Bayesian modeling of fat tails and skewness. Journal of the American
#'   Statistical Association 93, 359-371.
#' @name smn
#' @family simulation
#' @examples
#' dsmn(0:3, "slash", nu = 2)
#' qsmn(0.01, "skew_t", nu = 6, skew = 0.9)
#' psmn(rsmn(3, "vg", nu = 5), "vg", nu = 5)
NULL

#' @rdname smn
#' @export
dsmn <- function(x, family = "normal", nu = NULL, skew = 1, log = FALSE, slant = 0) {
  density <- error_function("density", check_values(x, "x"), family, list(nu = nu, skew = skew, slant = slant))
  if (check_flag(log, "log")) density else exp(density)
}

# nolint start: object_name_linter.

#' @rdname smn
#' @export
psmn <- function(q, family = "normal", nu = NULL, skew = 1, lower.tail = TRUE, log.p = FALSE, slant = 0) {
  shape <- list(nu = nu, skew = skew, slant = slant)
  tail <- error_function("probability", check_values(q, "q"), family, shape, lower.tail)
  if (check_flag(log.p, "log.p")) tail else exp(tail)
}

#' @rdname smn
#' @export
qsmn <- function(p, family = "normal", nu = NULL, skew = 1, lower.tail = TRUE, log.p = FALSE, slant = 0) {
  p <- as_probabilities(p, check_flag(log.p, "log.p"))
  error_function("quantile", if (log.p) p else log(p), family, list(nu = nu, skew = skew, slant = slant), lower.tail)
}

# nolint end

#' @rdname smn
#' @export
rsmn <- function(n, family = "normal", nu = NULL, skew = 1, slant = 0) {
  n <- check_count(if (length(n) > 1) length(n) else n, "n", least = 0, most = limits$values)
  request <- family_request(family, list(nu = nu, skew = skew, slant = slant))
  engine_call("draw_errors", new_request(request, n = n, seed = draw_seed()))$values
}

check_values <- function(x, name) {
  if (!is.numeric(x) && !(is.logical(x) && all(is.na(x)))) {
    abort("`", name, "` must be numeric, not ", describe(x), ".")
  }
  if (inherits(x, "integer64")) plain_numbers(x) else x
}

as_probabilities <- function(p, logarithms = FALSE) {
  p <- check_values(p, "p")
  outside <- which(if (logarithms) p > 0 else p < 0 | p > 1)
  if (length(outside) > 0) {
    warn("NaNs produced: `p` holds values that are not probabilities.")
    p[outside] <- NaN
  }
  p
}

family_request <- function(family, shape) {
  if (inherits(family, "svm_spline") && !is.null(family$weights)) {
    weights <- log(family$weights / family$weights[family$k + 1])
    return(list(knots = family$knots, shape = cbind(weights[-(family$k + 1)])))
  }
  list(family = family, shape = shape_columns(family, shape))
}

# A column of shape parameters for each value, after recycling.
shape_columns <- function(family, values) {
  shape <- families()[[check_family(family)]]
  if (!"skew" %in% shape$names && !isTRUE(all(values$skew == 1))) {
    abort("`skew` applies only to `family = \"skew_t\"`. The mixtures of the skew normal take `slant`.")
  }
  if (!"slant" %in% shape$names && !isTRUE(all(values$slant == 0))) {
    abort("`slant` applies only to `family = \"sn\"`, `\"sn_t\"`, `\"sn_slash\"` and `\"sn_vg\"`.")
  }
  given <- values[shape$names]
  for (i in seq_along(given)) {
    value <- given[[i]]
    if (!is.numeric(value) || length(value) == 0 || !all(is.finite(value) & value > shape$lower[i])) {
      abort(
        "`family = \"", family, "\"` needs `", shape$names[i], "`, finite",
        if (is.finite(shape$lower[i])) paste(" and above", shape$lower[i]), ", but it is ", describe(value), "."
      )
    }
  }
  do.call(rbind, lapply(given, rep_len, max(lengths(given), 0))) %||% matrix(0, 0, 1)
}

# Like R's own distributions, this recycles its arguments and keeps the attributes of `x`.
error_function <- function(what, x, family, shape, lower_tail = TRUE) {
  request <- family_request(family, shape)
  shape <- request$shape
  result <- if (length(x) %in% seq_len(ncol(shape) - 1)) rep_len(x, ncol(shape)) else x
  storage.mode(result) <- "double"
  known <- !is.na(result)
  if (ncol(shape) > 1) {
    recycled <- rep_len(seq_len(ncol(shape)), length(result))
    request$shape <- shape[, recycled[known], drop = FALSE]
  }
  request <- new_request(request, what = what, x = result[known], lower_tail = check_flag(lower_tail, "lower.tail"))
  result[known] <- engine_call("distribution", request)$values
  result
}
