# Methods for the package lmtest. Its default methods assume that any two fits are nested, and that any coefficient can
# be tested against zero. These methods give the same tables, but follow the rules of anova() and tidy().

# nolint start: object_name_linter.

#' @exportS3Method lmtest::lrtest
lrtest.latentvol_fit <- function(object, ..., name = NULL) {
  fits <- lmtest_models(list(object, ...), "lrtest")
  check_comparable(Filter(is_fit, fits))
  nulls <- neighbour_tests(fits, function(pair) {
    testable <- Map(testable_fit, pair, names(pair))
    null_hypothesis(by_size(testable))
  })
  table <- plain_ratios(fits)
  notes <- NULL
  # Each unbroken run of nested fits is tested as anova() tests it, on the days that they share.
  refused <- vapply(nulls, is.null, NA)
  for (pairs in split(which(!refused), cumsum(refused)[!refused])) {
    rows <- c(pairs[1], pairs + 1)
    tested <- ratio_tests(fits[rows], nulls[pairs])
    table$LogLik[rows] <- tested$loglik
    table[pairs + 1, c("Chisq", "Pr(>Chisq)")] <- tested$tests[, c(1, 3), drop = FALSE]
    notes <- c(notes, ratio_notes(fits[rows], nulls[pairs], tested$refitted))
  }
  for (null in Filter(function(null) isFALSE(null$identified), nulls)) {
    warn(null_text(null, fits[[null$labels[1]]]))
  }
  lmtest_table(table, "Likelihood ratio test", fits, name, notes)
}

#' @exportS3Method lmtest::waldtest
waldtest.latentvol_fit <- function(object, ..., vcov = NULL, test = c("Chisq", "F"), name = NULL) {
  fits <- lmtest_models(list(object, ...), "waldtest")
  test <- match.arg(test)
  if (length(fits) > 2 && !is.null(vcov) && !is.function(vcov)) {
    abort("With more than two fits, `vcov` must be a function, such as `function(fit) vcov(fit, \"sandwich\")`.")
  }
  statistics <- neighbour_tests(fits, function(pair) joint_wald_statistic(pair, vcov))
  statistic <- c(NA, vapply(statistics, `%||%`, 1, NA_real_))
  sizes <- parameter_counts(fits)
  table <- data.frame(Res.Df = vapply(fits, stats::nobs, 1) - sizes, Df = c(NA, diff(sizes)))
  df <- abs(table$Df)
  larger <- seq_along(fits) - c(0, diff(sizes) < 0)
  table[c(test, paste0("Pr(>", test, ")"))] <- if (test == "F") {
    list(statistic / df, stats::pf(statistic / df, df, table$Res.Df[larger], lower.tail = FALSE))
  } else {
    list(statistic, stats::pchisq(statistic, df, lower.tail = FALSE))
  }
  lmtest_table(table, "Wald test", fits, name)
}

#' @exportS3Method lmtest::coeftest
coeftest.latentvol_fit <- function(x, vcov. = NULL, df = NULL, ...) {
  table <- NextMethod()
  fit <- current_format(x)
  se <- replace(NA * fit$coefficients, rownames(table), table[, 2])
  statistics <- zero_statistics(fit, se)[rownames(table)]
  table[, 3] <- statistics
  table[, 4] <- 2 * stats::pt(-abs(statistics), lmtest_degrees(df))
  table
}

#' @exportS3Method lmtest::coefci
coefci.latentvol_fit <- function(x, parm = NULL, level = 0.95, vcov. = NULL, df = NULL, ...) {
  bounds <- NextMethod()
  fit <- current_format(x)
  slants <- intersect(rownames(bounds), names(slant_owners(fit)))
  if (length(slants) > 0) {
    tails <- interval_tails(level)
    se <- (bounds[slants, 2] - bounds[slants, 1]) / diff(stats::qt(tails, lmtest_degrees(df)))
    bounds[slants, ] <- usual_bounds(fit, stats::setNames(se, slants), tails)
  }
  bounds
}

# nolint end

# For lmtest, no degrees of freedom, or zero, mean the normal distribution.
lmtest_degrees <- function(df) {
  if (!is.null(df) && all(df > 0)) df else Inf
}

# The models of a test, labelled as lmtest numbers them.
lmtest_models <- function(models, caller) {
  described <- vapply(models, function(model) is.atomic(model) || inherits(model, "formula"), NA)
  if (length(models) < 2 || any(described)) {
    abort(
      "`", caller, "()` needs two or more fits, since these models have no formula from which to drop a term. ",
      "Make the smaller one with `update()`, as in `update(fit, fixed = c(rho = 0))`."
    )
  }
  models <- lapply(models, function(model) if (is_fit(model)) current_format(model) else model)
  stats::setNames(models, paste("Model", seq_along(models)))
}

# Likelihoods of two kinds, or of different data, do not belong in one table.
check_comparable <- function(fits) {
  check_same_likelihood(fits)
  data <- lapply(fits, function(fit) without_leading_gap(list(data = fit$series$values))$data)
  for (i in seq_along(fits)[-1]) {
    check_same_data(data[[1]], data[[i]], names(fits)[c(1, i)])
  }
}

parameter_counts <- function(models) {
  vapply(models, function(model) as.numeric(attr(stats::logLik(model), "df")), 1)
}

by_size <- function(models) {
  models[order(parameter_counts(models))]
}

# Applies `test` to each model and the next. If it refuses a pair, its error becomes a warning, and that result is NULL.
neighbour_tests <- function(models, test) {
  lapply(seq_along(models)[-1], function(i) {
    tryCatch(test(models[c(i - 1, i)]), latentvol_error = function(e) {
      warn("There is no p-value in row ", i, ". ", conditionMessage(e))
      NULL
    })
  })
}

# The table of lrtest() without any p-value. Likelihoods of different days have no ratio.
plain_ratios <- function(models) {
  sizes <- parameter_counts(models)
  loglik <- vapply(models, function(model) as.numeric(stats::logLik(model)), 1)
  other_days <- diff(vapply(models, stats::nobs, 1)) != 0
  ratios <- replace(2 * abs(diff(loglik)), other_days, NA)
  data.frame(
    `#Df` = sizes, LogLik = loglik, Df = c(NA, diff(sizes)), Chisq = c(NA, ratios), `Pr(>Chisq)` = NA_real_,
    check.names = FALSE
  )
}

# The Wald statistic for all the coefficients that the smaller of two fits holds at zero.
joint_wald_statistic <- function(pair, vcov) {
  if (!all(vapply(pair, is_fit, NA))) {
    abort(ticked(names(pair)), " are not both fits from latentvol, so neither is nested in the other.")
  }
  pair <- by_size(pair)
  null <- null_hypothesis(pair)
  large <- pair[[2]]
  terms <- names(null$values)
  covariance <- if (is.null(vcov)) covariance_of(large, "hessian") else given_covariance(vcov, large)
  suited <- setdiff(names(large$coefficients)[tested_coefficients(large)], names(slant_owners(large)))
  testable <- null$identified && length(terms) > 0 && all(terms %in% suited & null$values == 0)
  # Seasons add up to zero, so the root may have fewer columns than there are terms.
  root <- if (testable) covariance_root(stats::cov2cor(covariance[terms, terms, drop = FALSE]))
  if (!testable || ncol(root) != null$df) {
    abort("No Wald test suits ", enumerate(null$text), " in `", null$labels[2], "`. Use `anova()`.")
  }
  statistics <- wald_statistics(large, sqrt(diag(covariance)))[terms]
  sum(qr.solve(root, statistics)^2)
}

lmtest_table <- function(table, title, models, name, notes = NULL) {
  name <- name %||% function(model) {
    if (is_fit(model) && is.null(model$call)) fit_title(model)[1] else deparse1(stats::getCall(model), "\n", 60L)
  }
  described <- paste0(names(models), ": ", lapply(models, name), collapse = "\n")
  rownames(table) <- as.character(seq_along(models))
  structure(table, heading = c(paste0(title, "\n"), described, notes), class = c("anova", "data.frame"))
}
