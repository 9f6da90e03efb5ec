# Plots of a posterior's draws, and of a bootstrap's replicates.

#' @rdname svm_bayes-methods
#' @export
plot.svm_bayes <- function(x, which = "density", ...) {
  draws <- as.matrix(x)
  if (identical(which, "pairs")) {
    if (ncol(draws) < 2) {
      abort("A pairs plot needs two free parameters. Use `which = \"density\"`.")
    }
    graphics::pairs(plotted_draws(draws), pch = 16, cex = 0.4, col = translucent(ink$model, 0.3), gap = 0.4, ...)
  } else if (identical(which, "trace")) {
    draws <- plotted_draws(draws)
    with_panels(panel_grid(ncol(draws), 1 + (ncol(draws) > 3)), for (name in colnames(draws)) {
      trace_panel(matrix(draws[, name], ncol = x$chains), name, ...)
    })
  } else if (identical(which, "density")) {
    with_panels(panel_grid(ncol(draws)), for (name in colnames(draws)) prior_panel(x, name, ...))
  } else {
    plot.svm_fit(x, which, ...)
  }
  invisible(x)
}

# Where the tails may be normal, draws of `nu` run beyond 1000 and would squeeze the others into a corner. So 1 / nu is
# plotted then.
plotted_draws <- function(draws) {
  plateau <- colnames(draws) == tail_index() & apply(draws, 2, max) > 1000
  draws[, plateau] <- 1 / draws[, plateau]
  colnames(draws)[plateau] <- paste("1 /", tail_index())
  draws
}

trace_panel <- function(chains, name, ...) {
  open_panel(c(1, nrow(chains)), chains, list(main = name, xlab = "Draw"), ...)
  colours <- translucent(c(ink$model, ink$accent, ink$third, ink$guide), 0.7)
  graphics::matlines(chains, lty = 1, lwd = 0.7, col = colours)
}

# One parameter's posterior and prior densities, both on its own scale and not the working one. The axis leaves out far
# tails.
prior_panel <- function(fit, name, ...) {
  draws <- fit$draws[, name]
  centre <- stats::quantile(draws, c(0.001, 0.1, 0.5, 0.9, 0.999), names = FALSE)
  reach <- 5 * min(diff(centre[2:4]))
  ends <- c(max(centre[1], centre[3] - reach), min(centre[5], centre[3] + reach))
  inside <- draws[draws >= ends[1] & draws <= ends[2]]
  curve <- stats::density(inside, from = ends[1], to = ends[2], adjust = 1.3)
  curve$y <- curve$y * length(inside) / length(draws)
  open_panel(curve$x, c(0, 1.15 * curve$y), list(main = name, xlab = "", ylab = "Density"), ...)
  draw_band(curve$x, 0 * curve$y, curve$y)
  graphics::lines(curve, col = ink$model, lwd = 1.5)
  graphics::lines(curve$x, prior_density(fit$prior[[name]], fit$ranges[name, ], curve$x), col = ink$accent, lwd = 2)
  if (name == names(fit$prior)[1]) {
    draw_legend(c("Posterior", "Prior"), col = c(ink$model, ink$accent), lwd = 2, where = "topright")
  }
}

prior_density <- function(prior, range, x) {
  request <- new_request(prior_request(prior, range[["lower"]]), upper = range[["upper"]], x = x)
  engine_call("prior_density", request)$values
}

#' @rdname bootstrap_fit
#' @export
plot.svm_bootstrap <- function(x, ...) {
  replicates <- plotted_draws(as.matrix(x))
  if (!is.null(x$density)) {
    with_panels(cbind(1, 2), for (log in c(FALSE, TRUE)) density_band_panel(x$density, log, ...))
  } else {
    shown <- utils::head(colnames(replicates), 16)
    with_panels(panel_grid(length(shown)), for (name in shown) {
      graphics::hist(replicates[, name], 20, main = name, xlab = "", col = ink$band, border = "white", ...)
      graphics::abline(v = x$estimate[name], col = ink$accent, lwd = 2)
    })
  }
  invisible(x)
}
