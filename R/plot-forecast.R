#' Plot a forecast
#'
#' A fan chart of the coming returns, after the last few. Several series get a panel each, up to six.
#'
#' @param x A result of [predict()][predict.latentvol_fit].
#' @param levels The probabilities of the fan's bands.
#' @param history The number of past returns to show, up to 250.
#' @param ... Graphical arguments, such as `main`.
#' @return `x`, invisibly.
#' @family forecasting
#' @export
#' @examples
#' plot(predict(regime_fit(log_returns(EuStockMarkets[, 1:2])), n_ahead = 20))
plot.svm_forecast <- function(x, levels = c(0.5, 0.8, 0.95, 0.99), history = 60, ...) {
  fans <- utils::head(fan_data(x, levels, history), 6)
  with_panels(stacked_grid(length(fans)), for (k in seq_along(fans)) {
    fan_panel(fans[[k]], names(fans)[k], fan_labels(x), k == 1, ...)
  })
  invisible(x)
}

fan_labels <- function(forecast) {
  fan <- attr(forecast, "fan")
  list(xlab = paste0(capitalised(fan[["unit"]] %||% "day"), "s from the end of the data"), ylab = fan$label)
}

fan_panel <- function(fan, title, labels, key, ...) {
  shades <- fan_shades(length(fan$bands))
  ends <- unlist(fan$bands[[1]][c("lower", "upper")])
  cut <- cut_returns(fan$past$y, ends, "ylim" %in% ...names())
  open_panel(
    c(fan$past$step, 0.5, fan$bands[[1]]$step), with_key_room(c(cut$y, ends, label_reach * cut$mark), key),
    c(list(main = title), labels), ...
  )
  for (i in seq_along(fan$bands)) {
    draw_band(fan$bands[[i]]$step, fan$bands[[i]]$lower, fan$bands[[i]]$upper, shades[i])
  }
  graphics::lines(fan$past$step, cut$y, col = ink$guide)
  mark_outliers(fan$past$step, cut$mark, cut$beyond)
  graphics::lines(fan$centre, col = ink$accent, lwd = 1.5, type = if (nrow(fan$centre) > 1) "l" else "p")
  if (key) {
    draw_legend(
      c(names(fan$bands), "Mean"), col = c(shades, ink$accent), lwd = c(rep(7, length(shades)), 1.5), where = "top"
    )
  }
}

fan_shades <- function(count) {
  grDevices::colorRampPalette(c("#D6E6F4", "#2B7BBA"))(count)
}

# For each series: the `past` returns, the `centre`, and the `bands` from the widest inwards. Each step is drawn
# one day wide.
fan_data <- function(forecast, levels, history) {
  fan <- attr(forecast, "fan")
  if (is.null(fan$label)) {
    abort(
      "This is only a part of a forecast, or was stored by an earlier version. Plot the whole of a new `predict()`."
    )
  }
  levels <- sort(unique(check_probability(levels, "levels", several = TRUE)), decreasing = TRUE)
  history <- check_count(history, "history", least = 0)
  if (is.null(fan[["parts"]])) {
    return(fans_of(fan, levels, history))
  }
  lapply(fan$parts, function(part) fans_of(part, levels, history)[[1]])
}

fans_of <- function(fan, levels, history) {
  reply <- run_forecast(fan$request, c(1 - levels, 1 + levels) / 2)
  count <- fan$request$ahead
  ends <- matrix(reply$quantile, 2 * length(levels))
  fans <- lapply(seq_len(ncol(fan$history)), function(s) {
    rows <- (s - 1) * count + seq_len(count)
    wide <- rows[c(1, seq_len(count), count)]
    bands <- lapply(seq_along(levels), function(i) {
      data.frame(
        step = c(0.5, seq_len(count), count + 0.5), lower = ends[i, wide], upper = ends[length(levels) + i, wide]
      )
    })
    past <- utils::tail(fan$history[, s], history)
    if (fan$request$cumulative) {
      # A sum starts from zero, so the past is drawn as the path that ends there.
      past <- cumsum(replace(past, is.na(past), 0)) - sum(past, na.rm = TRUE)
    }
    list(
      past = data.frame(step = seq_along(past) - length(past), y = past),
      bands = stats::setNames(bands, percent(levels)),
      centre = data.frame(step = seq_len(count), mean = reply$mean[rows])
    )
  })
  stats::setNames(fans, if (length(fans) > 1) colnames(fan$history) else "Forecast")
}
