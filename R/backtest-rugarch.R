# A backtest of rugarch's rolling forecasts.

# nolint start: object_name_linter.

# Only the object's own slots are read, so this needs no function of rugarch.
#' @export
as_backtest.uGARCHroll <- function(y, var, alpha, es = NULL, sd = NULL, tail = "lower", n_ahead = 1) {
  if (!missing(var) || !is.null(es %||% sd) || !isTRUE(n_ahead == 1)) {
    abort("A `uGARCHroll` brings its own one-day forecasts. Give just `alpha` and `tail`, by name.")
  }
  if (!is.null(y@model$noncidx)) {
    abort("Some refits of this `uGARCHroll` did not converge, so it has no forecasts. Use `rugarch::resume()` first.")
  }
  days <- y@forecast$density
  settings <- if (missing(alpha)) roll_settings(y, if (!missing(tail)) tail) else external_settings(alpha, tail, 1)
  description <- y@model$spec@model$modeldesc
  data <- if (description$distribution %in% c("norm", "std", "sstd")) {
    roll_forecasts(days, description$distribution, settings)
  } else {
    list(var = stored_quantiles(y, settings))
  }
  dates <- utils::tail(roll_dates(y@model$index), nrow(days))
  returns <- c(if (!is.null(dates)) list(date = dates), list(y = days$Realized))
  data[c("series", "mean", "sd")] <- list(as_returns(list2DF(returns)), days$Mu, days$Sigma)
  title <- paste0("rugarch ", description$vmodel, ", ", description$distribution, " errors")
  raise_warnings(external_backtest(data, settings, title))
}

# nolint end

# rugarch's `VaR.alpha` is the probability below the value at risk, so 0.99 is the upper tail's 0.01. The roll's levels
# in the wanted `tail` are tested. If it has none there, its levels in the other tail are used in this one.
roll_settings <- function(roll, tail) {
  levels <- roll@model$VaR.alpha
  if (is.null(tail) && length(levels) > 0 && all(levels > 0.5)) {
    tail <- "upper"
    inform(
      "In rugarch, a `VaR.alpha` of ", enumerate(levels), " is in the upper tail, so that tail is tested. For the ",
      "losses of a long position, give `tail = \"lower\"`."
    )
  }
  tail <- tail %||% "lower"
  wanted <- (levels <= 0.5) == is_lower_tail(tail)
  alpha <- ifelse(levels > 0.5, signif(1 - levels, 10), levels)
  external_settings(alpha[wanted | !any(wanted)], tail, 1)
}

# The dates of a roll's rows, or NULL if its series had none. rugarch keeps them as xts does, which turns row names into
# local midnights and the rows of a plain `ts` into the years from 1 on.
roll_dates <- function(index) {
  if (inherits(index, "POSIXct") && all(as.numeric(index) %% 86400 == 0)) {
    index <- .Date(as.numeric(index) / 86400)
  } else if (inherits(index, "POSIXct") && all(clock_time(index) == 0)) {
    index <- calendar_days(index)
  }
  # rugarch itself dates the rows of an undated series from 2 January 1970.
  made_up <- inherits(index, "Date") && (all(as.numeric(index) == seq_along(index)) || index[1] < as.Date("1000-01-01"))
  if (is.object(index) && !made_up) index
}

stored_quantiles <- function(roll, settings) {
  levels <- if (settings$tail == "lower") settings$alpha else 1 - settings$alpha
  columns <- match(signif(levels, 10), signif(roll@model$VaR.alpha, 10))
  if (is.null(roll@forecast$VaR) || anyNA(columns)) {
    abort(
      "This `uGARCHroll` has no value at risk at that `alpha` in the ", settings$tail, " tail. Run it with ",
      "`calculate.VaR = TRUE` and `VaR.alpha = ", deparse1(levels), "`."
    )
  }
  as.matrix(roll@forecast$VaR[columns])
}

# rugarch's "std" and "sstd" are this package's "t" and "skew_t", scaled to a variance of one.
roll_forecasts <- function(days, distribution, settings) {
  family <- c(norm = "normal", std = "t", sstd = "skew_t")[[distribution]]
  lower <- settings$tail == "lower"
  data <- list(var = matrix(0, nrow(days), length(settings$alpha)), residual = days$Mu, log_score = days$Mu)
  data$es <- data$var
  for (rows in split(seq_len(nrow(days)), paste(days$Shape, days$Skew))) {
    shape <- list(nu = days$Shape[rows[1]], skew = days$Skew[rows[1]])[families()[[family]]$names]
    smn <- function(f, x, ...) do.call(f, c(list(x, family), shape, list(...)))
    partial_mean <- function(from, to) stats::integrate(function(z) z * smn(dsmn, z), from, to, rel.tol = 1e-7)$value
    scale <- days$Sigma[rows] / sqrt(error_variance(shape))
    limits <- smn(qsmn, settings$alpha, lower.tail = lower)
    beyond <- vapply(limits, function(limit) if (lower) partial_mean(-Inf, limit) else partial_mean(limit, Inf), 1)
    data$var[rows, ] <- days$Mu[rows] + scale %o% limits
    data$es[rows, ] <- days$Mu[rows] + scale %o% (beyond / settings$alpha)
    z <- (days$Realized[rows] - days$Mu[rows]) / scale
    data$residual[rows] <- stats::qnorm(smn(psmn, z, log.p = TRUE), log.p = TRUE)
    data$log_score[rows] <- smn(dsmn, z, log = TRUE) - log(scale)
  }
  data
}

# The variance of a normal, or of a t that may be skewed in the manner of Fernandez and Steel.
error_variance <- function(shape) {
  if (is.null(shape[["nu"]])) {
    return(1)
  }
  nu <- shape$nu
  skew <- shape[["skew"]] %||% 1
  mean_size <- 2 * nu / (nu - 1) * stats::dt(0, nu)
  nu / (nu - 2) * (skew^2 - 1 + skew^-2) - (mean_size * (skew - 1 / skew))^2
}
