# A spline's knots and smoothing: checking the user's knots against the errors, and choosing lambda by cross-validation.

is_cross_validated <- function(spline) {
  identical(spline$lambda, "cv") || length(spline$lambda) > 1
}

# Holds the user's knots against the `errors` of the fit with t errors. It gives the text of a warning, or NULL.
check_knots_cover <- function(knots, errors) {
  shown <- function(x) paste(signif(x, 2), collapse = " to ")
  beyond <- sum(errors < knots[1] | errors > knots[length(knots)])
  reach <- paste0(
    "`knots` run from ", shown(range(knots)), ", but the errors from ", shown(range(errors)), ", with ",
    count_text(beyond), " of ", count_text(length(errors)), " outside. "
  )
  if (beyond > 0.02 * length(errors)) {
    abort(reach, "Widen them. ", knots_scale_text)
  }
  middle <- knots[(length(knots) + 1) / 2]
  if (abs(middle - stats::median(errors)) > 0.5) {
    abort(
      "The middle one of `knots` is ", shown(middle), ", but it must lie within 0.5 of the errors' median, ",
      round(stats::median(errors), 2), ". Put as many knots on each side of that. Their spacing may differ."
    )
  }
  bulk <- stats::quantile(errors, c(0.025, 0.975), names = FALSE)
  if (sum(knots > bulk[1] & knots < bulk[2]) < 3) {
    abort("Fewer than three of `knots` lie where most errors do, from ", shown(bulk), ". Add some. ", knots_scale_text)
  }
  # Beyond the knots there is only the density's fixed share of a t distribution.
  if (beyond > 0.002 * length(errors)) {
    paste0(reach, "The density has almost no weight there, so it understates the tails. Widen the knots.")
  }
}

# The spline of a task with the best `lambda`, and the table `cv` of all that were tried.
cross_validated <- function(task, spline) {
  task$model$spline <- replace(spline, "lambda", 0)
  request <- new_request(task_request(task), spline[c("partitions", "holdout")], seed = draw_seed())
  request$candidates <- if (is.numeric(spline$lambda)) spline$lambda
  reply <- engine_call("cross_validate", request, "Cross-validating", fit_work(length(request$y) * spline$partitions))
  scores <- matrix(reply$scores, spline$partitions)
  gaps <- scores - scores[, reply$lambda == reply$best]
  spline$lambda <- reply$best
  spline$cv <- data.frame(
    lambda = reply$lambda, score = colMeans(scores), se = apply(gaps, 2, stats::sd) / sqrt(nrow(gaps))
  )
  spline
}

smoothing_warning <- function(spline) {
  if (length(spline$settings$lambda) > 1) {
    candidates_warning(spline$cv)
  } else if (!is.null(spline$cv) && spline$lambda == min(spline$cv$lambda)) {
    paste(
      "Cross-validation chose the least smoothing that it tries. Returns that repeat exactly, such as",
      "zeros or rounded prices, cause that: see `plot(fit, \"density\")`, or use `family = \"t\"`."
    )
  }
}

# The scores level off as lambda grows, so a best candidate at an end matters only if it clearly beats its neighbour.
candidates_warning <- function(cv) {
  best <- which.max(cv$score)
  neighbour <- if (best == 1) 2 else best - 1
  if (best %in% c(1, nrow(cv)) && cv$score[best] - cv$score[neighbour] > 2 * cv$se[neighbour]) {
    paste0(
      "Cross-validation chose the ", if (best == 1) "smallest" else "largest", " candidate for `lambda`, ",
      format(cv$lambda[best]), ", and the score is still rising there. Add ", if (best == 1) "smaller" else "larger",
      " ones, or use `lambda = \"cv\"`."
    )
  }
}
