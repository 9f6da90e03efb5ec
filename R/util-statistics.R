# Small statistics that several layers use.

chi_square_p <- function(statistic, df) {
  stats::pchisq(statistic, df, lower.tail = FALSE)
}

autocorrelations <- function(x, lags) {
  stats::acf(x, lag.max = lags, plot = FALSE, na.action = stats::na.pass)$acf[1 + seq_len(lags)]
}

jarque_bera <- function(z) {
  length(z) * (standardised_moment(z, 3)^2 / 6 + (standardised_moment(z, 4) - 3)^2 / 24)
}

standardised_moment <- function(x, order) {
  centred <- x - mean(x)
  mean(centred^order) / mean(centred^2)^(order / 2)
}

varies <- function(column) {
  length(unique(column)) > 1
}

looks_like_prices <- function(values) {
  length(values) >= 10 && all(values > 0) && stats::median(abs(diff(log(values)))) < 0.2 && wanders(values)
}

wanders <- function(values) {
  mean(abs(diff(values))) < 0.8 * mean(abs(values - mean(values)))
}
