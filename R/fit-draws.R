# The draws of a posterior: choosing some, reweighting them, and summarising them.

# The `draws` as they were sampled, before any resampling, with their present `weights` and their original effective
# sizes.
sampled_draws <- function(fit) {
  fit[["sampled"]] %||% list(
    draws = fit$draws, weights = rep(1 / nrow(fit$draws), nrow(fit$draws)), ess = fit$ess, ess_tail = fit$ess_tail
  )
}

# At most `most` draws, for the engine. `values` has a column for each, `weights` their present weights and `sampled`
# those at sampling. Draws in different `groups` are nearly independent: a group is the copies of one weighted draw, or
# a stretch of a chain. With `merge`, repeated draws become one column, and `merged` says which column each draw went
# to. Without it, every draw has a column and the same weight.
weighted_draws <- function(fit, most, merge) {
  # A thinned or unmerged selection needs equal weights, so it takes the resampled draws.
  keeps_weights <- merge && most >= min(forecast_draws, nrow(fit$draws))
  source <- sampled_draws(if (keeps_weights) fit else fit["draws"])
  rows <- round(seq(1, nrow(fit$draws), length.out = min(most, nrow(fit$draws))))
  key <- source$draws[rows, which.max(fit$status != "fixed")]
  original <- if (merge) match(key, key) else seq_along(rows)
  kept <- unique(original)
  merged <- match(original, kept)
  groups <- if (fit$sampler == "mcmc") (kept - 1) %/% ceiling(sqrt(length(rows)) / 2) else kept
  list(
    values = t(source$draws[rows[kept], , drop = FALSE]), merged = merged, sampled = tabulate(merged) / length(rows),
    weights = c(rowsum(source$weights[rows], merged)) / sum(source$weights[rows]),
    groups = match(groups, unique(groups)) - 1
  )
}

# The posterior after the engine has reweighted all its draws. Its own `draws` are resampled to equal weights.
reweight_posterior <- function(fit, reply, merged) {
  sampled <- sampled_draws(fit)
  sampled$weights <- (reply$weights / tabulate(merged))[merged]
  count <- nrow(fit$draws)
  positions <- (seq_len(count) - 0.5) / count
  resampled <- pmin(count, 1 + findInterval(positions, cumsum(sampled$weights)))
  fit$draws <- sampled$draws[resampled, ]
  free <- names(fit$mcse)
  fit$coefficients[free] <- colSums(sampled$weights * sampled$draws)[free]
  fit$centre[] <- reply$values
  fit$mode[free] <- NA
  fit[c("ess", "ess_tail")] <- lapply(sampled[c("ess", "ess_tail")], function(size) max(1, size * reply$efficiency))
  fit$mcse[] <- apply(fit$draws[, free, drop = FALSE], 2, stats::sd) / sqrt(fit$ess)
  fit$criteria[] <- ifelse(names(fit$criteria) == "log_marginal", fit$criteria + reply$gain, NA)
  fit$warnings <- setdiff(fit$warnings, sampled$warning)
  sampled["warning"] <- list(few_draws_warning(sampled$ess, reply$efficiency, "Use `update(fit)` to sample again."))
  fit$converged <- fit$converged && is.null(sampled$warning)
  fit$sampled <- sampled
  with_usable_centres(fit)
}

few_draws_warning <- function(ess, efficiency, remedy) {
  if (efficiency < 0.5 && ess * efficiency < 100) {
    c(draws = paste0(
      "The new days have moved the posterior so far that few effective draws are left: ",
      round(max(1, ess * efficiency)), " of ", round(ess), ". Its results are noisy. ", remedy
    ))
  }
}

# Where a few far draws decide a parameter's mean or standard deviation, its median and its median absolute
# deviation stand in. Its correlations are then those of its normal scores.
with_usable_centres <- function(fit) {
  draws <- fit$draws
  free <- names(fit$mcse)
  fit$coef_type <- stats::setNames(rep("mean", length(free)), free)
  for (name in free) {
    middle <- stats::median(draws[, name])
    spread <- stats::mad(draws[, name])
    wild <- c(stats::sd(draws[, name]) / 3, abs(fit$coefficients[[name]] - middle), 3 * fit$mcse[[name]])
    if (spread > 0 && !isTRUE(all(wild < spread))) {
      share <- min(0.5, 0.5 / sqrt(fit$ess))
      fit$mcse[[name]] <- diff(stats::quantile(draws[, name], 0.5 + c(-share, share), names = FALSE)) / 2
      fit$coefficients[[name]] <- middle
      fit$coef_type[[name]] <- "median"
      scores <- stats::qnorm((rank(draws[, name]) - 0.5) / nrow(draws))
      draws[, name] <- scores * spread / stats::sd(scores)
    }
  }
  fit$covariance <- stats::cov(draws)
  fit$covariance[fit$status == "fixed", ] <- fit$covariance[, fit$status == "fixed"] <- NA
  fit
}
