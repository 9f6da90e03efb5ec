#' Plot a regime or multivariate fit
#'
#' A regime fit shows the series shaded by state, the model's marginal distribution over a histogram,
#' and the sample and model autocorrelations. A multivariate fit shows each series' volatility.
#'
#' @param x A result of [regime_fit()] or [msv_fit()].
#' @param which Any of `"states"`, `"marginal"` and `"acf"`, or their positions. The default is all three
#'   for one series, and the first for several.
#' @param series Names or positions of the series to show. The default is the first six.
#' @inheritParams plot.svm_fit
#' @param ... Graphical arguments, such as `main` or `xlim`.
#' @return `x`, invisibly.
#' @name panel-plots
#' @family regimes and several series
#' @examples
#' fit <- regime_fit(log_returns(EuStockMarkets[, 1:2]))
#' plot(fit)
#' plot(fit, series = "SMI")
NULL

#' @rdname panel-plots
#' @export
plot.regime_fit <- function(x, which = NULL, series = NULL, type = "viterbi", ..., annualise = NULL) {
  fit <- current_format(x)
  periods <- stats::setNames(annual_periods(annualise, fit), fit$model$series)
  shown <- select_series(fit$model$series, series)
  delayedAssign("states", decode(fit, type)$state)
  delayedAssign("moments", model_moments(fit, min(30, fit$nobs %/% 2 + 1)))
  panels_of <- function(name) {
    title <- function(usual) if (length(shown) > 1) name else paste0(if (has_several(fit)) paste0(name, ": "), usual)
    list(
      states = function(...) states_panel(fit, name, states, title("States"), periods[[name]], ...),
      marginal = function(...) marginal_panel(fit, name, title("Marginal distribution"), ...),
      acf = function(...) {
        usual <- if (is_binary(fit)) "Autocorrelations" else "Autocorrelations of squares"
        implied_acf_panel(split_by_series(moments$acf, name)[[name]], title(usual), ...)
      }
    )
  }
  if (length(shown) == 1) {
    draw_panels(which %||% 1:3, panels_of(shown), ...)
  } else {
    chosen <- choose_panels(which %||% 1, panels_of(shown[1]))
    cells <- if (identical(chosen, "states")) stacked_grid(length(shown)) else panel_grid(length(shown))
    if (length(chosen) > 1) {
      cells <- panel_grid(length(shown) * length(chosen), length(chosen))
    }
    with_panels(cells, for (name in shown) for (panel in panels_of(name)[chosen]) panel(...))
  }
  invisible(x)
}

#' @rdname panel-plots
#' @export
plot.msv_fit <- function(x, series = NULL, type = "smoothed", level = 0.95, ..., annualise = NULL) {
  volatility_panels(drawn_paths(current_format(x), type, level, annualise), series, level, ...)
  invisible(x)
}

state_shades <- function(count) {
  grDevices::colorRampPalette(c("white", "#FBDDB5", "#EE9A5D"))(count + (count == 2))[seq_len(count)]
}

# From the first to the last moment of each run of days in one state. A day reaches halfway to its neighbours. The
# wilder states come last, so that their outlines show even a single day.
state_runs <- function(time, states) {
  runs <- rle(states)
  days <- as.numeric(time)
  halves <- diff(days) / 2
  edges <- (c(days[1], days) + c(-halves[1], halves, halves[length(halves)]))[1 + c(0, cumsum(runs$lengths))]
  data.frame(from = edges[-length(edges)], to = edges[-1], state = runs$values)[order(runs$values), ]
}

# The states of returns are named with their standard deviations.
state_keys <- function(fit, name, periods) {
  sds <- if (!is_binary(fit) && !is.null(name)) format(sqrt(periods) * fit$sd[, name], digits = 2, trim = TRUE)
  paste0("State ", names(fit$stationary), if (!is.null(sds)) paste0(": sd ", sds, if (periods != 1) " a year"))
}

states_panel <- function(fit, name, states, title, periods, ...) {
  time <- fit$series$time
  y <- fit$series$values[, name]
  runs <- state_runs(time, states)
  ends <- grDevices::extendrange(c(0, y[!is.na(y)]), f = 0.03)
  open_panel(time, with_key_room(ends), list(main = title, xlab = time_label(fit$series), ylab = value_label(fit)), ...)
  shades <- state_shades(length(fit$state))
  graphics::rect(runs$from, ends[1], runs$to, ends[2], col = shades[runs$state], border = shades[runs$state], lwd = 0.3)
  graphics::segments(as.numeric(time), if (is_binary(fit)) 0.15 + 0.7 * y else 0, y1 = y, col = ink$model, lwd = 0.6)
  keys <- list(state_keys(fit, name, periods), state_keys(fit, NULL), names(fit$stationary))
  draw_legend(keys, fill = shades, where = "top")
}

marginal_panel <- function(fit, name, title, ...) {
  y <- engine_values(fit$series, fit$control)[, name]
  if (is_binary(fit)) {
    share <- split_by_series(model_moments(fit, 1)$moments, name)[[name]][1, ]
    open_panel(c(-0.6, 1.6), c(0, 1.15), list(main = title, xlab = "Outcome", ylab = "Share", xaxp = c(0, 1, 1)), ...)
    graphics::rect(0:1 - 0.3, 0, 0:1 + 0.3, c(1 - share$sample, share$sample), col = "grey85", border = NA)
    graphics::segments(0:1 - 0.3, c(1 - share$model, share$model), 0:1 + 0.3, col = ink$model, lwd = 2)
    return(draw_legend(c("Sample", "Model"), col = c("grey85", ink$model), lwd = c(7, 2)))
  }
  ends <- stats::quantile(y, c(0.002, 0.998), na.rm = TRUE)
  breaks <- seq(ends[1], ends[2], length.out = min(50, 2 + sqrt(length(y))))
  heights <- tabulate(findInterval(y, breaks), length(breaks) - 1) / (sum(!is.na(y)) * diff(breaks))
  x <- seq(ends[1], ends[2], length.out = 400)
  parts <- t(fit$stationary * t(mapply(stats::dnorm, list(x), fit$mean[, name], fit$sd[, name])))
  open_panel(x, c(0, 1.1 * c(heights, rowSums(parts))), list(main = title, xlab = "Return", ylab = "Density"), ...)
  graphics::rect(breaks[-length(breaks)], 0, breaks[-1], heights, col = "grey85", border = "white")
  graphics::matlines(x, parts, lty = 2, col = ink$accent)
  graphics::lines(x, rowSums(parts), col = ink$model, lwd = 2)
  draw_legend(c("Model", "States"), col = c(ink$model, ink$accent), lty = 1:2, lwd = 2:1)
}
