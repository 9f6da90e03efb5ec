# How a pool answers the verbs, and the generics of R/generics.R.

# nolint start: object_name_linter.

#' @export
traits.pool_fit <- function(x) {
  own <- lapply(x$members, traits)
  each <- function(name) unlist(lapply(own, `[[`, name))
  new_traits(
    likelihood = if (any(each("likelihood") == "none")) "none" else "exact", joint = all(each("joint")),
    binary = all(each("binary")), random = any(each("random")),
    stationary = all(each("stationary")) && !is_scaled(x),
    density = all(each("density")), warm_up = max(each("warm_up")), maximal = FALSE, noun = "Pools",
    lags = max(each("lags")), values_per_day = unlist(lapply(unname(own), `[[`, "values_per_day"))[1]
  )
}

#' @export
fit_title.pool_fit <- function(fit) {
  shares <- format(percent(signif(fit$weights, 3)), justify = "right")
  c(
    paste0("Pool of ", enumerate(names(fit$members)), dated_title(fit)),
    if (has_several(fit)) periods_text(fit) else sample_text(fit),
    paste0(shares, " ", format(names(fit$members)), "  ", vapply(fit$members, member_title, ""))
  )
}

#' @export
data_request.pool_fit <- function(x) {
  pool_request(x, function(member) if (is.null(member[["status"]])) task_request(member) else fit_request(member))
}

#' @export
fit_request.pool_fit <- function(fit, most = forecast_draws, merge = TRUE) {
  pool_request(fit, function(member) fit_request(member, most, merge))
}

#' @export
scored_cells.pool_fit <- function(x) {
  Reduce(`&`, lapply(x$members, function(member) scored_cells(with_pool_data(member, x))))
}

#' @export
needs_paths.pool_fit <- function(fit) {
  any(vapply(fit$members, function(member) needs_paths(member), NA))
}

#' @export
gaps_warning.pool_fit <- function(fit, held) {
  member_warnings(lapply(fit$members, gaps_warning, held))
}

#' @export
decoded_fit.pool_fit <- function(fit) {
  hidden <- vapply(fit$members, function(member) traits(member)$hidden == "log_variance", NA)
  if (any(hidden)) fit$members[hidden][[which.max(fit$weights[hidden])]] else fit
}

#' @export
filter_new_days.pool_fit <- function(fit, known, reply = NULL) {
  reply <- reply %||% extension(fit, known)
  filtered <- Map(fit$members, if (known > 0) reply$members else list(NULL), f = function(member, own) {
    take_in_days(with_pool_data(member, fit), known, own)
  })
  fit$members <- lapply(filtered, `[[`, "fit")
  list(fit = with_pool_terms(new_pool(fit), reply), warnings = member_warnings(lapply(filtered, `[[`, "warnings")))
}

#' @export
decode.pool_fit <- function(fit, type = "smoothed", level = 0.95, annualise = FALSE, ...) {
  check_dots_empty(...)
  fit <- current_format(fit)
  periods <- annual_periods(annualise, fit)
  member <- with_pool_scaling(decoded_fit(fit), fit)
  reply <- if (traits(member)$hidden == "none") list(h = NA_real_) else decoded(member, type, level)
  volatility_table(fit, replace(reply, "variance", list(in_sample(fit)$sd^2)), periods)
}

#' @export
update.pool_fit <- function(object, ...) {
  pool <- current_format(object)
  changes <- list(...)
  taken <- c("y", "control", "weights", if (is_auto(pool)) auto_inputs() else names(side_inputs(pool)))
  unknown <- setdiff(names(changes) %||% rep("", length(changes)), taken)
  if (length(unknown) > 0) {
    abort("`update()` of this pool takes only ", ticked(taken), ", each by name. To change more, update a member.")
  }
  fit <- if (is_auto(pool)) updated_auto(pool, changes) else updated_pool(pool, changes)
  fit$call <- pool$call
  if (is_auto(pool) && !is.null(fit$call)) {
    changed <- setdiff(names(changes), "weights")
    fit$call[changed] <- match.call(expand.dots = FALSE)$...[changed]
  }
  fit
}

#' @export
print.pool_fit <- function(x, digits = 4, ...) {
  warn_dots_unused(...)
  fit <- current_format(x)
  outlook <- outlook_lines(fit, max(2, shown_digits(digits, missing(digits)) - 1))
  writeLines(c(fit_title(fit), outlook, strwrap(coming_events_text(fit, 10))))
  print_warnings(fit$warnings)
  invisible(x)
}

# nolint end

member_title <- function(member) {
  title <- sub("^Stochastic volatility", "SV", sub(", constant mean", "", fit_title(member)[1], fixed = TRUE))
  paste0(title, if (traits(member)$random) ", posterior" else if (has_prior(member)) ", prior")
}

# The members share the pool's data, and each `uses` some columns of some of its inputs.
pool_request <- function(pool, request_of) {
  members <- lapply(unname(pool$members), function(member) {
    request <- request_of(member)
    new_request(request[!names(request) %in% c("y", "inputs")], uses = used_columns(member, pool))
  })
  new_request(
    kind = "pool", y = engine_values(pool$series, pool$control), inputs = side_inputs(pool), members = members,
    shares = unname(pool$weights), threads = thread_request(pool$control), series = tokens(pool$model, "series"),
    scaling = scaling_request(pool)
  )
}

used_columns <- function(member, pool) {
  sapply(names(side_inputs(member)), simplify = FALSE, function(input) {
    if (has_named_columns(member, input)) match(colnames(member[[input]]), colnames(pool[[input]])) else 1
  })
}

# A member with the pool's days. Nothing else in it is brought up to date.
with_pool_data <- function(member, pool) {
  uses <- used_columns(member, pool)
  member$series <- pool$series
  member[names(uses)] <- Map(function(input, columns) pool[[input]][, columns, drop = FALSE], names(uses), uses)
  if (is_scaled(member)) {
    member[c("dated", names(pool$dated))] <- unclass(pool)[c("dated", names(pool$dated))]
  }
  member
}

updated_pool <- function(pool, changes) {
  weights <- if ("weights" %in% names(changes)) changes$weights else pool$weights
  weights <- check_pool_weights(weights, names(pool$members))
  members <- lapply(pool$members, function(member) {
    own <- changes[names(changes) %in% c("y", "control", names(side_inputs(member)))]
    for (input in intersect(input_names("columns"), names(own))) {
      if (ncol(member[[input]]) < ncol(pool[[input]])) {
        abort("The members use different columns of `", input, "`. Update each, and call `pool_fits()` again.")
      }
    }
    gather_warnings(do.call(stats::update, c(list(member), own)))
  })
  warn_each(member_warnings(lapply(members, `[[`, "warnings")))
  filtered_pool(lapply(members, `[[`, "value"), weights)
}

# The volatility and the risk of the coming period, if its inputs are known.
outlook_lines <- function(fit, digits) {
  if (has_several(fit) || is_binary(fit)) {
    return(NULL)
  }
  periods <- own_periods_a_year(fit) %||% stated_periods(fit$series)
  unit <- period_name(periods)
  coming <- tryCatch(
    suppressWarnings(run_forecast(forecast_request(fit, 1, FALSE, list(), 100), 0.01, shortfall = TRUE)),
    latentvol_error = function(e) conditionMessage(e)
  )
  if (is.character(coming)) {
    return(c("", strwrap(paste("`tail_risk()` gives the coming risk.", coming))))
  }
  shown <- function(value) format(signif(value, digits))
  c(
    "",
    paste0(
      "Volatility ", if (unit == "day") "today" else "now", ": ", shown(coming$sd), " a ", unit,
      if (isTRUE(periods > 1)) paste0(", or ", shown(sqrt(periods) * coming$sd), " a year")
    ),
    paste0(
      if (unit == "day") "Tomorrow's" else paste0("The next ", unit, "'s"), " 1% value at risk: ",
      shown(coming$quantile), ", with an expected shortfall of ", shown(coming$shortfall)
    )
  )
}
