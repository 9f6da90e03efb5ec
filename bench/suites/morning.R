# A desk's morning, for 200 simulated series of 1,250 days with one factor. Each job has a new R process.
folder <- tempfile()
dir.create(folder)
set.seed(1)
draw <- function(...) svm_simulate(1251, c(...), "t")$y
market <- draw(mu = 0, phi = 0.98, sigma = 0.15, nu = 8, rho = -0.5)
assets <- replicate(200, runif(1, 0.5, 1.5) * market + draw(mu = 0.3, phi = 0.97, sigma = 0.15, nu = 7))
colnames(assets) <- paste0("S", 1:200)
days <- Filter(function(day) as.POSIXlt(day)$wday %in% 1:5, as.Date("2019-01-01") + 0:1999)[1:1252]
closes <- data.frame(date = days, round(100 * exp(apply(rbind(0, assets), 2, cumsum) / 100), 4))
holdings <- data.frame(series = colnames(assets), quantity = 1000, group = c("Equity", "Tech", "Energy", "Banks"))
last_night <- suppressMessages(auto_fit(log_returns(closes[1:1251, ])))
risk_report(
  last_night, file.path(folder, "today.html"), weights = positions(holdings, closes[1:1251, ], "USD"),
  record = file.path(folder, "record")
)
holdings$quantity[1:5] <- 2000
saveRDS(last_night, file.path(folder, "fit.rds"))
saveRDS(list(y = log_returns(closes), book = positions(holdings, closes, "USD")), file.path(folder, "data.rds"))
write.csv(closes, file.path(folder, "closes.csv"), row.names = FALSE)
write.csv(holdings, file.path(folder, "broker.csv"), row.names = FALSE)

in_new_r <- function(job, ...) {
  callr::r(job, list(...), wd = folder, env = c(callr::rcmd_safe_env(), R_LIBS = paste(.libPaths(), collapse = ":")))
}

# With `files`, it also reads the prices and the holdings, and stores the fit.
morning <- function(record, files) {
  options(latentvol.threads = 2)
  library(latentvol)
  data <- if (files) {
    closes <- read_prices("closes.csv")
    list(y = log_returns(closes), book = positions(read_holdings("broker.csv"), closes, "USD"))
  } else {
    readRDS("data.rds")
  }
  fit <- extend_fit(readRDS("fit.rds"), data$y)
  risk_report(fit, "today.html", weights = data$book, record = record)
  if (files) saveRDS(fit, "extended.rds")
}

first_call <- function(verb) {
  options(latentvol.threads = 2)
  library(latentvol)
  fit <- readRDS("fit.rds")
  system.time(if (verb == "sigma") sigma(fit, weights = rep(1 / 200, 200)) else residuals(fit))[["elapsed"]]
}

in_g("Open the fit, add a day and report, with a record", 20, function() in_new_r(morning, "record", FALSE), 3, 0)
in_g("  With reading the files and storing the fit", NA, function() in_new_r(morning, "record", TRUE), 3, 0)
in_g("The same without a record", 60, function() in_new_r(morning, NULL, FALSE), 1, 0)
for (verb in c("sigma", "residuals")) {
  times <- apply(replicate(3, c(in_new_r(first_call, verb), seconds(garch))), 1, median)
  report(paste0("The first ", verb, "() of the 200"), times[1] / times[2], "G", 6)
}
