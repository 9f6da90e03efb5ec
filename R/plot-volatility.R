# The main plot, as both graphics systems draw it.

# A list of the axes' labels and of `days`: the `line`, its band and the absolute return as `size`.
drawn_paths <- function(fit, type, level, annualise) {
  periods <- annual_periods(annualise, fit)
  reply <- if (traits(fit)$hidden == "none") forecast_path(fit) else decoded(fit, type, level)
  days <- volatility_table(fit, reply, periods)
  finite <- !any(is.infinite(days$sd))
  spread <- if (finite) rep(sqrt(reply$error_variance), each = nrow(fit$series$values)) else 1
  days[c("line", "lower", "upper", "size")] <- list(
    if (finite) days$sd else days$volatility, spread * days$lower, spread * days$upper,
    c(sqrt(periods)[col(fit$series$values)] * abs(fit$series$values))
  )
  days$slow <- if (!is.null(days[["slow"]])) spread * days$slow
  name <- if (finite) "Standard deviation" else "Scale (no variance)"
  list(
    days = days, name = name, label = annual_label(name, periods), time_label = time_label(fit$series),
    correlation = reply[["correlation"]]
  )
}

# A model without a hidden state has its one-step forecasts in place of a decoded path.
forecast_path <- function(fit) {
  variance <- in_sample(fit)$sd^2
  list(h = log(variance), variance = variance, error_variance = rep(1, ncol(fit$series$values)))
}

# The same days with nothing above the axis' end, and the largest of each day that went `beyond` it.
cut_paths <- function(days, whole = FALSE) {
  model <- pmax(days$line, days$upper, na.rm = TRUE)
  top <- if (whole) Inf else max(calm_limit(days$size, 1.5), calm_limit(model, 3))
  highest <- pmax(days$size, days$line, na.rm = TRUE)
  days$beyond <- replace(highest, highest <= top, NA)
  drawn <- intersect(c("line", "lower", "upper", "size", "slow"), names(days))
  days[drawn] <- lapply(days[drawn], pmin, top)
  days$mark <- top + 0 * days$beyond
  days
}

volatility_panel <- function(paths, level, ..., title = "Volatility", key = TRUE) {
  days <- cut_paths(paths$days, "ylim" %in% ...names())
  banded <- !anyNA(days$upper)
  open_panel(
    days$time, with_key_room(c(0, days$size, days$upper, days$line, label_reach * days$mark), key),
    list(main = title, xlab = paths$time_label, ylab = paths$label), ...
  )
  graphics::lines(days$time, days$size, type = "h", col = ink$data, lwd = 0.6)
  if (banded) {
    draw_band(days$time, days$lower, days$upper)
  }
  graphics::lines(days$time, days$line, col = ink$model, lwd = 1.4)
  if (!is.null(days[["slow"]])) {
    graphics::lines(days$time, days$slow, col = ink$accent, lwd = 1.8)
  }
  mark_outliers(days$time, days$mark, days$beyond)
  shown <- c(TRUE, TRUE, banded, !is.null(days[["slow"]]))
  if (key) {
    outcome <- paths[["outcome"]] %||% "return"
    keys <- list(
      c(paste("Absolute", outcome), paths$name, paste(percent(level), "band"), "Slow level"),
      c(paste0("|", capitalised(outcome), "|"), "Model", "Band", "Slow")
    )
    draw_legend(
      lapply(keys, `[`, shown), col = c(ink$data, ink$model, translucent(ink$band), ink$accent)[shown],
      lwd = c(1.5, 1.5, 7, 1.8)[shown], where = "top"
    )
  }
}

# Such a panel for each of some `series`.
volatility_panels <- function(paths, series, level, ...) {
  days <- split_by_series(paths$days, "")
  shown <- select_series(names(days), series)
  with_panels(stacked_grid(length(shown)), for (name in shown) {
    volatility_panel(replace(paths, "days", days[name]), level, ..., title = name, key = name == shown[1])
  })
}
