# Which restrictions turn one model into another: how each kind of fit answers restrictions() and
# maximum_on(), two generics of R/generics.R.

# The mixing distribution behind each family's `nu`. A family without one is the limit of all the others.
tail_kinds <- c(
  normal = "none", sn = "none", t = "t", gt = "t", skew_t = "t", sn_t = "t", slash = "slash", sn_slash = "slash",
  vg = "vg", sn_vg = "vg"
)

# The value at which a parameter drops out of a model, where that is not zero.
absent_values <- c(nu = Inf, skew = 1, kappa = 1, delta = 2)

# In a sample of any usual length, a `nu` that is held this high is as good as normal errors, and a `sigma` this low as
# good as constant volatility. Both count as on the boundary.
normal_nu <- 1000
constant_sigma <- 0.001

# A fit's parameters: their values where they are held, and NA where they are free.
held_values <- function(fit) {
  replace(fit$coefficients, fit$status != "fixed", NA)
}

# The values that the `small` model holds and the `large` one frees, from held_values() of each. `regressors` drop out
# at zero, whatever they are called.
restricted_values <- function(small, large, refuse, regressors = NULL) {
  all <- union(names(large), names(small))
  special <- all %in% setdiff(names(absent_values), regressors)
  absent <- stats::setNames(ifelse(special, absent_values[all], 0), all)
  small <- replace(absent, names(small), small)
  large <- replace(absent, names(large), large)
  freed <- all[is.na(small) & !is.na(large)]
  if (length(freed) > 0) {
    refuse("only the first estimates ", ticked(freed))
  }
  moved <- all[which(small != large & abs(small - large) > 1e-10)]
  if (length(moved) > 0) {
    refuse("they hold ", ticked(moved), " at different values")
  }
  small[!is.na(small) & is.na(large)]
}

value_texts <- function(values) {
  sprintf("%s = %s", names(values), vapply(values, format, "", digits = 4))
}

check_nested_tails <- function(small, large, refuse) {
  families <- c(small$model$family, large$model$family)
  kinds <- tail_kinds[families]
  if (families[1] != families[2] && !isTRUE(kinds[1] == kinds[2] || any(kinds == "none"))) {
    refuse(quoted(families), " errors have different tails")
  }
}

# "gt" is "t" with log(nu) added to the log-variance, so a value that depends on that level means another thing in each.
check_same_scale <- function(small, large, refuse) {
  held <- c(held_values(small), held_values(large))
  levelled <- !is.na(held) & (names(held) %in% c("mu", "xi") | (names(held) == "beta2" & held != 0))
  rescaled <- (small$model$family == "gt") != (large$model$family == "gt")
  if (rescaled && (any(levelled) || !is.null(small$control[["m"]]))) {
    refuse("\"gt\" errors have another scale, which changes the meaning of a held level or a grid of your own")
  }
}

# The smaller fit's held_values(), with each regressor under the name that its values have in the larger fit.
with_matched_regressors <- function(held, small, large, refuse) {
  rows <- scored_rows(small) & scored_rows(large)
  own_names <- names(held)
  for (input in input_names("columns")) {
    prefix <- input_kinds()[[input]]$prefix
    for (name in colnames(small[[input]])) {
      own <- small[[input]][rows, name]
      same <- Filter(x = colnames(large[[input]]), function(other) {
        max(abs(own - large[[input]][rows, other])) <= 1e-10 * max(abs(own))
      })
      position <- match(paste0(prefix, name), own_names)
      if (length(same) > 0) {
        names(held)[position] <- paste0(prefix, if (name %in% same) name else same[1])
      } else if (isTRUE(held[position] == 0)) {
        names(held)[position] <- ""
      } else {
        refuse("no column of the second's `", input, "` has the values of `", name, "`")
      }
    }
  }
  held[names(held) != ""]
}

# Whether both fits have seasons, and the smaller one's join some of the larger one's.
has_coarser_seasons <- function(small, large, refuse) {
  if (is.null(small[["season"]]) || is.null(large[["season"]])) {
    return(FALSE)
  }
  rows <- scored_rows(small) & scored_rows(large)
  codes <- cbind(small$season[rows], large$season[rows])
  if (identical(small$model$seasons, large$model$seasons) && all(codes[, 1] == codes[, 2])) {
    return(FALSE)
  }
  if (anyDuplicated(unique(codes)[, 2])) {
    refuse("the first's seasons are not made up of the second's")
  }
  # The seasons add up to zero, so joining some moves the level.
  statuses <- c(small$status[season_names(small$model)], large$status[c("mu", season_names(large$model))])
  if (any(statuses == "fixed")) {
    refuse("their seasons differ, and `fixed` holds a season or `mu`")
  }
  TRUE
}

check_no_unit_root <- function(values) {
  if (any(values[names(values) %in% c("phi", "phi_slow")] == 1)) {
    abort(
      "The null hypothesis `phi = 1` is a unit root, for which the likelihood ratio has no chi-squared limit. ",
      "Rank the fits with `compare_fits()`, or `simulate()` the ratio's distribution from the random walk."
    )
  }
}

# nolint start: object_name_linter.

#' @export
restrictions.svm_fit <- function(small, large, refuse) {
  check_nested_tails(small, large, refuse)
  check_same_scale(small, large, refuse)
  held <- list(with_matched_regressors(held_values(small), small, large, refuse), held_values(large))
  coarser <- has_coarser_seasons(small, large, refuse)
  second <- has_two_components(large$model) && !has_two_components(small$model)
  if (has_two_components(small$model) && !has_two_components(large$model)) {
    refuse("only the first has two components")
  }
  seasons <- c(season_names(small$model), season_names(large$model))
  apart <- c(if (coarser) seasons, if (second) c("phi_slow", "rho_slow"))
  held <- lapply(held, function(values) values[!names(values) %in% apart])
  regressors <- large$model$regressors
  values <- restricted_values(held[[1]], held[[2]], refuse, regressors)
  own <- values[!names(values) %in% regressors]
  check_no_unit_root(own)
  fewer_seasons <- coarser && length(large$model$seasons) > length(small$model$seasons)
  list(
    text = c(value_texts(values), if (fewer_seasons) "fewer seasons"),
    values = values, boundary = isTRUE(own[tail_index()] >= normal_nu),
    identified = !any(own[names(own) %in% c("sigma", "sigma_slow")] <= constant_sigma)
  )
}

# APARCH with `delta = 2` is GJR in other parameters, and both are GARCH with `gamma = 0`.
#' @export
restrictions.baseline_fit <- function(small, large, refuse) {
  models <- c(small$model$name, large$model$name)
  if (models[1] != models[2] && !all(models %in% c("garch", "gjr", "aparch"))) {
    refuse(if (models[1] == "ewma" && models[2] %in% c("garch", "gjr", "aparch")) {
      "EWMA lies outside the range of `omega`, at a unit root"
    } else {
      paste(quoted(models), "have different equations")
    })
  }
  check_nested_tails(small, large, refuse)
  values <- restricted_values(held_values(small), held_values(large), refuse)
  list(text = value_texts(values), values = values, boundary = tail_index() %in% names(values), identified = TRUE)
}

#' @export
restrictions.regime_fit <- function(small, large, refuse) {
  one <- small$model
  other <- large$model
  if (one$family != other$family) {
    refuse("their families differ")
  }
  ahead <- c("more states" = one$states > other$states, "a trend" = one$trend > other$trend,
             "a higher order" = one$order > other$order)
  if (any(ahead)) {
    refuse("the first has ", enumerate(names(ahead)[ahead]))
  }
  if (large$df == 0) {
    refuse("both hold every parameter")
  }
  list(
    text = c(
      if (small$df == 0) "the held values", if (one$states < other$states) paste("states =", one$states),
      if (one$trend < other$trend) "trend = 0", if (one$order < other$order) paste("order =", one$order)
    ),
    values = if (one$trend < other$trend) c(trend = 0), boundary = FALSE, identified = one$states == other$states
  )
}

# A model with lags does not score its first returns, so the fit is made to skip those too. One without lags can simply
# treat them as missing. One with lags still needs their values, so it gets further lags instead, which are held at
# zero.
#' @export
maximum_on.svm_fit <- function(fit, rows) {
  lags <- lag_count(fit$model)
  skipped <- scored_rows(fit) & !rows
  if (lags == 0) {
    fit$series$values[skipped, ] <- NA
  } else {
    further <- lag_names(lags + sum(skipped))[-seq_len(lags)]
    after <- match(lag_names(lags)[lags], names(fit$coefficients))
    fit$model$betas <- append(fit$model$betas, further, after)
    fit$coefficients <- append(fit$coefficients, numeric(length(further)), after)
    fit$status <- append(fit$status, rep("fixed", length(further)), after)
  }
  request <- point_request(fit)
  request$start <- replace(fit$coefficients, !fit$status %in% c("estimated", "fixed"), NA)
  reply <- engine_call("fit", request, "Fitting", fit_work(length(rows)))
  list(loglik = reply$loglik, converged = reply$converged == 1)
}

# Among regime models only Markov chains skip days. A chain's maximum needs no search: it gives each history its own
# share of ones.
#' @export
maximum_on.regime_fit <- function(fit, rows) {
  days <- which(rows)
  y <- fit$series$values[, 1]
  history <- Reduce(function(code, lag) 2 * code + y[days - lag], seq_len(fit$model$order), 0 * days)
  terms <- if (fit$df == 0) fit$terms[days] else stats::dbinom(y[days], 1, stats::ave(y[days], history), log = TRUE)
  list(loglik = sum(terms), converged = TRUE)
}

# nolint end
