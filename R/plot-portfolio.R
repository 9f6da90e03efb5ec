#' Plot a portfolio
#'
#' Each series' standard deviation with their median, the mean correlation over time, a heat map of the next day's
#' correlations, and each series' share of the risk.
#'
#' @param x A result of [portfolio_fit()].
#' @param which Any of `"volatility"`, `"correlation"`, `"heatmap"` and `"contributions"`, or their positions. The
#'   default has the last only if there are `weights`.
#' @param series Names or positions of up to three series whose volatility stands out.
#' @param weights For the contributions, as in [tail_risk()]. The default is equal weights.
#' @inheritParams plot.svm_fit
#' @param ... Graphical arguments, such as `main` or `xlim`, for the first panel.
#' @return `x`, invisibly.
#' @family regimes and several series
#' @export
#' @examples
#' fit <- portfolio_fit(log_returns(EuStockMarkets[1:600, ]), "normal", FALSE, market = FALSE)
#' plot(fit, series = "DAX", weights = c(DAX = 1, CAC = -0.5))
plot.portfolio_fit <- function(x, which = NULL, series = NULL, weights = NULL, type = "smoothed", ...,
                               annualise = NULL) {
  fit <- current_format(x)
  names <- fit$model$series
  marked <- if (!is.null(series)) utils::head(select_series(names, series), 3)
  delayedAssign("paths", drawn_paths(fit, type, 0.95, annualise))
  draw_panels(which %||% seq_len(3 + !is.null(weights)), ..., panels = list(
    volatility = function(...) volatilities_panel(traded_paths(paths, fit), fit$series, marked, paths$label, ...),
    correlation = function(...) {
      labels <- list(main = "Mean correlation", xlab = time_label(fit$series), ylab = "Correlation")
      open_panel(fit$series$time, paths$correlation, labels, ...)
      graphics::lines(fit$series$time, paths$correlation, col = ink$model)
    },
    heatmap = function(...) heatmap_panel(stats::cov2cor(forecast_covariance(fit)), ...),
    contributions = function(...) {
      contributions_panel(risk_contributions(fit, weights %||% rep(1 / length(names), length(names))), ...)
    }
  ))
  invisible(x)
}

# A column for each series, with nothing on the days that it lacks.
traded_paths <- function(paths, fit) {
  series_columns(replace(paths$days$line, is.na(fit$series$values), NA), fit)
}

volatilities_panel <- function(paths, series, marked, label, ...) {
  time <- series$time
  middle <- apply(paths, 1, stats::median, na.rm = TRUE)
  labels <- list(main = "Volatilities", xlab = time_label(series), ylab = label, log = "y")
  open_panel(time, exp(with_key_room(log(paths))), labels, ...)
  shade <- translucent(ink$data, min(0.9, 4 / sqrt(ncol(paths))))
  for (column in seq_len(ncol(paths))) {
    graphics::lines(time, paths[, column], col = shade, lwd = 0.7)
  }
  colours <- c(ink$model, ink$accent, ink$third, ink$band)[seq_len(1 + length(marked))]
  lines <- cbind(middle, paths[, marked])
  for (k in seq_along(colours)) {
    graphics::lines(time, lines[, k], col = colours[k], lwd = 1.4)
  }
  draw_legend(c("Median", marked), col = colours, lwd = 1.4, where = "top")
}

correlation_shades <- function() {
  grDevices::colorRampPalette(c(ink$accent, "white", ink$model))(41)
}

# Series that move together stand together.
heatmap_panel <- function(correlation, ...) {
  order <- stats::hclust(stats::as.dist(1 - correlation), "average")$order
  size <- length(order)
  correlation <- correlation[order, order]
  ends <- c(0.5, size + 0.5)
  text_size <- function() min(0.9, plot_inches()[2] / (size * graphics::par("csi")) * 1.25)
  labels <- if (text_size() > 0.35) fitted_names(rownames(correlation), text_size())
  margins <- widen_margins(labels, text_size(), 1:2)
  on.exit(graphics::par(margins))
  open_panel(ends * c(1, 1.22), ends, list(main = "Next day's correlations", xlab = "", axes = FALSE, yaxs = "i"), ...)
  shades <- correlation_shades()
  x <- c(col(correlation))
  y <- size + 1 - c(row(correlation))
  graphics::rect(x - 0.5, y - 0.5, x + 0.5, y + 0.5, col = shades[round(21 + 20 * correlation)], border = NA)
  if (!is.null(labels)) {
    fitting <- text_size()
    graphics::text(0.4, size:1, labels, adj = 1, cex = fitting, xpd = NA)
    graphics::text(seq_len(size), 0.5 - 0.01 * size, labels, adj = 1, srt = 90, cex = fitting, xpd = NA)
  }
  steps <- seq(ends[1], ends[2], length.out = length(shades) + 1)
  graphics::rect(1.04 * ends[2], steps[-length(steps)], 1.08 * ends[2], steps[-1], col = shades, border = NA)
  graphics::text(1.09 * ends[2], seq(ends[1], ends[2], length.out = 5), seq(-1, 1, 0.5), adj = 0, cex = 0.8, xpd = NA)
}

#' @rdname risk_contributions
#' @export
plot.risk_contributions <- function(x, ...) {
  with_panels(1, contributions_panel(x, ...))
  invisible(x)
}

# The largest shares, the greatest loss last.
largest_contributions <- function(shares) {
  shares <- utils::head(shares[order(-abs(shares$es)), ], min(20, max(1, sum(shares$var != 0 | shares$es != 0))))
  shares <- data.frame(series = numbered_holdings(shares[[1]]), var = shares$var, es = shares$es)
  shares[order(-shares$es), ]
}

numbered_holdings <- function(names) {
  place <- stats::ave(seq_along(names), names, FUN = seq_along)
  ifelse(place > 1, paste0(names, " (", place, ")"), names)
}

contributions_label <- function(shares) {
  paste(outcome_name(attr(shares, "money")), "(a loss is negative)")
}

contributions_panel <- function(shares, ...) {
  shown <- largest_contributions(shares)
  rows <- seq_len(nrow(shown))
  title <- if (sum(shares$es != 0) > nrow(shown)) "The 20 largest contributions" else "Contributions to risk"
  labels <- list(main = title, xlab = contributions_label(shares), yaxt = "n")
  fitting <- min(0.9, plot_inches()[2] / (nrow(shown) * graphics::par("csi")))
  names <- fitted_names(shown$series, fitting)
  margins <- widen_margins(names, fitting, 2)
  on.exit(graphics::par(margins))
  open_panel(c(0, shown$es, shown$var), c(0.4, 1.15 * nrow(shown) + 0.9), labels, ...)
  graphics::rect(0, rows - 0.35, shown$es, rows + 0.35, col = ink$band, border = NA)
  graphics::points(shown$var, rows, pch = 18, col = ink$model)
  graphics::segments(0, graphics::par("usr")[3], 0, nrow(shown) + 0.5, col = ink$guide)
  graphics::mtext(names, 2, 0.3, at = rows, cex = fitting * graphics::par("cex"))
  draw_legend(c("Shortfall", "VaR"), col = c(ink$band, ink$model), pch = c(15, 18), where = "top")
}
