#' Settings of the grid and the search
#'
#' The defaults need no tuning. Give `m` and `range` only to repeat a published analysis.
#'
#' The automatic grid follows the parameters and the data, and is refined until the
#' log-likelihood is accurate to about `1e-4`. With `m` and `range` the grid is the midpoints of `m` equal intervals.
#' A fit warns if that grid's ends or its step change the log-likelihood by more than 0.1. `transition` says how the
#' normal distribution of the next log-variance, and that of the first, is shared out among the intervals:
#'
#' * `"density"`: its density at the midpoint, times the width. This is the most accurate once the step is below
#'   `sigma`. On a coarser grid its likelihood grows without end as `sigma` falls, so a search keeps `sigma` above 0.6
#'   steps.
#' * `"rescaled"`: the same, with each row divided by its sum.
#' * `"cdf"`: the interval's probability, as in Zucchini and MacDonald (2009). This adds about `step^2 / 12` to the
#'   shock's variance, so `sigma` comes out too small on a coarse grid.
#'
#' The last two have no such floor, and are slower, most of all with leverage.
#'
#' @section Limits:
#' Past one of these, a call stops at once and says so. The days that [extend_fit()] and [backtest()] add count too.
#'
#' * 5 million returns. A million need a Java heap of 512 MB: see [latentvol-package].
#' * 5,000 grid intervals, 100 lags, 100 regressors of each kind, 400 seasons and 256 threads.
#' * In [regime_fit()], 20 states, 20 series, 1,000 parameters and 10,000 starts. Days times states, and
#'   days times series, may each be 10 million.
#' * In [msv_fit()], 10 series, and days times the square of their number up to 10 million.
#' * In [portfolio_fit()], 500 series, and 10 million returns in all.
#' * A price file of 1 GB, an archive of 500 MB unpacked, and 100 million dates times series.
#' * 100,000 posterior draws or bootstrap replicates.
#' * 10,000 steps ahead, 2 million paths behind a forecast, and 10 million simulated values in one call.
#'
#' @param m The number of grid intervals, or `NULL` for the automatic grid.
#' @param range The lowest and highest log-variance `h` of the grid, in the units of the data.
#' @param zeros `"keep"` treats a return of exactly zero like any other. `"missing"` treats it as
#'   missing, which suits days without trade. It does not suit rounded prices, whose zeros are small returns:
#'   leaving those out overstates the volatility and hides heavy tails. For those, `"rounded"` takes each return
#'   for any move within half a `tick`: see [side-inputs].
#' @param tick The smallest move, in the units of the returns: one number, one for each return, or `NULL` to have it
#'   estimated.
#' @param threads The number of Java threads. `NULL` means one a core, up to eight. Results do not
#'   depend on it.
#' @param max_iter The most iterations in one search.
#' @param ... Not used.
#' @param check_prices Whether to refuse data that look like prices: all positive, and each close to the one before.
#' @param transition `"density"`, or on a grid of your own also `"rescaled"` or `"cdf"`.
#' @return A list of class `svm_control`.
#' @references Zucchini, W. and MacDonald, I. L. (2009). Hidden Markov Models for Time Series: An Introduction Using R,
#'   chapter 13. Chapman and Hall/CRC.
#' @family fitting
#' @export
#' @examples
#' y <- log_returns(EuStockMarkets[, "DAX"])
#' svm_fit(y, control = svm_control(m = 100, range = c(-4, 4)))
svm_control <- function(m = NULL, range = NULL, zeros = "keep",
                        threads = getOption("latentvol.threads"), max_iter = 200, ..., tick = NULL,
                        check_prices = TRUE, transition = "density") {
  check_dots_empty(...)
  if (is.null(m) != is.null(range)) {
    abort("Give both `m` and `range` for a grid of your own, or neither for the automatic grid.")
  }
  if (check_choice(transition, c("density", "rescaled", "cdf"), "transition") != "density" && is.null(m)) {
    abort("`transition` applies to a grid of your own. Give `m` and `range` too, or drop it for the automatic grid.")
  }
  structure(
    list(
      m = if (!is.null(m)) check_count(m, "m", least = 2, most = limits$grid),
      range = if (!is.null(range)) check_grid_range(range),
      zeros = check_choice(zeros, c("keep", "missing", "rounded"), "zeros"),
      threads = if (!is.null(threads)) check_count(threads, "threads", most = limits$threads),
      max_iter = check_count(max_iter, "max_iter"), check_prices = check_flag(check_prices, "check_prices"),
      tick = if (!is.null(tick)) check_tick(tick, zeros), transition = transition
    ),
    class = "svm_control"
  )
}

# Settings that earlier releases stored have no `transition`.
has_density_weights <- function(control) {
  (control[["transition"]] %||% "density") == "density"
}

check_grid_range <- function(range) {
  if (!is.numeric(range) || length(range) != 2 || !isTRUE(all(abs(range) <= 300, diff(range) > 0))) {
    abort(
      "`range` must be two increasing log-variances between -300 and 300, such as c(-4, 4), not ",
      describe(range), "."
    )
  }
  as.numeric(range)
}

check_control <- function(control) {
  if (!inherits(control, "svm_control")) {
    abort("`control` must come from `svm_control()`, but it is ", describe(control), ".")
  }
  control
}

# The number of threads to ask for. Zero leaves the choice to the engine. R CMD check allows only two cores.
thread_request <- function(control) {
  control$threads %||% if (is_checking()) 2 else 0
}

is_checking <- function() {
  !ascii_lower(Sys.getenv("_R_CHECK_LIMIT_CORES_")) %in% c("", "false")
}

control_request <- function(control) {
  list(
    m = control[["m"]], range = control$range, transition = control[["transition"]], max_iter = control$max_iter,
    threads = thread_request(control)
  )
}

check_tick <- function(tick, zeros) {
  if (zeros != "rounded") {
    abort("`tick` applies only to `zeros = \"rounded\"`. Set that too, or drop it.")
  }
  if (!is.numeric(tick) || length(tick) == 0 || !all(is.finite(tick) & tick > 0)) {
    abort("`tick` must be positive numbers, in the units of the returns, not ", describe(tick), ".")
  }
  as.numeric(tick)
}

# The settings for a model that cannot treat its returns as rounded.
without_rounding <- function(control) {
  if (control$zeros == "rounded") replace(control, c("zeros", "tick"), list("keep", NULL)) else control
}
