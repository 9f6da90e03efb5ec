# The doubts that only the SV model of one series has. Each function gives the text of a warning, or NULL.

fit_warnings <- function(fit, reply) {
  if (isTRUE(reply$ran_away == 1)) {
    return(zeros_warning(fit, ran_away = TRUE))
  }
  sigmas <- intersect(c("sigma", "sigma_slow"), dynamic_names(fit))
  # On such a grid the lower limit of `sigma` is set by the grid's step, and does not mean constant volatility.
  limited_by_grid <- !is.null(fit$control[["m"]]) && fit$method == "ml" && has_density_weights(fit$control)
  constant <- all(fit$status[sigmas] == "lower") && !limited_by_grid
  unclustered <- constant || isFALSE(reply$clustered == 1)
  merged <- if (!unclustered) components_warning(fit)
  wandering <- if (!unclustered && is.null(merged)) wandering_warning(fit)
  explained <- if (unclustered || !is.null(merged)) dynamic_names(fit) else if (!is.null(wandering)) slowest_names(fit)
  c(
    zeros_warning(fit),
    heavy_tails_warning(fit),
    no_variance_warning(fit),
    convergence_warning(fit),
    if (unclustered) clustering_warning(constant, fit),
    wandering,
    merged,
    limit_warnings(fit, explained),
    flat_warning(fit, explained, "Hold a value with `fixed`"),
    smoothing_warning(fit[["spline"]]),
    accuracy_warning(reply),
    grid_warnings(reply)
  )
}

# The t families have a variance for a tail index above 2, and the slash for one above 1.
no_variance_warning <- function(fit) {
  limit <- c(t = 2, gt = 2, skew_t = 2, sn_t = 2, slash = 1, sn_slash = 1)[fit$model$family]
  nu <- fit$coefficients[tail_index()]
  if (isTRUE(fit$status[tail_index()] != "fixed" && nu <= limit)) {
    c(heavy_tails = paste0(
      "The tails are so heavy, with `nu` at ", signif(nu, 3), ", that the returns have no variance, and every ",
      "`sd` is infinite. Check them for errors, stale prices and splits."
    ))
  }
}

clustering_warning <- function(constant, fit) {
  inputs <- shifting_inputs(fit)
  paste0(
    "The returns show ", if (!constant) "little or ", "no volatility clustering", beyond_inputs_text(fit), ": ",
    if (constant) {
      "`sigma` ended at its boundary, zero,"
    } else {
      "the fit is not clearly better than at the boundary where `sigma` is zero,"
    },
    " so `phi` and `sigma` are not determined and have no standard errors. ",
    if (fit$method != "ml") {
      "This estimator is imprecise: `method = \"ml\"` may show more."
    } else if (length(inputs) > 0) {
      paste("A volatility that moves with", ticked(inputs), "alone describes these returns as well.")
    } else {
      "A constant volatility describes these returns as well; a longer series may show more."
    }
  )
}

# The inputs that move the volatility even where `sigma` is zero.
shifting_inputs <- function(fit) {
  names(side_inputs(fit, "shifts"))
}

beyond_inputs_text <- function(fit) {
  if (length(shifting_inputs(fit)) > 0) paste(" beyond that of", ticked(shifting_inputs(fit)))
}

# The level, and the persistence that decides how well it is known.
slowest_names <- function(fit) {
  c("mu", if (has_two_components(fit$model)) "phi_slow" else "phi")
}

# Warns if `phi` cannot be told from 1. When the log-variance is a random walk, the estimate from n days has n (1 - phi)
# below 10 in most samples. Under the typical prior there is no warning, since that determines `phi` where the data do
# not.
wandering_warning <- function(fit) {
  phi <- slowest_names(fit)[2]
  gap <- 1 - fit$coefficients[[phi]]
  known <- fit$status[[phi]] == "fixed" || (is_typical(fit[["prior"]]) && fit$status[[phi]] == "estimated")
  limit <- if (gap < 0.005) 10 else 1
  if (!known && gap * nrow(fit$series$values) < limit) {
    paste0(
      "`", phi, "` cannot be told from its boundary, 1: it is ", format(signif(gap, 2)), " below. The volatility ",
      "behaves like a random walk, with no level to return to, so `mu` and distant forecasts mean little",
      if (fit$status[[phi]] != "estimated") paste0(", and `mu` and `", phi, "` have no standard errors"),
      ". Check the returns for a break or a change of units, or use a longer series."
    )
  }
}

accuracy_warning <- function(reply) {
  if (isTRUE(is.infinite(reply$loglik_error)) || isTRUE(reply$loglik_error > 0.01)) {
    paste(
      "The log-likelihood may be inaccurate: some returns are too unlikely under these parameters,",
      "or the error density is too sharply peaked, for the grid. Check the returns for errors and",
      "`mu` against their units, or use `family = \"t\"`."
    )
  }
}

# `grid_cost` has how much the ends and the step of a user's own grid change the log-likelihood.
grid_warnings <- function(reply) {
  cost <- signif(reply$grid_cost %||% c(0, 0), 2)[1:2]
  doubtful <- is.na(cost) | cost > 0.1
  if (any(doubtful)) {
    faults <- c("narrow for these parameters: its ends change", "coarse for these parameters: its step changes")
    remedies <- c("Widen `range`", "Raise `m` until the step is below `sigma`")
    texts <- paste0("The grid is too ", faults, " the log-likelihood by ", cost, ". ", remedies)
    paste0(texts[doubtful], ", or use the automatic grid.")
  }
}

# Warns if the data show no second component. The signs are a parameter that is at a limit or flat, a `sigma` below
# twice its standard error, or components that have swapped places.
components_warning <- function(fit) {
  if (!has_two_components(fit$model)) {
    return(NULL)
  }
  status <- fit$status[c("phi", "sigma", "phi_slow", "sigma_slow")]
  sigmas <- c("sigma", "sigma_slow")
  weak <- if (!has_prior(fit)) names(which(2 * standard_errors(fit)[sigmas] > fit$coefficients[sigmas]))
  open <- c(names(which(status != "estimated" & status != "fixed")), weak)
  swapped <- fit$coefficients[["phi"]] > fit$coefficients[["phi_slow"]]
  if (length(open) > 0 || swapped) {
    paste0(
      "The returns do not tell two components apart: ",
      if (swapped) "`phi` ended above `phi_slow`" else paste("they do not determine", ticked(open)),
      ". Use `components = 1`", if (!has_prior(fit)) ", or `prior = \"typical\"`", "."
    )
  }
}

# autocorrelation_warning() for an SV model whose mean has this many `lags`. `data` is from model_data().
short_memory_warning <- function(data, lags) {
  if (lags == 0) {
    return(autocorrelation_warning(data$series, data[["xreg"]], "`mean = \"ar1\"%s`"))
  }
  if (lags < autocorrelation_limits(data$series)$lags) {
    terms <- cbind(lag_columns(data$series$values[, 1], lags), data[["xreg"]])
    autocorrelation_warning(data$series, terms, "more `lags`")
  }
}
