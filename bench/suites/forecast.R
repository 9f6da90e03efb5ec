# What comes after the fit, and auto_fit().
fit <- svm_fit(y, "t", "constant", TRUE)
early <- svm_fit(head(y, -2000), "t", "constant", TRUE)
in_g("Backtest of 2,000 days at two levels, no refit", 0.3, function() backtest(early, tail(y, 2000)))
ten_days <- function(fit, ...) function() tail_risk(fit, n_ahead = 10, cumulative = TRUE, n_sim = 50000, ...)
in_g("Ten-day VaR, 50,000 paths", 0.5, ten_days(fit))
set.seed(1)
posterior <- suppressWarnings(svm_bayes(tail(y, 150), "t", "constant"))
in_g("The same from a posterior of 150 returns", 2, ten_days(posterior), 3, 3)

in_g("auto_fit()", 0.6, function() auto_fit(y), warm = 20)
shares <- log_returns(read.csv(file.path(shared, "books", "shares.csv")))
known <- lapply(c(events = "earnings.csv", implied = "vix.csv"), function(file) {
  transform(read.csv(file.path(shared, "books", file)), date = as.Date(date))
})
for (columns in list(1:2, 1:13)) {
  with_both <- function() suppressMessages(do.call(auto_fit, c(list(shares[columns]), known)))
  times <- race(with_both, function() auto_fit(shares[columns]), 3, 2)
  report(paste("  With events and the VIX,", length(columns) - 1, "series"), times[1] / times[2], "x", 1.5)
}
pool <- auto_fit(head(y, -1000))
in_g("Its backtest of 1,000 days, refitting every 25", 15, times = 3, warm = 1, function() {
  backtest(pool, tail(y, 1000), refit_every = 25)
})
if (suppressMessages(requireNamespace("rugarch", quietly = TRUE))) {
  aparch <- rugarch::ugarchspec(list(model = "apARCH"), list(armaOrder = c(0, 0)), "std")
  in_g("  rugarch's APARCH", NA, function() rugarch::ugarchfit(aparch, y), 3, 1)
  in_g("  Its ugarchroll(), likewise", NA, times = 1, warm = 0, function() {
    rugarch::ugarchroll(aparch, y, forecast.length = 1000, refit.every = 25)
  })
}
