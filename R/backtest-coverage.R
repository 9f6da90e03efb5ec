#' The tests of a backtest
#'
#' What the columns of a backtest's `tests` mean. A small p-value speaks against the forecasts.
#'
#' @section Tests:
#' An exception is a return below the value at risk, or above it with `tail = "upper"`.
#' Days without a return are left out, and so are days on which a portfolio is all in cash or closed.
#' * `kupiec_p`: that exceptions come at the rate `alpha`.
#' * `independence_p`: Christoffersen's test that an exception does not foretell the next.
#' * `christoffersen_p`: his test of both together, conditional coverage.
#' * `shortfall_p`: Du and Escanciano's unconditional test that returns fall as deep into the tail
#'   as forecast. It is two-sided, and needs the whole forecast distribution.
#' * `jarque_bera_p`: that the pseudo-residuals are normal. It is the same in every row.
#' * `traffic_light`: the Basel zone. It is green while the probability of at most this
#'   many exceptions is below 95%, and red from 99.99%. No exceptions is always green.
#' * `dq_p`: Engle and Manganelli's dynamic quantile test, that neither the last four exceptions nor the value at risk
#'   itself foretells an exception.
#' * `es_p`: that the expected shortfall is not too small. It needs only the value at risk and the shortfall. A day's
#'   loss beyond the first, over the distance between the two, must average `alpha`. Like the tests of Acerbi and
#'   Szekely, it is one-sided.
#'
#' Exceptions are too few for the limiting distributions of the last two, so their p-values are the share of about 2,000
#' simulated backtests of right forecasts that fare worse. The seed is fixed, and R's own is not touched.
#'
#' The spans of a longer horizon overlap, so even right forecasts fail in runs. Then the zones and all the tests of
#' exceptions are simulated in that way, from overlapping sums of t-distributed days. A lag is a whole horizon, and
#' tests of the pseudo-residuals take only spans that do not overlap.
#' @references Kupiec, P. H. (1995). Techniques for verifying the accuracy of risk measurement models. The Journal of
#'   Derivatives 3(2), 73-84.
#'
#'   Christoffersen, P. F. (1998). Evaluating interval forecasts. International Economic Review 39, 841-862.
#'
#'   Du, Z. and Escanciano, J. C. (2017). Backtesting expected shortfall: accounting for tail risk. Management Science
#'   63, 940-958.
#'
#'   Basel Committee on Banking Supervision (1996). Supervisory framework for the use of "backtesting" in conjunction
#'   with the internal models approach to market risk capital requirements.
#'
#'   Engle, R. F. and Manganelli, S. (2004). CAViaR: Conditional autoregressive value at risk by regression quantiles.
#'   Journal of Business & Economic Statistics 22, 367-381.
#'
#'   Acerbi, C. and Szekely, B. (2014). Backtesting expected shortfall. MSCI white paper.
#' @name backtest-tests
#' @family forecasting
NULL

# The tests of backtest `x`, on all or some of its `days`: a row for each series and alpha.
backtest_tests <- function(x, alpha, days = x$forecasts) {
  if (length(alpha) == 0) {
    return(data.frame(alpha = numeric(), n = integer(), hits = integer(), expected = numeric()))
  }
  tables <- lapply(split_by_series(days, ""), function(own) do.call(rbind, lapply(alpha, coverage_tests, x, own)))
  if (is.null(days[["series"]])) tables[[1]] else stack_tables(tables)
}

coverage_tests <- function(alpha, x, days) {
  tested <- is_tested(x, days)
  own <- tail_sign(x) * days[tested, c("y", risk_column(c("var", "es"), alpha), "residual")]
  names(own) <- c("y", "var", "es", "residual")
  hit <- own$y < own$var
  reply <- exception_tests(alpha, horizon(x), tested, own$var, hit, list(
    depths = pmax(0, 1 - stats::pnorm(own$residual[hit]) / alpha),
    excesses = ((own$var - own$y) / (own$var - own$es))[hit]
  ))
  p <- stats::setNames(reply$p, reply$names)
  if (horizon(x) == 1) {
    p[1:4] <- chi_square_p(reply$statistics[1:4], c(1, 1, 2, 1))
  }
  unknown <- c(if (anyNA(own$residual)) "depth", if (!all(is.finite(own$es))) "excess")
  p[if (any(tested)) unknown else names(p)] <- NA
  z <- stats::na.omit(separate_spans(x, replace(days$residual, !tested, NA)))
  data.frame(
    alpha = alpha, n = length(hit), hits = sum(hit), expected = length(hit) * alpha, kupiec_p = p[["coverage"]],
    independence_p = p[["independence"]], christoffersen_p = p[["conditional"]], shortfall_p = p[["depth"]],
    jarque_bera_p = if (length(z) > 2) chi_square_p(jarque_bera(z), 2) else NA_real_,
    traffic_light = zone_names[1 + findInterval(sum(hit), reply$zones)], dq_p = p[["dq"]], es_p = p[["excess"]]
  )
}

zone_names <- c("green", "yellow", "red")

# The engine's test statistics and their simulated p-values. `zones` has the numbers of exceptions at which the traffic
# light turns yellow and red.
exception_tests <- function(alpha, steps, tested, var, hit, sizes = list(depths = numeric(), excesses = numeric())) {
  levels <- c(0.95, 0.9999)
  reply <- engine_call("exception_tests", label = "Testing", c(sizes, list(
    alpha = alpha, horizon = steps, var = var, hits = which(hit) - 1, positions = cumsum(tested) * tested - 1,
    levels = if (steps > 1) levels else numeric()
  )))
  reply$zones <- pmax(1, if (steps > 1) reply$counts else stats::qbinom(levels, length(var), alpha))
  reply
}

# Every so many of a backtest's `values`, so that their spans do not overlap.
separate_spans <- function(x, values) {
  values[seq(1, by = horizon(x), length.out = ceiling(length(values) / horizon(x)))]
}

exception_table <- function(x) {
  days <- x$forecasts
  labels <- intersect(c("series", "time"), names(days))
  none <- cbind(days[0, labels, drop = FALSE], alpha = numeric(), y = numeric(), var = numeric(), es = numeric())
  table <- do.call(rbind, c(list(none), lapply(unique(x$tests$alpha), function(alpha) {
    beyond <- exceptions(x, days$y, days[[risk_column("var", alpha)]])
    own <- days[intersect(beyond, which(is_tested(x, days))), ]
    risks <- stats::setNames(own[risk_column(c("var", "es"), alpha)], c("var", "es"))
    cbind(own[labels], alpha = rep(alpha, nrow(own)), y = own$y, risks)
  })))
  rownames(table) <- NULL
  table
}
