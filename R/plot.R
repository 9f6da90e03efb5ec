#' Plot a fit
#'
#' Draws the decoded standard deviation with its band over the absolute returns, a normal QQ plot of the
#' forecast pseudo-residuals, and the autocorrelations of these and of their squares. The bands
#' of the last two hold each point with probability `level` if the model is right.
#'
#' Returns so large that they would flatten the rest are cut short and marked with a triangle, unless you give `ylim`.
#' If the errors have no variance, the plot has the `volatility` of [decode()], and says so.
#'
#' @param x A fit.
#' @param which Any of `"volatility"`, `"qq"` and `"acf"`, or their positions. A spline fit also has
#'   `"density"` (its error density, plain and on a log scale) and `"cv"`. A fit with a measure has `"realized"`:
#'   the measure's pseudo-residuals, with their QQ plot and autocorrelations.
#' @param annualise As in [decode()]. The default annualises if the data have dates. The absolute returns are scaled
#'   alike.
#' @inheritParams decode
#' @param ... Graphical arguments, such as `main` or `xlim`, for the first panel.
#' @return `x`, invisibly.
#' @family results
#' @export
#' @examples
#' fit <- svm_fit(log_returns(EuStockMarkets[, "DAX"]), family = "t")
#' plot(fit)
#' plot(fit, which = "volatility", type = "viterbi", main = "DAX")
plot.svm_fit <- function(x, which = c("volatility", "qq", "acf"), type = "smoothed", level = 0.95,
                         ..., annualise = NULL) {
  fit <- current_format(x)
  level <- check_probability(level, "level")
  delayedAssign("z", as.numeric(residuals(fit)))
  draw_panels(which, ..., panels = c(list(
    volatility = function(...) volatility_panel(drawn_paths(fit, type, level, annualise), level, ...),
    qq = function(...) qq_panel(z, level, ...),
    acf = function(...) acf_panel(z, level, ...)
  ), spline_panels(fit), measure_panels(fit, level)))
  invisible(x)
}

#' @export
plot.baseline_fit <- function(x, which = c("volatility", "qq", "acf"), level = 0.95, ..., annualise = NULL,
                              series = NULL) {
  fit <- current_format(x)
  level <- check_probability(level, "level")
  paths <- drawn_paths(fit, "predicted", level, annualise)
  if (has_several(fit)) {
    volatility_panels(paths, series, level, ...)
    return(invisible(x))
  }
  z <- as.numeric(residuals(fit))
  draw_panels(if (all(is.na(z))) "volatility" else which, ..., panels = list(
    volatility = function(...) volatility_panel(paths, level, ...),
    qq = function(...) qq_panel(z, level, ...), acf = function(...) acf_panel(z, level, ...)
  ))
  invisible(x)
}

#' @export
plot.pool_fit <- plot.baseline_fit

choose_panels <- function(which, panels) {
  chosen <- if (is.numeric(which)) names(panels)[which] else which
  if (length(chosen) == 0 || !all(chosen %in% names(panels))) {
    abort("`which` must pick from ", quoted(names(panels)), ", not ", describe(which), ".")
  }
  chosen
}

# Draws the chosen panels. Of three, the first gets a row to itself.
draw_panels <- function(which, panels, ...) {
  chosen <- choose_panels(which, panels)
  followers <- c(density = "log_density", realized = "realized_qq", realized_qq = "realized_acf")
  for (name in names(followers)[followers %in% names(panels)]) {
    chosen <- if (name %in% chosen) unique(append(chosen, followers[[name]], match(name, chosen))) else chosen
  }
  cells <- switch(min(length(chosen), 4), 1, rbind(1, 2), rbind(1, 2:3), panel_grid(length(chosen)))
  with_panels(cells, {
    panels[[chosen[1]]](...)
    for (name in chosen[-1]) {
      panels[[name]]()
    }
  })
}

measure_panels <- function(fit, level) {
  delayedAssign("z", measure_residuals(fit))
  if (!is.null(fit[["realized"]])) {
    list(
      realized = function(...) {
        time <- fit$series$time
        bound <- stats::qnorm(interval_tails(level)[2])
        labels <- list(main = "Residuals of the measure", xlab = time_label(fit$series), ylab = "Pseudo-residual")
        open_panel(time, c(z, -bound, bound), labels, ...)
        draw_band(range(time), -c(bound, bound), c(bound, bound), translucent(ink$band, 0.25))
        graphics::points(time, z, pch = 16, cex = 0.4, col = translucent(ink$model, 0.6))
      },
      realized_qq = function(...) qq_panel(z, level, ...), realized_acf = function(...) acf_panel(z, level, ...)
    )
  }
}

qq_panel <- function(z, level, ...) {
  z <- sort(z)
  rank <- unique(round(length(z) * stats::pnorm(seq(-5.5, 5.5, length.out = 400))))
  rank <- unique(c(1, rank[rank > 0]))
  expected <- stats::qnorm(stats::ppoints(length(z)))
  band <- lapply(interval_tails(level), function(p) {
    stats::qnorm(stats::qbeta(p, rank, length(z) + 1 - rank))
  })
  open_panel(
    expected, c(z, unlist(band)),
    list(main = "Normal QQ plot", xlab = "Normal quantile", ylab = "Pseudo-residual"), ...
  )
  draw_band(expected[rank], band[[1]], band[[2]], translucent(ink$band, 0.35))
  graphics::abline(0, 1, col = ink$guide)
  graphics::points(expected, z, pch = 16, cex = 0.5, col = ink$model)
}

acf_panel <- function(z, level, ...) {
  lag <- seq_len(max(1, min(30, sum(!is.na(z)) %/% 4)))
  plain <- autocorrelations(z, length(lag))
  squared <- autocorrelations(z^2, length(lag))
  bound <- stats::qnorm(interval_tails(level)[2]) / sqrt(sum(!is.na(z)))
  top <- max(abs(c(plain, squared, bound)), na.rm = TRUE)
  open_panel(
    c(0.5, length(lag) + 0.5), c(-1.05, 1.45) * top,
    list(main = "Autocorrelations", xlab = "Lag", ylab = "Autocorrelation"), ...
  )
  draw_band(c(0, length(lag) + 1), -c(bound, bound), c(bound, bound), translucent(ink$band, 0.25))
  graphics::abline(h = 0, col = ink$guide)
  graphics::lines(lag - 0.18, plain, type = "h", lwd = 2, lend = 1, col = ink$model)
  graphics::lines(lag + 0.18, squared, type = "h", lwd = 2, lend = 1, col = ink$accent)
  draw_legend(
    c("Residuals", "Squares"), col = c(ink$model, ink$accent), lwd = 2, where = "top"
  )
}
