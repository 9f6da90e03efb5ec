# The plot of a league table.

#' @rdname backtest-league
#' @export
plot.backtest_league <- function(x, ...) {
  league <- league_details(x)
  if (is.null(league) || nrow(x) < 2) {
    abort("This is not a whole league table of two or more backtests. Plot a result of `compare_fits()` as it is.")
  }
  others <- utils::head(x$model[-1], most_lines)
  gaps <- league$losses[, others, drop = FALSE] - league$losses[, x$model[1]]
  gaps[] <- apply(gaps, 2, cumsum)
  style <- overlay_style(others)
  with_panels(1, {
    open_panel(league$time, with_key_room(c(0, gaps)), ..., defaults = list(
      main = paste("The lead of", x$model[1], "over each rival"), xlab = league$time_label,
      ylab = paste("Running gap in", league$loss)
    ))
    graphics::abline(h = 0, col = ink$guide)
    for (k in seq_along(others)) {
      graphics::lines(league$time, gaps[, k], col = style$colours[k], lty = style$types[k], lwd = 1.5)
    }
    draw_legend(others, col = style$colours, lty = style$types, lwd = 1.5, where = "top")
  })
  invisible(x)
}
