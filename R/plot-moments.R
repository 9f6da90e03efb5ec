# The plot of a model's moments.

#' @rdname model_moments
#' @export
plot.model_moments <- function(x, ...) {
  tables <- split_by_series(x$acf, x$title)
  with_panels(panel_grid(length(tables)), for (name in names(tables)) implied_acf_panel(tables[[name]], name, ...))
  invisible(x)
}

implied_acf_panel <- function(table, title, ...) {
  open_panel(
    table$lag, 1.1 * c(0, table$model, table$sample),
    list(main = title, xlab = "Lag", ylab = "Autocorrelation"), ...
  )
  graphics::abline(h = 0, col = ink$guide)
  graphics::lines(table$lag, table$sample, type = "h", lwd = 3, lend = 1, col = ink$data)
  graphics::lines(table$lag, table$model, lwd = 2, col = ink$model)
  draw_legend(
    c("Sample", if (all(is.na(table$model))) "Model: no fourth moment" else "Model"),
    col = c(ink$data, ink$model), lwd = c(3, 2), where = "topright"
  )
}
