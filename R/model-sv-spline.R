# The steps before and after the engine's fit of a spline model.

check_spline_size <- function(spline, returns) {
  needed <- 4 * (2 * spline$k + 1)
  if (isTRUE(returns < needed)) {
    abort(
      "`y` has too few returns for ", 2 * spline$k + 1, " splines: ", returns, ", where at least ",
      needed, " are needed. Use a smaller `k` or fewer `knots` in `svm_spline()`, or `family = \"t\"`."
    )
  }
}

# Places the knots, chooses lambda, and widens `fixed` and `start` to all the engine's parameters.
prepare_spline <- function(task) {
  spline <- task$model$spline
  pilot <- task
  pilot$model[c("family", "spline")] <- list("t", NULL)
  names <- parameter_names(pilot$model)
  pilot$fixed <- pilot$start <- stats::setNames(task$fixed[names], names)
  request <- changed_request(task_request(pilot), k = spline$k, quantiles = identical(spline$placement, "quantiles"))
  request$given <- if (is.numeric(spline$placement)) spline$placement
  setup <- engine_call("spline_setup", request, "Placing knots")
  if (is.numeric(spline$placement)) {
    task$warnings <- c(task$warnings, check_knots_cover(setup$knots, setup$errors))
  }
  values <- stats::setNames(setup$values, names)
  names <- describe_parameters(task$model)$names
  widen <- function(...) stats::setNames(c(...)[names], names)
  task$fixed <- widen(task$fixed)
  task$start <- widen(task$fixed[!is.na(task$fixed)], task$start[!is.na(task$start)], values)

  spline$settings <- task$model$spline
  spline[c("knots", "width")] <- setup[c("knots", "width")]
  task$model$spline <- if (is_cross_validated(spline)) cross_validated(task, spline) else spline
  task
}

# Moves the weights and the level out of the coefficients.
finish_spline <- function(fit, reply) {
  shown <- parameter_names(fit$model)
  fit$all_parameters <- fit[c("coefficients", "status", "covariance")]
  fit[c("coefficients", "status")] <- list(fit$coefficients[shown], fit$status[shown])
  fit$covariance <- fit$covariance[shown, shown]
  fit$df <- reply$df
  fit$spline <- with_weights(fit$model$spline, fit$all_parameters$coefficients)
  raw <- error_function("moment", 1:4, fit$spline)
  central <- vapply(2:4, function(k) sum(choose(k, 0:k) * c(1, raw)[1 + 0:k] * (-raw[1])^(k:0)), 1)
  fit$spline$moments <- c(
    mean = raw[1], sd = sqrt(central[1]), skewness = central[2] / central[1]^1.5,
    kurtosis = central[3] / central[1]^2
  )
  fit
}
