#' Pool the forecasts of several fits
#'
#' A pool's forecast is the mixture of its members' forecasts, with fixed weights. Models tend to fail on different
#' days, so a pool often forecasts better than any of its members. [auto_fit()] makes a good one.
#'
#' Over several days, each member forecasts the whole horizon, and those forecasts are mixed. Every forecasting verb
#' works. A backtest refits each member in its own way, and one whose refit fails keeps its last parameters. New days
#' need each input that any member has, and `update()` takes `y`, those inputs, `control` and `weights`.
#'
#' The members scale their errors differently, so a pool's `volatility` is its standard deviation. The expected
#' `realized` measure is that of the members that have one. `plot()` draws the one-step standard deviation, and
#' [decode()] adds the path of an SV member. `logLik()` sums the log densities of the returns alone. A pool is no single
#' model, so for [model_moments()], [bootstrap_fit()] or a sandwich covariance, ask a member.
#'
#' @param ... Fits of the same returns, or one list of them. Names label the members. Any that have a measure, seasons
#'   or a regressor of the same name must agree in it. A pool among them adds its own members.
#' @param weights A number for each fit, matched by name if they have names. They are rescaled to add up to one. The
#'   default is equal weights. A fit without weight is left out.
#' @return A list of class `pool_fit`, with the `members`, their `weights` and their `warnings`. `coef()` gives the
#'   members' parameters, each after its member's name and a dot. Covariances between members are `NA`.
#' @references Geweke, J. and Amisano, G. (2011). Optimal prediction pools. Journal of Econometrics 164, 130-141.
#' @family fitting
#' @export
#' @examples
#' y <- log_returns(EuStockMarkets[, "DAX"])
#' pool <- pool_fits(sv = svm_fit(y, "t", "constant", leverage = TRUE), gjr = baseline_fit(y, "gjr"))
#' pool
#' tail_risk(pool)
pool_fits <- function(..., weights = NULL) {
  # A fit that is given as a call is labelled with the function's name, since the whole call would be too long.
  labels <- lapply(substitute(list(...)), function(given) if (is.call(given)) as.name(deparse1(given[[1]])) else given)
  fits <- labelled_fits(list(...), labels, "pool_fits")
  fits <- Map(fits, names(fits), f = function(fit, label) {
    if (!is_fit(fit)) {
      abort("`", label, "` is not a fit from latentvol, but ", describe(fit), ". Give a pool's weights as `weights =`.")
    }
    current_format(fit)
  })
  pool <- filtered_pool(fits, check_pool_weights(weights, names(fits)))
  pool$call <- match.call()
  pool
}

check_pool_weights <- function(weights, labels) {
  weights <- weights %||% rep(1, length(labels))
  usable <- is.numeric(weights) && length(weights) == length(labels) && all(is.finite(weights) & weights >= 0)
  if (!usable || sum(weights) == 0) {
    abort(
      "`weights` must be ", length(labels), " numbers, one for each fit, none negative and not all zero, but it is ",
      describe(weights), "."
    )
  }
  if (!is.null(names(weights)) && !setequal(names(weights), labels)) {
    abort("`weights` names ", ticked(names(weights)), ", but the fits are ", ticked(labels), ". Use the same names.")
  }
  ordered <- weights[if (is.null(names(weights))) TRUE else labels]
  stats::setNames(plain_numbers(ordered) / sum(weights), labels)
}

# The pool of some fits, after a pass over their days.
filtered_pool <- function(fits, weights) {
  fits <- fits[weights > 0]
  weights <- weights[weights > 0]
  # The members of a scaled pool are of other returns, so it stays whole.
  opened <- vapply(fits, function(fit) !is.null(fit[["members"]]) && !is_scaled(fit), NA)
  inner <- Map(function(fit, open) if (open) fit$members else list(fit), fits, opened)
  shares <- Map(function(fit, open, weight) weight * (if (open) fit$weights else 1), fits, opened, weights)
  members <- lapply(do.call(c, inner), function(member) replace(member, "call", NULL))
  names(members) <- make.unique(names(members))
  check_poolable(members)
  pool <- new_pool(pool_task(members, stats::setNames(unlist(shares), names(members))))
  pool$warnings <- as.character(member_warnings(lapply(members, `[[`, "warnings")))
  with_pool_terms(pool, extension(pool, 0))
}

check_poolable <- function(members) {
  values <- lapply(members, function(member) engine_values(member$series, member$control))
  for (k in seq_along(members)[-1]) {
    labels <- names(members)[c(1, k)]
    if ((members[[1]]$control$zeros == "missing") != (members[[k]]$control$zeros == "missing")) {
      abort("Only one of ", ticked(labels), " has `zeros = \"missing\"`, so they cannot be pooled. Give both the same.")
    }
    check_same_data(values[[1]], values[[k]], labels, "they cannot be pooled")
    times <- common_times(members[[1]]$series, members[[k]]$series)
    if (has_dates(members[[1]]$series) && !is.null(times) && any(times[[1]] != times[[2]])) {
      abort(ticked(labels), " have the same returns on different dates, so they cannot be pooled. Correct the dates.")
    }
    if (is_binary(members[[1]]) != is_binary(members[[k]])) {
      abort("Only one of ", ticked(labels), " is a model of zeros and ones, so they cannot be pooled. Drop one.")
    }
  }
}

# The task of a pool, from tasks or fits of the same returns. It has all the inputs that any of them has.
pool_task <- function(members, weights) {
  dated <- vapply(members, function(member) has_dates(member$series) + (member$series$container != "plain"), 1)
  lead <- members[[which.max(dated)]]
  control <- replace(lead$control, c("m", "range", "transition"), list(NULL, NULL, "density"))
  control$zeros <- if (control$zeros == "missing") "missing" else "keep"
  model <- list(kind = "pool")
  if (has_several(lead)) {
    model[c("series", "columns")] <- list(lead$model$series, lead$model[["columns"]] %||% lead$model$series)
  }
  task <- new_task(
    "pool_fit", members = members, weights = weights, series = lead$series, control = control, model = model
  )
  Reduce(with_member_inputs, names(members), task)
}

has_named_columns <- function(fit, input) {
  input_kinds()[[input]]$columns || input_kinds()[[input]]$dated || has_several(fit)
}

with_member_inputs <- function(pool, label) {
  member <- pool$members[[label]]
  if (is_scaled(member) && !identical(member$dated, pool[["dated"]] %||% member$dated)) {
    abort(
      "`", label, "` has other `events` or `implied` than an earlier fit, and a pool keeps one of each. Use the same."
    )
  }
  pool$dated <- member[["dated"]] %||% pool[["dated"]]
  for (input in names(side_inputs(member))) {
    own <- member[[input]]
    known <- pool[[input]]
    named <- has_named_columns(member, input)
    shared <- if (named) intersect(colnames(own), colnames(known)) else if (!is.null(known)) 1
    if (length(shared) > 0 && !isTRUE(all.equal(c(own[, shared]), c(known[, shared]), tolerance = 1e-10))) {
      abort(
        "`", label, "` has another `", input, "` than an earlier fit, and a pool keeps just one. ",
        if (named) "Give the columns different names." else "Fit both to the same."
      )
    }
    pool[[input]] <- if (named) cbind(known, own[, !colnames(own) %in% shared, drop = FALSE]) else known %||% own
    for (entry in intersect(input_kinds()[[input]]$entries, names(member$model))) {
      both <- c(pool$model[[entry]], member$model[[entry]])
      pool$model[[entry]] <- if (named) both[!duplicated(names(both) %||% both)] else member$model[[entry]]
    }
  }
  pool
}

# A pool whose members are fitted, with their estimates side by side.
new_pool <- function(task) {
  members <- task$members
  joined <- function(field) do.call(c, lapply(members, function(member) member[[field]]))
  coefficients <- joined("coefficients")
  owner <- rep(seq_along(members), lengths(lapply(members, `[[`, "coefficients")))
  covariance <- matrix(NA_real_, length(owner), length(owner), dimnames = rep(list(names(coefficients)), 2))
  for (k in seq_along(members)) {
    covariance[owner == k, owner == k] <- members[[k]]$covariance
  }
  ranges <- do.call(rbind, lapply(members, `[[`, "ranges"))
  rownames(ranges) <- names(coefficients)
  fields <- list(
    format_version = format_version, coefficients = coefficients, status = joined("status"), covariance = covariance,
    ranges = ranges, centre = do.call(c, lapply(members, point_values)), df = sum(task$weights * joined("df")),
    converged = all(joined("converged")), estimated_rows = max(joined("estimated_rows"))
  )
  task[names(fields)] <- fields
  task
}

# Brings a pool up to date with the engine's pass over its days. A pool with a posterior keeps no filter state, since
# that depends on the draws that a forecast uses.
with_pool_terms <- function(pool, reply) {
  pool <- with_terms(pool, reply)
  replace(pool, "state", list(if (!traits(pool)$random) pool$state))
}

# The members' warnings, each once. One that not all of them have says whose it is.
member_warnings <- function(warnings) {
  common <- Reduce(intersect, warnings)
  own <- Map(warnings, names(warnings), f = function(texts, label) {
    replace(texts, !texts %in% common, sprintf("In the member `%s`: %s", label, texts[!texts %in% common]))
  })
  texts <- unlist(unname(own))
  texts[!duplicated(texts)]
}
