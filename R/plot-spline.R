# The further panels that plot() has for a spline fit.
spline_panels <- function(fit) {
  spline <- fit[["spline"]]
  if (!is.null(spline)) {
    c(
      list(
        density = function(...) spline_density_panel(spline, FALSE, ...),
        log_density = function(...) spline_density_panel(spline, TRUE, ...)
      ),
      if (!is.null(spline$cv)) list(cv = function(...) cv_panel(spline, ...))
    )
  }
}

open_density_panel <- function(x, density, log, ...) {
  if (log) {
    top <- max(density)
    open_panel(x, c(1e-6, 2) * top, list(main = "On a log scale", xlab = "Error", log = "y", yaxs = "i"), ...)
  } else {
    shown <- x[density > 0.002 * max(density)]
    open_panel(shown, c(0, 1.08 * density), list(main = "Error density", xlab = "Error", ylab = "Density"), ...)
  }
}

spline_density_panel <- function(spline, log, ...) {
  x <- density_points(spline)
  density <- dsmn(x, spline)
  open_density_panel(x, density, log, ...)
  basis <- splines::splineDesign(spline$knots, x, outer.ok = TRUE)
  parts <- t(t(basis) * 4 * spline$weights / diff(spline$knots, lag = 4))
  graphics::matlines(x, pmax(parts, 1e-300), lty = 1, col = ink$data, lwd = 0.8)
  moments <- spline$moments
  t <- closest_t(x, density, moments)
  graphics::lines(
    x, pmax(1e-300, stats::dnorm(x, moments[["mean"]], moments[["sd"]])), col = ink$guide, lty = 3, lwd = 1.6
  )
  graphics::lines(x, t$density, col = ink$accent, lty = 2, lwd = 1.6)
  graphics::lines(x, density, col = ink$model, lwd = 2)
  if (!log) {
    draw_legend(
      c("Spline", "Weighted basis", "Normal", sprintf("t, nu = %.1f", t$nu)),
      col = c(ink$model, ink$data, ink$guide, ink$accent), lty = c(1, 1, 3, 2), lwd = c(2, 1, 1.6, 1.6)
    )
  }
}

# The shifted and scaled t density that is nearest, by Kullback-Leibler divergence.
closest_t <- function(x, density, moments) {
  mass <- density * (c(diff(x), 0) + c(0, diff(x))) / 2
  log_density <- function(p) stats::dt((x - p[1]) / exp(p[2]), exp(p[3]), log = TRUE) - p[2]
  best <- stats::optim(c(moments[["mean"]], log(moments[["sd"]]), 2), function(p) -sum(mass * log_density(p)))$par
  list(density = exp(log_density(best)), nu = exp(best[3]))
}

cv_panel <- function(spline, ...) {
  cv <- spline$cv
  open_panel(
    cv$lambda, c(cv$score - cv$se, cv$score + cv$se) - max(cv$score),
    list(main = "Cross-validation", xlab = "lambda", ylab = "Mean score less the best", log = "x"), ...
  )
  gap <- cv$score - max(cv$score)
  graphics::segments(cv$lambda, gap - cv$se, y1 = gap + cv$se, col = ink$band, lwd = 2)
  graphics::lines(cv$lambda, gap, type = "o", pch = 16, col = ink$model)
  graphics::abline(v = spline$lambda, col = ink$accent, lty = 2)
}

density_band_panel <- function(band, log, ...) {
  open_density_panel(band$x, band$upper, log, ...)
  draw_band(band$x, band$lower, band$upper)
  graphics::lines(band$x, band$estimate, col = ink$model, lwd = 2)
  if (!log) {
    draw_legend(c("Estimate", "95% band"), col = c(ink$model, translucent(ink$band)), lwd = c(2, 7))
  }
}
