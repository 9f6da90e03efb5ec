# The scales that a model's dated inputs give its returns: see ?"known-in-advance". The model itself is fitted to the
# scaled returns, and so are its members and its filter state. The fit has the returns as they are, and its `scaling`:
# * `implied`: the engine's model of the implied volatility. `state`: what it has learnt of the events by the last day.
# * `shifts`: what the scales take from each day's term of the log-likelihood.

is_scaled <- function(x) {
  !is.null(x[["scaling"]])
}

# The first event of each column of a model's table of events.
column_events <- function(x) {
  x$dated$events[match(colnames(x$events), event_labels(x$dated$events)), ]
}

scaling_request <- function(x) {
  if (is_scaled(x)) {
    series <- seq_len(ncol(x$series$values))
    # Without a map, or while it is still being added to one, a series follows no other.
    leaders <- c(x[["series_map"]]$leaders, 0 * series)
    root <- function(own) if (leaders[own] > 0) root(leaders[own]) else own
    measured <- if (has_several(x)) match(colnames(x[["realized"]]), colnames(x$series$values)) else series
    events <- if (!is.null(x[["events"]])) column_events(x)
    new_request(
      x$scaling[names(x$scaling) != "shifts"],
      owners = match(events$series, series_names(colnames(x$series$values), length(series))),
      own = as.numeric(events$own),
      firms = vapply(series, root, 1), measured = if (is.null(x[["realized"]])) numeric() else measured
    )
  }
}

# A task or a fit with its scaled returns in place of its own. `unscaled` has the fields that restore it.
scaled_view <- function(x) {
  if (length(x[["dated"]]) == 0) {
    return(x)
  }
  x$scaling <- list(implied = x[["scaling"]]$implied)
  reply <- engine_call("scales", new_request(
    y = engine_values(x$series, x$control), inputs = side_inputs(x), scaling = scaling_request(x),
    series = rep("", ncol(x$series$values)), threads = thread_request(x$control)
  ))
  shifts <- rowSums(matrix(log(reply$scales), nrow(x$series$values)) * !is.na(engine_values(x$series, x$control)))
  x$scaling[c("implied", "state", "shifts")] <- list(reply$implied, reply$state, shifts)
  x$event_sizes <- if (!is.null(x[["events"]])) {
    data.frame(
      column_events(x)[c("series", "kind")], size = reply$sizes, after_close = reply$after_close, row.names = NULL
    )
  }
  x$elasticities <- if (!is.null(x[["implied"]])) stats::setNames(reply$implied$elasticities, colnames(x$series$values))
  own <- c("dated", "scaling", "event_sizes", "elasticities", input_names("dated"))
  x$unscaled <- unclass(x)[intersect(c("series", "realized", "tick", own), names(x))]
  x[own] <- NULL
  x$series$values <- x$series$values / reply$scales
  x$realized <- if (!is.null(x[["realized"]])) replace(x$realized, TRUE, reply$measures)
  x$tick <- if (!is.null(x[["tick"]])) x$tick / reply$scales
  x
}

# The fit of a scaled view, as one of the returns themselves.
unscaled_fit <- function(fit) {
  if (is.null(fit[["unscaled"]])) {
    return(fit)
  }
  fit[names(fit$unscaled)] <- fit$unscaled
  fit$unscaled <- NULL
  fit$terms <- fit$terms - fit$scaling$shifts
  fit$loglik <- sum(fit$terms, na.rm = TRUE)
  fit
}

# One of a pool's members, as a model of the pool's own returns.
with_pool_scaling <- function(member, pool) {
  shared <- if (is_scaled(pool)) intersect(c("series", "dated", "scaling", input_names()), names(pool))
  replace(member, shared, unclass(pool)[shared])
}

# What a model's title adds for these inputs.
dated_title <- function(fit) {
  paste0(", ", vapply(input_kinds()[names(fit[["dated"]])], `[[`, "", "what"), collapse = "", recycle0 = TRUE)
}
