# A replica is a series that a portfolio leaves out because it adds nothing: a copy of another, a combination of
# others, or a constant such as cash. It can still be held. A fit's `replicas` has, for each:
# * `loadings` on the series that it follows, and a `constant`, which together give its return;
# * `error`, the standard deviation of what they miss, and whether it has `ended`.

# How closely a replica must follow its sources. Prices are rounded, so a copy in another currency unit, or a cross
# rate, is never quite exact.
copy_correlation <- 0.99999
combination_tolerance <- 1e-3

# The replicas among the columns of `values`. Of series that repeat each other, the one that stays is one that has not
# ended, and then the longest.
find_replicas <- function(values) {
  values <- values[, order(has_ended(values), -colSums(!is.na(values))), drop = FALSE]
  constant <- apply(values, 2, function(y) sum(!is.na(y)) >= 2 && is_constant(y[!is.na(y)]))
  sources <- lapply(which(constant), function(column) character())
  sources <- c(sources, copy_sources(values[, !constant, drop = FALSE]))
  sources <- c(sources, combination_sources(values[, !colnames(values) %in% names(sources), drop = FALSE]))
  Map(names(sources), sources, f = function(name, own) new_replica(values[, name], values[, own, drop = FALSE]))
}

# For each copy, the earliest column that it repeats.
copy_sources <- function(values) {
  if (ncol(values) < 2) {
    return(NULL)
  }
  correlation <- suppressWarnings(stats::cor(values, use = if (anyNA(values)) "pairwise" else "everything"))
  alike <- abs(correlation) > copy_correlation & upper.tri(correlation) & crossprod(!is.na(values)) >= 10
  twins <- which(alike, arr.ind = TRUE)
  twins <- twins[!duplicated(twins[, 2]), , drop = FALSE]
  stats::setNames(as.list(colnames(values)[twins[, 1]]), colnames(values)[twins[, 2]])
}

# For each combination, the earlier columns that it is made of. The test needs rows without gaps, so it leaves out as
# many of the last columns as it must to have enough of those.
combination_sources <- function(values) {
  first_gaps <- max.col(cbind(is.na(values), TRUE), "first")
  complete_rows <- vapply(seq_len(ncol(values)), function(count) sum(first_gaps > count), 1)
  count <- sum(complete_rows > 2 * seq_len(ncol(values)))
  if (count < 3) {
    return(NULL)
  }
  centred <- scale(values[first_gaps > count, seq_len(count), drop = FALSE], scale = FALSE)
  sizes <- sqrt(colSums(centred^2))
  decomposition <- qr(centred, tol = combination_tolerance)
  combined <- setdiff(decomposition$pivot[-seq_len(decomposition$rank)], which(sizes == 0))
  lapply(stats::setNames(combined, colnames(centred)[combined]), function(column) {
    parts <- abs(qr.coef(decomposition, centred[, column])) * sizes
    names(which(parts > combination_tolerance * sizes[column]))
  })
}

new_replica <- function(y, sources) {
  rows <- !is.na(y + rowSums(sources))
  regression <- stats::lm.fit(cbind(1, sources[rows, , drop = FALSE]), y[rows])
  beyond_rounding <- function(value) if (abs(value) > 1e-9 * max(abs(y[rows]))) value else 0
  list(
    loadings = stats::setNames(regression$coefficients[-1], colnames(sources)),
    constant = beyond_rounding(regression$coefficients[[1]]),
    error = beyond_rounding(stats::sd(regression$residuals)), ended = unname(has_ended(cbind(y)))
  )
}

# The reason that `$dropped` gives for a replica.
replica_text <- function(replica) {
  loadings <- signif(replica$loadings, 4)
  what <- if (length(loadings) == 0) {
    "It is constant, as cash is"
  } else if (length(loadings) == 1) {
    paste0("It only repeats `", names(loadings), "`", if (loadings != 1) paste(", times", loadings))
  } else {
    paste("It is a combination of the others:", enumerate(paste0(loadings, " times `", names(loadings), "`")))
  }
  paste0(what, ". `weights` can still name it.")
}

# For each of these series, a row of loadings on the fit's own, and last a constant.
replica_loadings <- function(names, fit) {
  own <- fit$model$series
  expand <- function(name, held) {
    replica <- fit[["replicas"]][[name]]
    if (name %in% own) {
      return(c(own == name, 0))
    }
    if (is.null(replica)) {
      abort(
        "`weights` names ", quoted(held), if (name != held) paste0(", a replica of ", quoted(name)),
        ", which the fit left out. ", if (name %in% names(fit[["dropped"]])) paste0(fit$dropped[[name]], " "),
        "The fit has ", quoted(own, most = 30), "."
      )
    }
    parts <- vapply(names(replica$loadings), expand, numeric(length(own) + 1), held)
    drop(parts %*% replica$loadings) + c(numeric(length(own)), replica$constant)
  }
  t(vapply(names, function(name) expand(name, name), numeric(length(own) + 1)))
}

# `given` are the user's weights, and `net` what they come to on the fit's series.
replica_warnings <- function(given, net, fit) {
  held <- fit[["replicas"]][intersect(names(given)[given != 0], names(fit[["replicas"]]))]
  if (length(held) == 0) {
    return(NULL)
  }
  ended <- vapply(held, function(replica) replica$ended && length(replica$loadings) > 0, NA)
  missed <- abs(given[names(held)]) * vapply(held, `[[`, 1, "error")
  modelled <- mean(abs(rowSums(t(net * t(fit$series$values)), na.rm = TRUE)))
  c(
    stale = if (any(ended)) {
      paste0(
        ticked(names(held)[ended]), " ended long before the other series, and is taken to go on following them. ",
        "Give it no weight if it is no longer held."
      )
    },
    dropped = if (sum(missed) > 0.5 * modelled) {
      paste0(
        "The weights nearly cancel ", ticked(names(held)[missed > 0]), " against what it follows, and the risk that ",
        "they part is left out. To model that, give their difference to `portfolio_fit()` as a series."
      )
    }
  )
}

# Warns if a replica no longer follows its sources in the new days' `values`. A return after a gap spans more days than
# those of the other series, so it is skipped. Differences under a fiftieth of a usual move are ignored.
parted_warning <- function(fit, values) {
  if (length(fit[["replicas"]]) == 0) {
    return(NULL)
  }
  usual <- stats::median(abs(utils::tail(fit$series$values, 250)), na.rm = TRUE)
  parted <- Filter(x = names(fit$replicas), f = function(name) {
    replica <- fit$replicas[[name]]
    if (!all(c(name, names(replica$loadings)) %in% colnames(values))) {
      return(FALSE)
    }
    gaps <- values[, name] - replica$constant - values[, names(replica$loadings), drop = FALSE] %*% replica$loadings
    after_gap <- c(FALSE, is.na(gaps[-length(gaps)]))
    any(abs(gaps[!after_gap]) > max(10 * replica$error, usual / 50), na.rm = TRUE)
  })
  if (length(parted) > 0) {
    c(dropped = paste0(
      "In `newdata`, ", ticked(parted), " no longer is the copy, combination or constant that the fit takes it for, ",
      "so a weight on it misses some risk. Call `portfolio_fit()` again, with the new days."
    ))
  }
}
