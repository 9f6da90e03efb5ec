say("## Scale mixtures of the skew normal")
say("Each cell is a family's AIC less the lowest of its row. The model has the volatility in the mean.")

families <- c("normal", "t", "slash", "vg", "skew_t", "sn", "sn_t", "sn_slash", "sn_vg")
files <- c(`S&P 500` = "sp500.csv", Nikkei = "nikkei.csv", Ibovespa = "ibovespa.csv")
for (leverage in c(FALSE, TRUE)) {
  section(paste("The three indices, 1998 to 2011,", if (leverage) "with leverage" else "without leverage"), {
    show_table(t(sapply(files, function(file) {
      prices <- na.omit(suppressMessages(read_prices(data_file(file))))
      y <- log_returns(subset(prices, date >= "1998-01-05" & date <= "2011-06-30"))$return
      criteria <- vapply(families, function(family) AIC(svm_fit(y, family, leverage = leverage)), 1)
      round(criteria - min(criteria), 1)
    })))
  })
}
