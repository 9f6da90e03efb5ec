# How a report writes numbers, horizons and dates.

# Figures that stand together have the same decimals: those that give the middle one three digits.
figures <- function(x) {
  middle <- stats::median(abs(x[is.finite(x) & x != 0]))
  decimals <- if (is.na(middle)) 0 else min(12, max(0, 2 - floor(log10(middle))))
  text <- formatC(x, digits = decimals, format = "f", big.mark = ",", decimal.mark = ".")
  unsigned_zeros(replace(text, is.na(x), ""))
}

in_money <- function(facts) {
  !is.null(facts$book[["money"]])
}

# Results in the report's units: money for a book, and else those of the returns.
amounts <- function(x, facts) {
  if (in_money(facts)) unsigned_zeros(money_text(x)) else figures(x)
}

# The same for a named list of columns, which share their decimals.
amount_columns <- function(columns, facts) {
  text <- amounts(unlist(columns, use.names = FALSE), facts)
  split(text, factor(rep(names(columns), lengths(columns)), names(columns)))
}

# An amount in a sentence.
amount_text <- function(x, facts) {
  paste(c(amounts(x, facts), facts$book[["money"]]$currency), collapse = " ")
}

# What the results are called.
result_word <- function(facts) {
  if (in_money(facts)) "profit" else "return"
}

# Monthly or intraday data have periods in place of days.
report_unit <- function(facts) {
  period_unit(facts$fit$series)
}

# "one day", "ten days" or "20 days".
horizon_text <- function(steps, facts) {
  words <- c("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
  paste0(ifelse(steps <= 10, words[steps], count_text(steps)), " ", report_unit(facts), ifelse(steps == 1, "", "s"))
}

time_text <- function(time) {
  if (is.object(time)) format(time) else if (is.integer(time)) paste("row", time) else sprintf("%.6g", time)
}

last_time <- function(fit) {
  time_text(max(fit$series$time))
}

span_text <- function(time) {
  ends <- time_text(time[c(which.min(time), which.max(time))])
  paste("from", ends[1], "to", ends[2])
}
