#' Write a risk report
#'
#' Writes one HTML file that can be sent on or printed. The pictures are inside it, and it has no scripts. With a book
#' from [positions()] its figures are money. A loss is negative throughout.
#'
#' | Part | Has |
#' | --- | --- |
#' | Headlines | The value at risk and its share of the net value, the last day's profit, and any warnings |
#' | Limits and groups | Each limit's use, and the standalone value at risk of each group and of the currencies |
#' | Risk | [tail_risk()] of the sum over each horizon, and its change since the record's last day or `previous` |
#' | Contributions | The 20 largest [risk_contributions()] with their marginal value at risk, and those of any groups |
#' | Scenarios | From [stress()]: the profit, its largest parts, and the risk of the day after |
#' | Volatility | The coming day's, in its history |
#' | Backtest | The traffic light, the tests, the exceptions, and the baselines on the same days and holdings |
#' | Model | The pseudo-residuals and the estimates |
#'
#' The baselines are those of [baseline_fit()]: historical simulation, EWMA and, for one series, GJR-GARCH. Historical
#' simulation has a window of 250 days, or all that precede the backtest if those are fewer.
#'
#' Every simulation starts from the same state of the random numbers. So after [set.seed()] the figures are those that
#' each function gives after that seed, the contributions add up, and the change since `previous` has little simulation
#' error. Horizons after the first are steps of the longest. Beyond 40 series they have fewer paths, down to 10,000.
#'
#' The time goes into the backtest's fit, which a given `backtest` saves, the forecasts of each past day, and the paths
#' of the longest horizon. The report needs the packages htmltools and base64enc, but neither pandoc nor a network.
#'
#' @section A record:
#' With `record`, each report adds its day to two files in that folder. `holdings.csv` has each day's book, and
#' `figures.csv` has these columns:
#'
#' | Column | Has |
#' | --- | --- |
#' | `date`, `net_value` | The last date of the fit, and the book's net value then |
#' | `var`, `es` | The forecast for the next day, at the smallest `alpha` |
#' | `pnl`, `exception` | The day's profit on the book before it, and whether that fell below the `var` before |
#' | `market_effect`, `trade_effect` | The change in `var` if nothing had been traded, and the rest of it |
#' | `published` | `FALSE` for a row that was filled in afterwards |
#'
#' The first report fills the year before from its backtest. Later ones count their exceptions and their traffic light
#' from the record, and leave out the baselines and the pictures of the model's past, which take most of the time.
#'
#' With a record, the simulations always start as after `set.seed(1)`. So a second run gives the same figures, and
#' little of a day's change is simulation error.
#'
#' Running a date again replaces its row. A day that was missed gets the profit on the last book, and the forecast that
#' the fit would have given. Corrected prices change the `pnl` of the last five published days, but never a `var`.
#' Between two days a quantity follows its price, and a `value` stays as it is.
#'
#' A run that fails leaves each file whole. You may open the files in a spreadsheet, add columns and save them as CSV. A
#' name that a spreadsheet would take for a number or a formula is written after an apostrophe.
#'
#' @param fit A fit of returns.
#' @param file The path to write. An existing file is replaced only if its name ends in `.html` or `.htm`. It
#'   keeps its permissions, and a symbolic link is followed. After an error it is as it was.
#' @param backtest A result of [backtest()] of this model, on these series, in the lower tail and with these
#'   `weights`, or one of [as_backtest()]. Any other is refused. By default the parameters are estimated again without
#'   the last 250 days, or without the last third of a short series, and today's holdings are tested on those.
#' @param weights A book from [positions()] or, for a fit of several series, weights as in [tail_risk()]. The default is
#'   equal weights.
#' @param newxreg,newvreg,newseason For a fit with these [side-inputs], their values on the next `max(n_ahead)` days.
#' @param title The page's heading.
#' @param alpha Tail probabilities, from 0.0005 to 0.5. The smallest is that of the headlines, the contributions and the
#'   scenarios.
#' @param n_ahead Horizons, in days. The shortest is that of the 97.5% shortfall and the contributions.
#' @param previous An earlier fit of the same series, such as yesterday's, which may lack a new one. It is asked about
#'   today's holdings, with quantities at today's prices and with the same coming inputs. So the change is that of the
#'   forecast, and leaves out trades.
#' @param scenarios A named list of `shocks`, as in [stress()]. One may be a list with that function's `simple` or
#'   `others` too, such as `list(c(SPX = -20), simple = TRUE)`.
#' @param record A folder for the record of what was published. It is made if it does not exist.
#' @param limits Limits on the size of the one-day value at risk at the smallest `alpha`, each named `total` or after a
#'   group, such as `c(total = 5e5, Equity = 3e5)`. A group's is on its standalone value at risk. A breach gets a
#'   warning.
#' @return The path, invisibly.
#' @family forecasting
#' @export
#' @examples
#' prices <- read_prices(system.file("extdata", "simulated_ohlc.csv", package = "latentvol"))
#' fit <- svm_fit(log_returns(prices[1:300, ]), mean = "zero")
#' if (requireNamespace("htmltools") && requireNamespace("base64enc")) {
#'   risk_report(
#'     fit, tempfile(fileext = ".html"), weights = positions(c(share = 2e6), currency = "USD"),
#'     title = "Equity desk", alpha = 0.05, n_ahead = 1, scenarios = list(Crash = -10)
#'   )
#' }
risk_report <- function(fit, file, backtest = NULL, weights = NULL, newxreg = NULL, newvreg = NULL, newseason = NULL,
                        title = NULL, alpha = c(0.01, 0.025, 0.05), n_ahead = c(1, 10), previous = NULL,
                        scenarios = NULL, record = NULL, limits = NULL) {
  fit <- check_fit(fit)
  check_has_risk(fit)
  check_report_file(if (!missing(file)) file)
  check_title(title)
  settings <- report_settings(fit, alpha, n_ahead, previous, scenarios, record, limits)
  for (package in c("htmltools", "base64enc")) {
    check_installed(package, "`risk_report()`")
  }
  given <- given_inputs("new")
  gather <- function() report_facts(fit, backtest, weights, given, settings)
  facts <- if (is.null(record)) gather() else with_seed(1, gather())
  page <- stats::setNames(list(report_page(facts, title)), file)
  if (!is.null(record)) {
    dir.create(record, showWarnings = FALSE)
  }
  write_whole(c(if (!is.null(record)) record_texts(facts$record, record), page))
  warn_each(facts$doubts)
  invisible(file)
}

# The checked arguments that say what is reported.
report_settings <- function(fit, alpha = c(0.01, 0.025, 0.05), n_ahead = c(1, 10), previous = NULL, scenarios = NULL,
                            record = NULL, limits = NULL) {
  list(
    alpha = check_report_alpha(alpha), n_ahead = check_horizons(n_ahead), previous = check_previous(previous, fit),
    scenarios = check_scenarios(scenarios), record = if (!is.null(record)) check_record_folder(record),
    limits = check_limits(limits)
  )
}

check_title <- function(title) {
  valid <- is.character(title) && length(title) == 1 && validEnc(title) && grepl("[^[:space:]]", title)
  if (!is.null(title) && !valid) {
    abort("`title` must be one line of valid text, such as \"Equity desk\", not ", describe(title), ".")
  }
}

check_report_alpha <- function(alpha) {
  if (!is.numeric(alpha) || length(alpha) == 0 || !isTRUE(all(alpha >= 5e-4 & alpha <= 0.5))) {
    abort(
      "`alpha` must be tail probabilities from 0.0005 to 0.5, not ", describe(alpha), ". For the 99% value at risk, ",
      "use 0.01."
    )
  }
  sort(unique(signif(as.numeric(alpha), 10)))
}

check_horizons <- function(n_ahead) {
  if (!is.numeric(n_ahead) || length(n_ahead) == 0 || !all(n_ahead %in% seq_len(limits$steps))) {
    abort(
      "`n_ahead` must be whole numbers from 1 to ", count_text(limits$steps), ", such as c(1, 10), not ",
      describe(n_ahead), "."
    )
  }
  sort(unique(as.integer(n_ahead)))
}

check_previous <- function(previous, fit) {
  if (is.null(previous)) {
    return(NULL)
  }
  refuse <- function(...) abort("`previous` is ", ..., ". Give an earlier fit of the same series, or leave it out.")
  if (!is_fit(previous)) {
    refuse("no fit, but ", describe(previous), if (is.character(previous)) ", which `readRDS()` may open")
  }
  previous <- current_format(previous)
  shared <- intersect(colnames(previous$series$values), colnames(fit$series$values))
  if (has_several(fit) != has_several(previous) || (has_several(fit) && length(shared) < 2)) {
    refuse("of other series")
  }
  own <- function(series) if (has_several(fit)) replace(series, "values", list(series$values[, shared])) else series
  if (is.null(tested_rows(own(previous$series), own(fit$series)))) {
    refuse("of other returns than `fit`: other series, other units, or a period that does not reach the fit's")
  }
  times <- common_times(previous$series, fit$series)
  if (!is.null(times) && max(times[[1]]) > max(times[[2]]) + 1e-6) {
    refuse("later than `fit`: it runs to ", last_time(previous), ", and `fit` to ", last_time(fit))
  }
  previous
}

# stress() checks each one's content.
check_scenarios <- function(scenarios) {
  labels <- trimws(names(scenarios))
  named <- length(labels) == length(scenarios) && !anyNA(labels) && all(nzchar(labels)) && !anyDuplicated(labels)
  if (!is.null(scenarios) && (!is.list(scenarios) || is.object(scenarios) || !named)) {
    abort(
      "`scenarios` must be a list with a different name for each, such as list(Crash = c(SPX = -7)), but it is ",
      if (is.list(scenarios) && !named) "a list that lacks or repeats a name" else describe(scenarios), "."
    )
  }
  for (name in names(Filter(is_plain_list, scenarios))) {
    parts <- names(scenarios[[name]]) %||% character(length(scenarios[[name]]))
    if (sum(parts %in% c("", "shocks")) != 1 || !all(parts %in% c("", "shocks", "simple", "others"))) {
      abort("In `scenarios`, ", quoted(name), " must be shocks, or a list such as list(c(SPX = -20), simple = TRUE).")
    }
  }
  scenarios
}
