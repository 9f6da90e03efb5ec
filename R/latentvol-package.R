#' latentvol: fast exact stochastic volatility models
#'
#' Start with [auto_fit()] for forecasts, with [svm_fit()] to study one model, or with `vignette("latentvol")`.
#'
#' @section Java:
#' The numerical work is done in Java, version 17 or later, which starts on first use.
#' [latentvol_sitrep()] reports on it. Java does not survive `fork()`, so use a socket cluster or
#' `future::plan("multisession")` in place of [parallel::mclapply()].
#'
#' @section Options:
#' * `latentvol.threads`: the default for `threads` in [svm_control()].
#' * `latentvol.kernel`: `"auto"` tries the kernel on Java's Vector API once there has been enough work, and moves to
#'   it if it is faster. `"plain"` never does, and `"vector"` does at once. Results are the same to the bit. Without
#'   that API, or with vectors under 256 bits, the plain kernel runs.
#' * `cli.progress_show_after`: the seconds before a progress bar appears. `Inf` hides them. None goes into a log file.
#' * `java.parameters`: read by rJava when Java starts. `"-Xmx8g"` sets the heap's limit to 8 GB. The
#'   default is a quarter of the machine's memory, or 512 MB with rJava before 1.0-13. [latentvol_sitrep()] shows it.
#'   `"-XX:TieredStopAtLevel=1"` makes the first fit quicker and later ones slower, which suits a short script.
#'   The workers of a future plan get the option too, when this package sends them their first work.
#'
#' @section Conditions:
#' Errors have the class `latentvol_error`, warnings `latentvol_warning`, and messages `latentvol_message`.
#' A warning about input that may be meant has a class of its own too, so that it can be silenced alone:
#' `suppressWarnings(svm_fit(y), classes = "latentvol_gap_warning")`.
#'
#' | Class | Says that |
#' | --- | --- |
#' | `latentvol_bad_print_warning` | A return or a range is far beyond the others, or a return is a code like -99.99 |
#' | `latentvol_split_warning` | A very large return is close to a simple ratio, or a given split is not in the prices |
#' | `latentvol_units_warning` | New data, a measure or a tick seem to be in other units, or a series changes 40-fold |
#' | `latentvol_prices_warning` | Data with regressors, or the returns in a file, look like prices |
#' | `latentvol_bars_warning` | A volume or another part of a bar is taken as a series of its own |
#' | `latentvol_overlap_warning` | New data repeat the fit's days |
#' | `latentvol_gap_warning` | Rows lie over three weeks and 3.5 steps apart, or new ones skip a week or a period |
#' | `latentvol_overnight_warning` | Intraday returns span a night or another break in trading |
#' | `latentvol_stub_days_warning` | Every week has a stub of a day, such as Sunday evening, or a measure is a stub |
#' | `latentvol_closing_hours_warning` | One series follows another by a row, as when markets close at different hours |
#' | `latentvol_closed_warning` | A report is for a day on which some of its holdings do not trade |
#' | `latentvol_dates_warning` | New data have another frequency or kind of dates, or a file's may be misread |
#' | `latentvol_alignment_warning` | The rows of an input or of a value at risk may not be those of the returns |
#' | `latentvol_sign_warning` | A value at risk from elsewhere is given as a positive loss |
#' | `latentvol_alpha_warning` | `alpha` is above 0.5, or `level` at most 0.1 |
#' | `latentvol_autocorrelation_warning` | The mean could be forecast from the past, which the model ignores |
#' | `latentvol_zeros_warning` | Exact zeros distort the fit |
#' | `latentvol_heavy_tails_warning` | Heavy tails mislead a quick estimator, or leave a fit without a variance |
#' | `latentvol_realized_warning` | A measure looks like a standard deviation, or new days lack theirs |
#' | `latentvol_opens_warning` | Opens only repeat the last close, or lie outside the day's range |
#' | `latentvol_dropped_warning` | A portfolio or a folder loses a series, or one that was a copy no longer is |
#' | `latentvol_member_warning` | `auto_fit()` goes on without one of its members |
#' | `latentvol_money_warning` | Plain `weights` look like money, which `positions()` is for |
#' | `latentvol_holdings_warning` | A holding is far from its stated value, lacks a column, or may not be cash |
#' | `latentvol_changes_warning` | A `sensitivity` is to log returns, or a `value` in a series of changes |
#' | `latentvol_scenario_warning` | A stress test's result rests on moves that are implied far outside the data |
#' | `latentvol_stale_warning` | A series has ended, is padded or lacks many days, or a fit lags a book's prices |
#' | `latentvol_events_warning` | A calendar of events has run out, or names none of the series |
#' | `latentvol_recent_warning` | A book's forecast is 2.5 times wider or narrower than its recent profits |
#' | `latentvol_backtest_warning` | A report's backtest may not be the fit's own |
#' | `latentvol_limit_warning` | A report's value at risk is beyond one of its `limits` |
#' | `latentvol_record_warning` | A record holds a series that the fit lacks |
#' | `latentvol_argument_warning` | A method or a baseline does not use an argument |
#' | `latentvol_draws_warning` | New days leave a posterior few effective draws |
#' | `latentvol_decimal_warning` | A file does not show whether 1.234 has a decimal mark, or 112'030 is in 32nds |
#' | `latentvol_returns_warning` | The prices in a file look like returns |
#' | `latentvol_symbols_warning` | A file's symbols share no date, or differ only in case |
#'
#' @importFrom stats AIC BIC coef confint fitted logLik nobs predict quantile residuals sigma simulate update vcov
#' @keywords internal
"_PACKAGE"
