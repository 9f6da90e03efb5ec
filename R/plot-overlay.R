# Plots with a curve for each of several fits: their standard deviations, and their news impact curves.

most_lines <- 8

# The colour and the line type of each fit.
overlay_style <- function(labels) {
  if (length(labels) > most_lines) {
    abort("One plot can tell ", most_lines, " fits apart, not ", length(labels), ". Plot some rows of the table.")
  }
  list(
    colours = rep_len(c(ink$model, ink$accent, ink$third, "#CC79A7"), length(labels)),
    types = rep(1:2, each = 4)[seq_along(labels)]
  )
}

# Leaves out the fits whose standard deviation is infinite, since it cannot be drawn, and warns of them.
with_finite_lines <- function(table) {
  infinite <- unique(table$model[is.infinite(table$sd)])
  if (all(table$model %in% infinite)) {
    abort("The errors have no variance, so every `sd` is infinite. `plot()` of a fit draws its scale.")
  }
  if (length(infinite) > 0) {
    warn(
      "The errors of ", ticked(infinite), " have no variance, so there is no line to draw. `plot()` of that fit draws ",
      "its scale.", kind = "heavy_tails"
    )
  }
  table[!table$model %in% infinite, ]
}

# `table` has a `model` and an `sd` in each row, and `x` is each row's position.
draw_overlay <- function(table, x, labels, key, width) {
  style <- overlay_style(labels)
  for (k in seq_along(labels)) {
    own <- table$model == labels[k]
    type <- if (sum(own) > 1) "l" else "p"
    graphics::lines(x[own], table$sd[own], type = type, col = style$colours[k], lty = style$types[k], lwd = width)
  }
  if (key) {
    draw_legend(labels, col = style$colours, lty = style$types, lwd = 1.8, where = "top")
  }
}

overlay_layers <- function(table, width) {
  labels <- unique(table$model)
  style <- overlay_style(labels)
  table$model <- factor(table$model, labels)
  list(
    ggplot2::geom_line(
      columns(y = "sd", colour = "model", linetype = "model"), in_order(table), linewidth = width, na.rm = TRUE
    ),
    ggplot2::scale_colour_manual(values = style$colours), ggplot2::scale_linetype_manual(values = style$types)
  )
}

#' Plot several fits' standard deviations
#'
#' Lays the standard deviations of the fits in a result of [compare_fits()] over each other, and over the absolute
#' returns. Unlike `exp(h / 2)`, a standard deviation means the same in every error family and every model.
#'
#' To draw some of the fits, plot those rows of the table. Very large returns are cut short, as in [plot.svm_fit()].
#'
#' @param x,object A result of [compare_fits()] on at most eight fits.
#' @param type `"predicted"` is each day's forecast from the days before it, as in [sigma()][one-step], which every fit
#'   has. The others of [decode()], such as `"smoothed"` and `"viterbi"`, need fits with a hidden state.
#' @param series For fits of several series, their names or positions. The default is the first six.
#' @param ... For `plot()`, graphical arguments, such as `main` or `xlim`. Otherwise not used.
#' @inheritParams plot.svm_fit
#' @return `plot()` gives `x`, invisibly, and `autoplot()` a ggplot object.
#' @family comparison
#' @export
#' @examples
#' y <- log_returns(EuStockMarkets[, "DAX"])
#' plot(compare_fits(SV = svm_fit(y, "t", "constant"), GJR = baseline_fit(y)))
plot.fit_comparison <- function(x, type = "predicted", annualise = NULL, series = NULL, ...) {
  paths <- compared_paths(x, type, annualise, series, "ylim" %in% ...names())
  days <- split_by_series(paths$days, "Volatility")
  lines <- split_by_series(paths$lines, "Volatility")
  with_panels(stacked_grid(length(days)), for (name in names(days)) {
    own <- days[[name]]
    key <- name == names(days)[1]
    open_panel(
      own$time, with_key_room(c(0, own$size, lines[[name]]$sd, label_reach * own$mark), key),
      list(main = name, xlab = paths$time_label, ylab = paths$label), ...
    )
    graphics::lines(own$time, own$size, type = "h", col = ink$data, lwd = 0.6)
    draw_overlay(lines[[name]], lines[[name]]$time, unique(paths$lines$model), key, 1.2)
    mark_outliers(own$time, own$mark, own$beyond)
  })
  invisible(x)
}

# The axes' labels, the `days` with their absolute returns as in cut_paths(), and the fits' `lines`.
compared_paths <- function(comparison, type, annualise, series, whole = FALSE) {
  fits <- attr(comparison, "fits")
  if (nrow(comparison) == 0 || is.null(comparison[["model"]]) || !all(comparison$model %in% names(fits))) {
    abort("This table has lost its fits. Plot a result of `compare_fits()` as it is, or some of its rows.")
  }
  type <- check_choice(type, c("predicted", "smoothed", "filtered", "viterbi"), "type")
  fits <- fits[names(fits) %in% comparison$model]
  overlay_style(names(fits))
  ours <- lapply(Filter(is_fit, fits), current_format)
  if (length(ours) == 0 || any(vapply(ours, is_binary, NA))) {
    abort("This plot needs a fit of returns from latentvol. Use `plot()` on each fit.")
  }
  lead <- ours[[which.max(vapply(ours, function(fit) has_dates(fit$series) + (fit$series$container != "plain"), 1))]]
  roots <- sqrt(annual_periods(annualise, lead))
  time <- lead$series$time
  sds <- Map(function(fit, label) compared_sd(fit, label, type, length(time)), fits, names(fits))
  parts <- lapply(shown_columns(lead, series), function(column) {
    lines <- with_finite_lines(data.frame(
      model = rep(names(fits), each = length(time)), time = time,
      sd = roots[column] * unlist(lapply(sds, function(sd) sd[, column]), use.names = FALSE)
    ))
    highest <- do.call(pmax, c(unname(split(lines$sd, lines$model)), na.rm = TRUE))
    size <- roots[column] * abs(lead$series$values[, column])
    days <- cut_paths(data.frame(time = time, line = highest, upper = NA_real_, size = size), whole)
    lines$sd <- pmin(lines$sd, days$line)
    list(days = days, lines = lines)
  })
  stacked <- function(part) if (has_several(lead)) stack_tables(lapply(parts, `[[`, part)) else parts[[1]][[part]]
  list(
    days = stacked("days"), lines = stacked("lines"), label = annual_label("Standard deviation", roots),
    time_label = time_label(lead$series)
  )
}

# A column for each series. Compared fits end on the same day, but one may begin with more missing returns.
compared_sd <- function(fit, label, type, days) {
  if (type != "predicted" && !(is_fit(fit) && traits(fit)$hidden != "none")) {
    abort("`", label, "` has no hidden state, so it has no ", type, " path. Use `type = \"predicted\"`.")
  }
  sd <- if (!is_fit(fit)) {
    cbind(as.numeric(fit@sigma.t))
  } else if (type == "predicted") {
    matrix(in_sample(current_format(fit))$sd, nrow(fit$series$values))
  } else {
    path <- decode(fit, type)
    matrix(unlist(path[startsWith(names(path), "sd")]), nrow(fit$series$values))
  }
  rows <- nrow(sd) - days + seq_len(days)
  sd[replace(rows, rows < 1, NA), , drop = FALSE]
}

#' @rdname news_impact
#' @export
plot.news_impact <- function(x, ...) {
  news <- drawn_news(x)
  curves <- split_by_series(news$curves, "News impact")
  with_panels(panel_grid(length(curves)), for (name in names(curves)) {
    own <- curves[[name]]
    key <- news$keyed && name == names(curves)[1]
    open_panel(own$return, with_key_room(own$sd, key), list(main = name, xlab = news$xlab, ylab = news$ylab), ...)
    graphics::segments(0, graphics::grconvertY(0, "npc"), 0, max(own$sd), col = ink$data)
    draw_overlay(own, own$return, unique(news$curves$model), key, 1.8)
  })
  invisible(x)
}

# The `curves`, each from left to right, the axes' labels, and whether the plot is `keyed` by a legend.
drawn_news <- function(news) {
  if (nrow(news) == 0 || !all(c("return", "sd") %in% names(news))) {
    abort("This is only a part of a news impact curve. Plot a result of `news_impact()` with all its columns.")
  }
  labels <- attr(news, "labels") %||% list(sd = "Standard deviation", unit = "day")
  curves <- as.data.frame(news)
  curves$model <- curves[["model"]] %||% "fit"
  first_seen <- function(values) match(values, unique(values))
  rows <- order(first_seen(curves$model), first_seen(curves[["series"]] %||% curves$model), curves$return)
  daily <- labels$unit == "day"
  list(
    curves = with_finite_lines(curves[rows, ]), keyed = !is.null(news[["model"]]),
    xlab = if (daily) "Today's return" else paste0("This ", labels$unit, "'s return"),
    ylab = paste(labels$sd, if (daily) "tomorrow" else paste("next", labels$unit))
  )
}

# nolint start: object_name_linter.

#' @rdname plot.fit_comparison
#' @exportS3Method ggplot2::autoplot
autoplot.fit_comparison <- function(object, type = "predicted", annualise = NULL, series = NULL, ...) {
  check_dots_empty(...)
  paths <- compared_paths(object, type, annualise, series)
  styled_plot(paths$days, columns(x = "time")) +
    spikes(columns(ymax = "size")) +
    overlay_layers(paths$lines, 0.45) +
    outlier_layers(paths$days) +
    facets(paths$days) +
    ggplot2::labs(x = paths$time_label, y = paths$label, caption = "Grey: absolute returns, on the same scale")
}

#' @rdname news_impact
#' @exportS3Method ggplot2::autoplot
autoplot.news_impact <- function(object, ...) {
  check_dots_empty(...)
  news <- drawn_news(object)
  styled_plot(news$curves, columns(x = "return")) +
    ggplot2::geom_vline(xintercept = 0, colour = ink$data) +
    overlay_layers(news$curves, 0.7) +
    (if (!news$keyed) ggplot2::theme(legend.position = "none")) +
    facets(news$curves) +
    ggplot2::labs(x = news$xlab, y = news$ylab)
}

# nolint end
