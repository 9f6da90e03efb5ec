# A model of one series is a list of `family`, `mean`, `betas` (the names of its mean parameters), `regressors` (names),
# `leverage` and, for that family, `spline` (see svm_spline()). Its side inputs add more: see R/input-kinds.R. It has
# `components` if there are two. Any other model has a `kind`, and the names of its `series`. The engine describes their
# parameters.

# The engine's error `families`, each with its shape parameters, and its `means`, each with its betas.
catalogue <- function() {
  registry$catalogue <- registry$catalogue %||% engine_call("catalogue")
  registry$catalogue
}

families <- function() {
  catalogue()$families
}

# The name of the shape parameter that sets the weight of the tails.
tail_index <- function() {
  catalogue()$tail_index
}

# The names that no regressor may have: the parameters of any model without side inputs. "slant" is not among them,
# since a regressor may have that name in a model without a slant.
reserved_names <- function() {
  fullest <- list(family = "normal", betas = catalogue()$means$in_mean, leverage = TRUE)
  setdiff(c(parameter_names(fullest), unlist(lapply(families(), `[[`, "names"))), "slant")
}

check_family <- function(family) {
  if (is_spline(family)) {
    abort(
      "A spline density exists only as part of a fit. Use `logLik()` or `simulate()` on the fit, ",
      "or `family = fit$spline` in `dsmn()` and its kin."
    )
  }
  check_choice(family, c(names(families()), "spline"), "family")
}

# `parts` are the entries that its side inputs bring.
new_model <- function(family, mean, leverage, parts = list(), lags = 1) {
  spline <- if (is_spline(family)) spline_settings(family)
  betas <- catalogue()$means[[check_choice(mean, names(catalogue()$means), "mean")]]
  with_parts(parts, list(
    family = if (is.null(spline)) check_family(family) else "spline", mean = mean,
    betas = with_lags(betas, check_lags(lags, mean)),
    regressors = character(), leverage = check_flag(leverage, "leverage"), spline = spline
  ))
}

with_parts <- function(parts, model) {
  model[names(parts)] <- parts
  clash <- if (length(model$regressors) > 0) {
    intersect(model$regressors, c(reserved_names(), parameter_names(replace(model, "regressors", list(NULL)))))
  }
  if (length(clash) > 0) {
    abort("In `xreg`, ", ticked(clash), " is the name of a parameter. Rename it.")
  }
  model
}

# The model whose parts are those that `params` names.
model_of_parameters <- function(params, family, parts, control = NULL) {
  own <- setdiff(names(params), parts[["regressors"]])
  components <- 1 + any(c("phi_slow", "sigma_slow", "rho_slow") %in% own)
  lags <- max(1, which(lag_names(limits$lags) %in% own))
  betas <- intersect(catalogue()$means$in_mean, c(names(params), if (lags > 1) "beta1"))
  with_parts(c(parts, component_parts(components, family, control)), list(
    family = check_family(family), betas = with_lags(betas, lags),
    regressors = character(), leverage = any(c("rho", "rho_slow") %in% own)
  ))
}

# The engine's parameters in order: their `names`, the `lower` and `upper` ends of their open ranges, and their default
# priors, which suit the `data` if a request for any is given. Every verb asks, so the last answers are kept.
describe_parameters <- function(model, data = NULL) {
  known <- if (is.null(data)) Find(function(entry) identical(entry$model, model), registry$described)
  if (!is.null(known)) {
    return(known$table)
  }
  table <- engine_call("describe", data %||% model_request(model))
  table$names <- with_labels(table$names, model)
  if (is.null(data)) {
    registry$described <- c(list(list(model = model, table = table)), utils::head(registry$described, 50))
  }
  table
}

# A spline shows neither its weights nor its level.
parameter_names <- function(model) {
  names <- describe_parameters(model)$names
  if (is.null(model[["spline"]])) names else names[!is_weight(names) & names != "mu"]
}

# The open range of each parameter: a matrix with the columns `lower` and `upper`.
parameter_ranges <- function(model) {
  table <- describe_parameters(model)
  ranges <- matrix(c(table$lower, table$upper), ncol = 2, dimnames = list(table$names, c("lower", "upper")))
  ranges[parameter_names(model), , drop = FALSE]
}

# Named values as a vector over all the model's parameters, NA where none is given.
check_parameters <- function(values, model, name, complete = FALSE) {
  values <- as_named_numbers(values, name)
  known <- parameter_names(model)
  unknown <- setdiff(names(values), known)
  if (length(unknown) > 0) {
    abort(
      "`", name, "` names ", ticked(unknown), ", which this model does not have. ",
      "Its parameters are ", ticked(known, most = 20), ".",
      if (model$family == "spline" && "mu" %in% unknown) {
        " A spline density absorbs `mu`."
      } else if (any(unknown %in% c(reserved_names(), "slant"))) {
        " Check `family`, `mean` and `leverage`."
      } else if (any(unknown %in% lag_names(limits$lags))) {
        " Check `lags`."
      } else if (any(unknown %in% slow_names)) {
        " Check `components`, and for `kappa` also `realized`."
      } else if (is_input_parameter(unknown)) {
        paste0(" Check ", ticked(c("realized", input_names("shifts"))), ".")
      }
    )
  }
  seasons <- season_names(model)
  if (length(seasons) > 0 && sum(!seasons %in% names(values)) == 1 && name != "start") {
    values[setdiff(seasons, names(values))] <- -sum(values[names(values) %in% seasons])
  }
  if (complete && !all(known %in% names(values))) {
    abort("`", name, "` lacks ", ticked(setdiff(known, names(values))), ", which this model needs.")
  }
  walks <- name != "start" && is_random_walk(values)
  check_ranges(values[names(values) != "phi" | !walks], parameter_ranges(model), name)
  check_component_order(values, model, name)
  stats::setNames(values[known], known)
}

is_random_walk <- function(values) {
  isTRUE(values["phi"] == 1)
}

# Values for all the parameters, or NULL.
check_all_parameters <- function(values, model, name) {
  values <- as_named_numbers(values, name)
  if (length(values) == 0) {
    return(NULL)
  }
  names <- parameter_names(model)
  if (!setequal(names(values), names)) {
    abort(
      "`", name, "` must give every parameter of this model, named as `coef()` names them: ",
      ticked(names, most = 30), "."
    )
  }
  check_ranges(values, parameter_ranges(model), name)
  values[names]
}

is_input_parameter <- function(names) {
  measured <- parameter_names(list(family = "normal", leverage = FALSE, measured = TRUE))
  prefixes <- vapply(input_kinds()[input_names("shifts")], `[[`, "", "prefix")
  any(names %in% measured) || any(outer(names, prefixes, startsWith))
}

as_named_numbers <- function(values, name) {
  if (is.list(values) && all(lengths(values) == 1)) {
    check_numeric_parts(values, name)
    values <- unlist(lapply(values, function(value) unname(without_class(value))))
  }
  if (length(values) == 0) {
    return(stats::setNames(numeric(), character()))
  }
  keys <- names(values) %||% ""
  if (!is.numeric(values) || anyNA(keys) || !all(nzchar(keys))) {
    abort(
      "`", name, "` must be numbers with names, such as c(mu = 0, phi = 0.98), not ",
      describe(values), "."
    )
  }
  if (anyDuplicated(keys)) {
    abort("`", name, "` gives ", ticked(unique(keys[duplicated(keys)])), " more than once.")
  }
  stats::setNames(plain_numbers(values), keys)
}

check_ranges <- function(values, ranges, name) {
  for (key in names(values)) {
    range <- ranges[key, ]
    if (!isTRUE(values[[key]] > range[1] && values[[key]] < range[2])) {
      allowed <- if (is.finite(range[2])) {
        paste("strictly between", range[1], "and", range[2])
      } else {
        paste0("a finite number", if (is.finite(range[1])) paste(" above", range[1]))
      }
      abort("In `", name, "`, `", key, "` must be ", allowed, ", not ", values[[key]], ".")
    }
  }
}
