# What the shared code asks of a fit, so that it need not know the fit's kind. Each model's file has the methods in
# which it differs from R/fit-defaults.R. A task, the checked arguments of a fit that is still to be made, has the class
# of that fit.

# The lines of text that head a printed fit.
fit_title <- function(fit) {
  UseMethod("fit_title")
}

# The arguments that would make the fit again, less any that `changes` make meaningless.
refit_arguments <- function(fit, changes) {
  UseMethod("refit_arguments")
}

# A list of facts about a task or a fit. new_traits() says which.
traits <- function(x) {
  UseMethod("traits")
}

# * `hidden`: its hidden state, which is "log_variance", "regime" or "none".
# * `likelihood`: what logLik() gives, which is "exact", "quasi" (of the log squared returns), "unmaximised" or "none".
# * `joint`: whether it can forecast a weighted sum of its series. `binary`: whether those hold zeros and ones.
# * `random`: whether a refit samples.
# * `sandwich`: whether a sandwich covariance is "available", "built in" or "none".
# * `profile`: whether the engine can profile its likelihood.
# * `values_per_day`: what counts against the size limit, named for the table that it fills.
# * `stationary`: whether it can draw a series that does not continue its data.
# * `density`: whether its forecast of one series has a density.
# * `warm_up`: the number of first days for which it has no forecast.
# * `maximal`: whether nothing but the likelihood, or a spline's penalty, chose its parameters.
# * `lags`: the number of past returns on which its mean depends.
# * `noun`: what several such fits are called.
new_traits <- function(hidden = "none", likelihood = "exact", joint = FALSE, binary = FALSE, random = FALSE,
                       sandwich = "none", values_per_day = NULL, stationary = TRUE, density = TRUE, warm_up = 0,
                       maximal = TRUE, lags = 0, profile = FALSE, noun = "Stochastic volatility fits") {
  as.list(environment())
}

is_fit <- function(x) {
  inherits(x, "latentvol_fit")
}

has_states <- function(fit) {
  traits(fit)$hidden == "regime"
}

is_binary <- function(fit) {
  traits(fit)$binary
}

# What the engine is told about a task or a fit, before any parameters.
data_request <- function(x) {
  UseMethod("data_request")
}

# The most draws that a forecast averages over.
forecast_draws <- 4000

# The request that describes a fit for forecasting. A posterior sends at most `most` of its draws: see weighted_draws().
fit_request <- function(fit, most = forecast_draws, merge = TRUE) {
  UseMethod("fit_request")
}

# A matrix that says which values the likelihood scores.
scored_cells <- function(x) {
  UseMethod("scored_cells")
}

# The days that the likelihood counts. A zero has no log square, so a quasi-likelihood skips it.
scored_rows <- function(x) {
  scored <- scored_cells(x)
  rowSums(if (traits(x)$likelihood == "quasi") scored & x$series$values != 0 else scored) > 0
}

# Filters the days that have been added after a fit's `known` ones. It gives a list of the `fit`, brought up to date,
# and `warnings`. A batch passes in the `reply` to the fit's extension_request(), so that the engine is not called
# again. With `known = 0` it filters all the days anew.
filter_new_days <- function(fit, known, reply = NULL) {
  UseMethod("filter_new_days")
}

# The fit with one more series, whose `values` are a named column on its days, and may be `changes`. The `dated` inputs
# may know of it. The fit's own parameters stay, and its days must then be filtered anew.
with_series <- function(fit, values, dated, changes) {
  UseMethod("with_series")
}

# For each series, the share of a shock to its volatility that is left a period later. NULL if there is no such thing.
# One series may have a rate for each of its components.
decay_rates <- function(fit) {
  UseMethod("decay_rates")
}

# Whether the forecast of a later step is simulated, even if it is not cumulative.
needs_paths <- function(fit) {
  UseMethod("needs_paths")
}

# A warning if a forecast of the series that are `held`, a flag for each, rests on stand-ins for their missing returns.
gaps_warning <- function(fit, held) {
  UseMethod("gaps_warning")
}

# The fit whose hidden states stand for this one's.
decoded_fit <- function(fit) {
  UseMethod("decoded_fit")
}

# For each coefficient, whether zero is a null hypothesis that tidy() can test.
zero_is_null <- function(fit) {
  UseMethod("zero_is_null")
}

# The fits by maximum likelihood or posterior mode that estimate a slant, each named for that coefficient of `fit`.
slant_owners <- function(fit) {
  UseMethod("slant_owners")
}

# The restrictions that turn the model of `large` into that of `small`, a fit of the same class. If there are none,
# `refuse` is called with the reason. The result is a list:
# * `text`: each restriction. `values` has those that hold one of the large fit's coefficients at a value.
# * `boundary`: whether one of them lies on the boundary of its parameter's range.
# * `identified`: whether every other parameter keeps its meaning.
restrictions <- function(small, large, refuse) {
  UseMethod("restrictions")
}

# The highest `loglik` of a fit's model if only these `rows` are scored, and whether the search `converged`. They are
# the rows that a model with more lags scores.
maximum_on <- function(fit, rows) {
  UseMethod("maximum_on")
}
