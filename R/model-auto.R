#' The best forecasts, with nothing to choose
#'
#' Fits a few models that forecast well, each with the [typical-prior], and [pools][pool_fits] them. This is the fit to
#' use for volatility and risk. [svm_fit()] is for studying one model.
#'
#' | Member | On returns alone | With `realized` |
#' | --- | --- | --- |
#' | `sv`: [two-components] and leverage, with every input | 0.5 | 0.3 |
#' | `aparch` | 0.5 | 0.2 |
#' | `har` | | 0.3 |
#' | `realized_garch` | | 0.2 |
#'
#' Each has a constant mean and skewed t errors, and the last three are those of [baseline_fit()]. With `vreg` or
#' `season`, which those cannot use, `sv` has a weight of 0.8. Most of the gain over the usual GARCH fit comes from the
#' prior, which helps GARCH as much as SV.
#'
#' Several series get a [portfolio_fit()] with a common volatility, close pairs, moving betas on a scaled market if
#' that helps, and a mean only where the data clearly have one. Each margin has two components, skewed t errors, the
#' typical prior and any measure. No series' units change any result.
#'
#' No member lets the mean depend on the past. So a series that is clearly autocorrelated, such as inflation, gets a
#' warning: use `svm_fit(y, mean = "ar1")` for it.
#'
#' If a member cannot be fitted, the others share its weight, and the fit warns. The recipe may improve in later
#' releases, and results with it. A stored fit keeps its own members and weights, also through [extend_fit()],
#' [backtest()] and `update()`. Only an `update()` that adds or drops an input of one series
#' starts from the recipe of the day.
#'
#' @inheritParams svm_fit
#' @param y At least 100 returns, in any form that [svm_fit()] or [portfolio_fit()] takes. Without dates, they are
#'   taken to be daily.
#' @param realized Each day's realized variance or range, as from [range_variance()]. For several series, it has a
#'   column for each that has one.
#' @param vreg,season For one series: see [side-inputs].
#' @param events,implied The dates of scheduled events such as earnings, and an implied volatility such as the VIX. They
#'   gain more than any choice of model: see [known-in-advance].
#' @return A [pool_fit][pool_fits], for every forecasting verb. Its print has the standard deviation of the next
#'   return, as today's volatility, and that return's value at risk. For several series, a `portfolio_fit`.
#' @inherit pool_fits references
#' @family fitting
#' @export
#' @examples
#' fit <- auto_fit(log_returns(EuStockMarkets[, "DAX"]))
#' fit
#' set.seed(1)
#' tail_risk(fit, 0.01, n_ahead = 10, cumulative = TRUE, n_sim = 10000)[10, ]
auto_fit <- function(y, realized = NULL, vreg = NULL, season = NULL, control = svm_control(), events = NULL,
                     implied = NULL) {
  series <- as_returns(y, several = TRUE)
  fit <- if (ncol(series$values) == 1) {
    fitted_auto(auto_task(series, realized, vreg, season, control, events, implied))
  } else {
    auto_portfolio(series, realized, vreg %||% season, check_auto_arguments(control = control), events, implied)
  }
  fit$call <- match.call()
  fit
}
attr(auto_fit, "fitter") <- "auto"

auto_portfolio <- function(series, realized, inputs, control, events, implied) {
  if (!is.null(inputs)) {
    abort(
      "Several series take neither `vreg` nor `season`. Drop it, give `events` or `implied`, or use ",
      "`svm_fit_many(fitter = auto_fit)`."
    )
  }
  check_enough_for_auto(sum(rowSums(!is.na(engine_values(series, control))) > 0))
  portfolio_fit(
    series, "skew_t", control = control, betas = "moving", mean = "auto", realized = realized, components = 2,
    prior = "typical", common_volatility = TRUE, market_weights = "scaled", close_pairs = TRUE, events = events,
    implied = implied
  )
}

auto_inputs <- function() {
  intersect(input_names(), names(formals(auto_fit)))
}

check_enough_for_auto <- function(count) {
  if (count < fewest_for_auto) {
    abort(
      "`y` is too short: it has ", count, " usable returns, and `auto_fit()` needs ", fewest_for_auto,
      ". Use a longer series, or `baseline_fit(y, \"ewma\")`."
    )
  }
}

fewest_for_auto <- 100

# The members' weights, by their names: "sv" or a baseline's. Only the SV member knows of regressors and seasons, so it
# counts for more if the variance is `shifted` by those. docs/contest.md says how the weights were chosen.
auto_recipe <- function(measured, shifted) {
  weights <- if (measured) c(sv = 0.3, har = 0.3, realized_garch = 0.2, aparch = 0.2) else c(sv = 0.5, aparch = 0.5)
  if (shifted) c(sv = 0.8, 0.2 * weights[-1] / sum(weights[-1])) else weights
}

is_auto <- function(pool) {
  !is.null(pool[["recipe"]])
}

check_auto_arguments <- function(realized = NULL, vreg = NULL, season = NULL, control = svm_control(),
                                 events = NULL, implied = NULL, ...) {
  check_dots_empty(...)
  component_parts(2, "skew_t", check_control(control))
  control
}

auto_task <- function(y, realized = NULL, vreg = NULL, season = NULL, control = svm_control(), events = NULL,
                      implied = NULL, recipe = NULL) {
  check_auto_arguments(control = control)
  data <- model_data(y, list(vreg = vreg, season = season, realized = realized), control)
  check_enough_for_auto(sum(!is.na(engine_returns(data$series, control))))
  if (is_squared_return(c(data[["realized"]]), c(data$series$values))) {
    abort(squared_return_text("realized"))
  }
  recipe <- recipe %||% auto_recipe(!is.null(realized), !is.null(vreg %||% season))
  known <- with_dated_inputs(c(data, list(control = control)), given_dated())
  warn_each(dated_warnings(known, 1))
  view <- scaled_view(known)
  task <- recipe_task(view, recipe, control)
  task$unscaled <- view[["unscaled"]]
  task$warnings <- c(data$warnings, autocorrelation_warning(data$series))
  task
}

# The task of a pool with these weights, from the result of model_data().
recipe_task <- function(data, recipe, control) {
  members <- sapply(names(recipe), member_task, replace(data, "warnings", list(NULL)), control, simplify = FALSE)
  replace(pool_task(members, recipe), "recipe", list(recipe))
}

member_task <- function(name, data, control) {
  if (name == "sv") {
    model <- new_model("skew_t", "constant", TRUE, c(data$parts, component_parts(2, "skew_t", control)))
    return(sv_task(data, model, control, "typical"))
  }
  recursion_task(data, list(kind = "recursion", name = name, family = "skew_t"), without_rounding(control), "typical")
}

fitted_auto <- function(task) {
  work <- fit_work(nrow(task$series$values))
  raise_warnings(new_auto_fit(task, engine_call("fit", task_request(task), "Fitting", work)))
}

new_auto_fit <- function(task, reply) {
  members <- Map(task$members, reply$members, f = function(member, own) {
    tryCatch(fitted_member(member, own, !is.null(task[["tick"]])), latentvol_error = identity)
  })
  kept <- !is_failure(members)
  reasons <- vapply(members[!kept], conditionMessage, "")
  if (!any(kept)) {
    abort("No member of the pool could be fitted. ", reasons[[1]])
  }
  lost <- sprintf("The member `%s` could not be fitted, so the pool goes on without it. %s", names(reasons), reasons)
  warnings <- c(task$warnings, of_kind("member", lost), member_warnings(lapply(members[kept], `[[`, "warnings")))
  task$members <- lapply(members[kept], without_kinds)
  task$weights <- proportions(task$weights[kept])
  pool <- new_pool(task)
  pool <- with_pool_terms(pool, if (all(kept)) reply else extension(pool, 0))
  unscaled_fit(replace(pool, "warnings", list(warnings)))
}

# A search that stopped a little short still forecasts, and warns. One that exact zeros led astray does not.
fitted_member <- function(task, reply, rounded) {
  fit <- (if (inherits(task, "svm_fit")) new_svm_fit else new_baseline_fit)(task, unless_failed(reply))
  zeros <- (names(fit$warnings) %||% character(length(fit$warnings))) == "zeros"
  if (any(zeros) && !(fit$converged && all(fit$status == "estimated"))) {
    abort(fit$warnings[zeros][[1]])
  }
  # Only the SV member can model ticks, so the user has done all that can be done.
  replace(fit, "warnings", list(fit$warnings[!(zeros & rounded)]))
}

updated_auto <- function(pool, changes) {
  arguments <- list(y = changes[["y"]] %||% pool$series, control = changes[["control"]] %||% decoded_fit(pool)$control)
  if (length(arguments$control[["tick"]]) > 1 && is.null(changes[["control"]])) {
    arguments$control$tick <- pool$tick[order(pool$series$rows)]
  }
  inputs <- auto_inputs()
  for (input in inputs) {
    arguments[[input]] <- if (input %in% names(changes)) changes[[input]] else stored_input(pool, input, arguments$y)
  }
  if (identical(inputs %in% names(arguments), inputs %in% names(side_inputs(pool)))) {
    arguments$recipe <- pool$recipe
  }
  if ("weights" %in% names(changes)) {
    arguments$recipe <- Filter(function(weight) weight > 0, check_pool_weights(changes$weights, names(pool$members)))
  }
  task <- do.call(auto_task, arguments)
  fitted_auto(task)
}

# With fewer returns than this, doubts about an estimate mostly come from the lack of data.
short_series <- 1000

# auto_fit() has a constant mean, so it cannot stand in for a model whose mean moves.
suits_auto <- function(fit) {
  short <- fit$nobs < short_series && fit$nobs >= fewest_for_auto
  short && is.null(fit[["xreg"]]) && length(strong_autocorrelations(fit$series)) == 0
}

# The doubts about an estimate, with a remedy added to the last if the series is short.
pointing_to_auto <- function(warnings, fit) {
  plain <- which(!nzchar(names(warnings) %||% rep("", length(warnings))))
  if (length(plain) > 0 && fit$df > 0 && !has_prior(fit) && suits_auto(fit)) {
    warnings[max(plain)] <- paste(warnings[max(plain)], "To forecast from so few returns, use `auto_fit()`.")
  }
  warnings
}
