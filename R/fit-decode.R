#' Decode the hidden volatility or state
#'
#' What the returns say about each day's log-variance `h`: at the fitted parameters, or averaged
#' over up to 200 draws from a posterior. A posterior's Viterbi path is that of its `centre`.
#'
#' @param fit A fit.
#' @param type Which returns to condition on: all of them (`"smoothed"`), those up to the day
#'   (`"filtered"`), or those before it (`"predicted"`). `"viterbi"` gives the most probable
#'   path: among the grid's points on a grid of your own, and otherwise among all real numbers.
#' @param level The probability that the band holds.
#' @param annualise Whether to multiply `volatility`, its band and `sd` by the root of the periods in a year. `TRUE`
#'   counts them from the dates or takes the frequency of a `ts`, and a number gives them. `h` stays as it is. A
#'   series that is closed on some weekdays, as a share is beside a coin, counts its own trading days.
#' @param ... Not used.
#' @return A data frame with a row for each row of the data:
#'   * `time`: the date, or the row number.
#'   * `h`, `h_sd`: the mean and standard deviation of the log-variance.
#'   * `volatility`: `exp(h / 2)`. With heavy-tailed errors this is the return's scale, which is
#'     less than its standard deviation.
#'   * `lower`, `upper`: an equal-tailed band for the volatility.
#'   * `sd`: the standard deviation of the day's return about its mean, which is the root of the mean of `exp(h)` times
#'     the error's variance. It is infinite if the error has no variance, and approximate under a market factor.
#'   * `slow`: with [two-components], the `volatility` that the slow one alone would give.
#'
#'   A [pool][pool_fits] has its own one-step forecast as `sd`, whatever the `type`. Its other columns are those of its
#'   heaviest SV member, or `NA` if it has none.
#'
#'   A Viterbi path has no `h_sd` and no band: they are `NA`. An [msv_fit()] or a [portfolio_fit()] has these rows for
#'   one `series` after another.
#'
#'   A [regime_fit()] has `time`, the most probable `state`, and each state's probability, in `prob_1`,
#'   `prob_2` and so on. Beside a Viterbi path the probabilities are the smoothed ones. For returns, `sd` is the root
#'   of the states' mean variance, or the Viterbi state's own; several series have `sd_` and their names.
#' @references Abanto-Valle, C. A., Langrock, R., Chen, M.-H. and Cardoso, M. V. Stochastic volatility in mean models
#'   with heavy-tailed distributions: a maximum likelihood approach using structured hidden Markov models. Manuscript.
#'
#'   Zucchini, W. and MacDonald, I. L. (2009). Hidden Markov Models for Time Series: An Introduction Using R. Chapman
#'   and Hall/CRC.
#' @family results
#' @export
#' @examples
#' fit <- svm_fit(log_returns(EuStockMarkets[, "DAX"]), family = "t")
#' head(decode(fit))
#' tail(decode(fit, type = "filtered", annualise = TRUE))
decode <- function(fit, type = "smoothed", level = 0.95, annualise = FALSE, ...) {
  UseMethod("decode")
}

#' @export
decode.default <- function(fit, type = "smoothed", level = 0.95, annualise = FALSE, ...) {
  check_fit(fit)
}

#' @export
decode.latentvol_fit <- function(fit, type = "smoothed", level = 0.95, annualise = FALSE, ...) {
  check_dots_empty(...)
  fit <- current_format(fit)
  periods <- annual_periods(annualise, fit)
  reply <- decoded(fit, type, level)
  if (has_states(fit)) state_table(fit, reply, periods) else volatility_table(fit, reply, periods)
}

decoded <- function(fit, type, level) {
  type <- check_choice(type, c("smoothed", "filtered", "predicted", "viterbi"), "type")
  most <- max(10, min(200, limits$values %/% (4 * nrow(fit$series$values))))
  request <- if (type == "viterbi") point_request(fit) else fit_request(fit, most, merge = FALSE)
  engine_call("decode", new_request(request, type = type, level = check_level(level)), "Decoding")
}

volatility_table <- function(fit, reply, periods) {
  periods <- rep(periods, each = nrow(fit$series$values))
  scale <- function(h) sqrt(periods) * exp(h / 2)
  band <- function(name) if (length(reply[[name]]) > 0) reply[[name]] else NA_real_
  table <- data.frame(
    time = fit$series$time, h = reply[["h"]], h_sd = band("h_sd"), volatility = scale(reply[["h"]]),
    lower = scale(band("lower")), upper = scale(band("upper")), sd = sqrt(periods * reply$variance)
  )
  table$slow <- if (length(reply[["slow"]]) > 0) scale(reply[["slow"]])
  label_series(fit, table)
}

state_table <- function(fit, reply, periods) {
  probabilities <- state_columns(reply$probabilities, fit)
  viterbi <- length(reply$path) > 0
  state <- if (viterbi) as.integer(reply$path) + 1L else max.col(probabilities, "first")
  table <- data.frame(time = fit$series$time, state = state, probabilities)
  if (!is_binary(fit)) {
    variances <- if (viterbi) fit$sd[state, , drop = FALSE]^2 else probabilities %*% fit$sd^2
    sds <- sqrt(periods[col(variances)] * variances)
    table[if (has_several(fit)) paste0("sd_", fit$model$series) else "sd"] <- split(unname(sds), col(sds))
  }
  table
}

#' Draw whole paths of the volatility or the state
#'
#' Draws from the joint distribution of all the hidden states given all the returns, by forward filtering and backward
#' sampling, which Godsill, Doucet and West (2004) describe for a particle filter. For a posterior, each path has its
#' own draw of the parameters. For [msv_fit()] the distribution is the normal one of its Kalman filter. The draws follow
#' [set.seed()].
#'
#' @param fit A fit.
#' @param n The number of paths.
#' @return A matrix of log-variances `h`, with a row for each day and a column for each path. The
#'   volatility is `exp(h / 2)`. A [regime_fit()] gives a matrix of states, and another fit of several series a list
#'   with a matrix for each series.
#' @references Godsill, S. J., Doucet, A. and West, M. (2004). Monte Carlo smoothing for nonlinear time series. Journal
#'   of the American Statistical Association 99, 156-168.
#' @family results
#' @export
#' @examples
#' fit <- svm_fit(log_returns(EuStockMarkets[, "DAX"]), family = "t")
#' paths <- draw_paths(fit, 20)
#' matplot(exp(paths / 2), type = "l", lty = 1, col = "grey")
draw_paths <- function(fit, n = 100) {
  fit <- check_fit(fit)
  fit <- with_pool_scaling(decoded_fit(fit), fit)
  n <- check_count(n, "n")
  days <- nrow(fit$series$values)
  count <- if (has_states(fit)) 1 else ncol(fit$series$values)
  check_result_size(as.numeric(n) * days * count, "The paths")
  request <- new_request(fit_request(fit, n, merge = FALSE), paths = n, seed = draw_seed())
  drawn <- array(engine_call("draw_paths", request, "Drawing paths")$h, c(days, count, n))
  paths_of <- function(column) if (has_states(fit)) as.integer(drawn) + 1L else drawn[, column, ]
  paths <- lapply(seq_len(count), function(column) matrix(paths_of(column), days))
  if (count == 1) paths[[1]] else stats::setNames(paths, fit$model$series)
}

state_columns <- function(probabilities, fit) {
  matrix(probabilities, ncol = nrow(fit$transition), dimnames = list(NULL, paste0("prob_", seq_along(fit$state))))
}
