# Writes the files of the portfolio guide: 750 days of made-up prices, and a book of them. Run it with the package
# installed.
library(latentvol)
set.seed(31)
days <- 750
returns <- function(mu, rho = 0) {
  svm_simulate(days - 1, family = "t", c(beta0 = 0, mu = mu, phi = 0.975, sigma = 0.18, nu = 9, rho = rho))$y
}

# Four shares follow one market. The last is quoted in euros, and EURUSD is the price of a euro in dollars.
market <- returns(-0.2, -0.6)
betas <- c(BANK = 1.3, TECH = 1.2, FOOD = 0.6, AUTO = 1)
moves <- cbind(INDEX = market, market %o% betas + replicate(4, returns(-0.2)), EURUSD = 0.1 * market + returns(-1.6))
prices <- t(c(4000, 60, 180, 45, 90, 1.1) * t(exp(apply(rbind(0, moves), 2, cumsum) / 100)))

calendar <- seq(as.Date("2022-01-03"), by = "day", length.out = 2 * days)
dates <- calendar[as.POSIXlt(calendar)$wday %in% 1:5][seq_len(days)]
closes <- data.frame(Date = dates, round(prices[, 1:5], 2), EURUSD = round(prices[, 6], 5))
write.csv(closes, "inst/extdata/simulated_closes.csv", quote = FALSE, row.names = FALSE)

writeLines(con = "inst/extdata/simulated_holdings.csv", c(
  "series,quantity,value,fx,group",
  "BANK,60000,,,Domestic",
  "TECH,25000,,,Domestic",
  "FOOD,40000,,,Domestic",
  "AUTO,30000,,EURUSD,Foreign",
  "INDEX,,-4000000,,Hedge",
  ",,1500000,,Cash"
))

# The same kind of book as a broker would export it.
last <- unlist(closes[days, c("BANK", "TECH", "AUTO", "INDEX")])
worth <- c(60000, 25000, 30000) * last[1:3]
money <- function(x) paste0("\"", formatC(x, format = "f", digits = 2, big.mark = ","), "\"")
writeLines(con = "inst/extdata/simulated_broker.csv", c(
  paste("Positions of the sample account as of", dates[days]),
  "",
  "Symbol,Description,Security Type,Side,Quantity,Mult,Currency,Price,Market Value,Sensitivity,Sector",
  paste0("BANK,Sample Bank,Share,Long,\"60,000\",--,USD,", last[1], ",", money(worth[1]), ",--,Equity"),
  paste0("tech,Sample Tech,Share,Long,\"25,000\",--,USD,", last[2], ",", money(worth[2]), ",--,Equity"),
  paste0("AUTO,Sample Motors,Share,Long,\"30,000\",--,EUR,", last[3], ",", money(worth[3]), ",--,Equity"),
  paste0("INDEX,Index future,Future,Short,20,50,USD,", last[4], ",--,--,Equity"),
  paste0("YIELD,Ten-year note,Bond,Long,--,--,USD,--,", money(3e6), ",\"(240,000)\",Rates"),
  paste0("Cash,--,--,--,--,--,USD,--,", money(1.5e6), ",--,Cash"),
  "",
  "The names and the figures are made up."
))
