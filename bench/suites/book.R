# What comes after a portfolio's fit, and auto_fit() of many series.
dow <- log_returns(read.csv(file.path(shared, "data", "dow_shares.csv")))
dow <- dow[1:2000, names(dow) != "V"]
equal <- rep(1 / 29, 29)
for (fitter in c("portfolio_fit", "auto_fit")) {
  fit <- suppressWarnings(match.fun(fitter)(dow))
  in_g(paste0("summary() of ", fitter, "() of 29 shares"), 1.5, function() summary(fit), 3, 2)
  in_g("Its residuals()", 2, function() residuals(fit), 3, 0)
  in_g("Its ten-day VaR", 3, function() tail_risk(fit, n_ahead = 10, cumulative = TRUE, weights = equal), 3, 2)
  in_g("Its risk_report()", 6, function() risk_report(fit, tempfile(fileext = ".html"), weights = equal), 3, 2)
}
in_g("auto_fit() of the 29 shares", 20, function() auto_fit(dow), 3, 1)
