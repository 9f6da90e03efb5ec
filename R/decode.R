#' Decode the hidden volatility
#'
#' What the returns say about each day's log-variance `h`.
#'
#' @param fit A fit.
#' @param type Which returns to condition on: all of them (`"smoothed"`), those up to the day
#'   (`"filtered"`), or those before it (`"predicted"`). `"viterbi"` gives the most probable
#'   path: among the grid's points on a grid of your own, and otherwise among all real numbers.
#' @param level The probability that the band holds.
#' @param ... Not used.
#' @return A data frame with a row for each row of the data:
#'   * `time`: the date, or the row number.
#'   * `h`, `h_sd`: the mean and standard deviation of the log-variance.
#'   * `volatility`: `exp(h / 2)`. With heavy-tailed errors this is the return's scale, which is
#'     less than its standard deviation.
#'   * `lower`, `upper`: an equal-tailed band for the volatility, at the estimated parameters.
#'
#'   A Viterbi path has no `h_sd` and no band: they are `NA`.
#' @family results
#' @export
#' @examples
#' fit <- svm_fit(log_returns(EuStockMarkets[, "DAX"]), family = "t")
#' head(decode(fit))
#' tail(decode(fit, type = "filtered"))
decode <- function(fit, type = "smoothed", level = 0.95, ...) {
  UseMethod("decode")
}

#' @export
decode.default <- function(fit, type = "smoothed", level = 0.95, ...) {
  check_fit(fit)
}

#' @export
decode.svm_fit <- function(fit, type = "smoothed", level = 0.95, ...) {
  check_dots_empty(...)
  fit <- current_format(fit)
  request <- c(fit_request(fit), decode_request(type, level))
  volatility_table(fit$series$time, engine_call("decode", request, "Decoding"))
}

decode_request <- function(type, level) {
  list(
    type = check_choice(type, c("smoothed", "filtered", "predicted", "viterbi"), "type"),
    level = check_probability(level, "level")
  )
}

volatility_table <- function(time, reply) {
  data.frame(
    time = time, h = reply$h, h_sd = reply$h_sd %||% NA_real_, volatility = exp(reply$h / 2),
    lower = exp((reply$lower %||% NA_real_) / 2), upper = exp((reply$upper %||% NA_real_) / 2)
  )
}
