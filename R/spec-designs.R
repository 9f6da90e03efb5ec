# Whether the data determine the coefficients of a model's inputs.

check_inputs_estimable <- function(task, free) {
  if (!is.null(task[["season"]])) {
    check_season_counts(task, free)
  }
  if ("omega" %in% free && !is.null(task[["realized"]])) {
    known <- stats::na.omit(task$realized[scored_rows(task)])
    if (length(known) < 20 || !varies(known)) {
      abort(
        "`realized` must vary over at least 20 days that have a return, but it has ", length(unique(known)),
        " distinct values there. Check that it is the right column."
      )
    }
  }
  check_designs(task, free)
}

# Only the terms whose coefficients are free can be confounded.
check_designs <- function(task, free) {
  y <- engine_returns(task$series, task$control)
  scored <- scored_days(y, task$model)
  check <- function(design, name, notes) check_collinearity(design[scored, , drop = FALSE], name, notes)
  if (!is.null(task[["xreg"]])) {
    design <- cbind(beta0 = 1, lag_columns(y, lag_count(task$model)), task$xreg)
    notes <- c(beta0 = " (`beta0` is the intercept)", beta1 = " (`beta1` multiplies the last return)")
    check(design[, colnames(design) %in% free, drop = FALSE], "xreg", notes)
  }
  for (input in names(side_inputs(task, "shifts", "columns"))) {
    levels <- if (any(season_names(task$model) %in% free)) {
      `colnames<-`(season_dummies(task$season, task$model), rep("season", length(task$model$seasons)))
    } else if ("mu" %in% free || task$model$family == "spline") {
      cbind(mu = rep(1, length(y)))
    }
    own <- task[[input]][, input_coefficients(task$model, input) %in% free, drop = FALSE]
    check(cbind(levels, own), input, c(mu = " (`mu` is the level)"))
  }
}

check_collinearity <- function(design, name, notes) {
  decomposition <- qr(design)
  if (decomposition$rank == ncol(design)) {
    return()
  }
  redundant <- decomposition$pivot[decomposition$rank + 1]
  column <- design[, redundant]
  share <- abs(qr.coef(decomposition, column)) * sqrt(colSums(design^2))
  partners <- unique(names(which(share > 1e-6 * sqrt(sum(column^2)))))
  abort(
    "The regressors are collinear: `", colnames(design)[redundant], "` is ",
    if (length(partners) > 0 && !varies(column)) "constant, and so ",
    if (length(partners) == 0) "zero on every day" else paste("a combination of", ticked(partners)),
    paste(notes[names(notes) %in% partners], collapse = ""), ". Drop it from `", name, "`."
  )
}

check_season_counts <- function(task, free) {
  counts <- tabulate(task$season[scored_rows(task)], length(task$model$seasons))
  rare <- counts < fewest_in_season & season_names(task$model) %in% free
  if (any(rare)) {
    abort(
      "The season ", quoted(task$model$seasons[rare]), " has under ", fewest_in_season,
      " returns, too few for a level of its own. Merge it with another in a factor, or set those returns to NA."
    )
  }
}
