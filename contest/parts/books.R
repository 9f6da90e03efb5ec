# The risk of books that people hold: a panel's fit against the yardstick, auto_fit() of each book's own return.
# The joint score cannot show this, since most of its directions are ones that nobody holds.
# nolint start: object_usage_linter. The script uses what contest/run.R defines.

# Four panels of the reference data, or NULL if the folder is another.
reference_panels <- function(folder) {
  files <- file.path(folder, c("recent/funds_ohlc.csv", "dow_shares.csv", "../books/shares.csv", "euro_rates.csv"))
  if (!all(file.exists(files))) {
    return(NULL)
  }
  tables <- lapply(files, utils::read.csv)
  returns <- function(prices, from = "1900", to = "2100") {
    days <- prices$date[-1]
    unname_rows(100 * diff(log(values(prices)))[days >= from & days < to, ])
  }
  closes <- tables[[1]][c("date", "symbol", "close")]
  funds <- stats::reshape(closes, direction = "wide", idvar = "date", timevar = "symbol")
  dow <- c("AXP", "BA", "CAT", "GE", "HD", "JNJ", "JPM", "KO", "MSFT", "XOM")
  list(
    funds = returns(stats::na.omit(funds[order(funds$date), ]), "2012"),
    dow = returns(tables[[2]][c("date", dow)], "2002", "2013"),
    shares = returns(tables[[3]][1:13]),
    rates = returns(tables[[4]][c("date", "USD", "JPY", "GBP", "AUD", "CAD", "SEK", "NOK", "PLN")])
  )
}

# `crisis` is the forecast over the realised standard deviation, in the book's wildest 40 days.
book_figures <- function(result) {
  days <- result$forecasts
  wild <- which.max(stats::filter(days$y^2, rep(1, 40), sides = 1)) - 39:0
  loss <- function(alpha) {
    gap <- days$y - days[[paste0("var_", alpha)]]
    mean((alpha - (gap < 0)) * gap)
  }
  c(
    loss_1 = loss(0.01), loss_5 = loss(0.05), score = 1000 * mean(days$log_score),
    exceptions = 100 * mean(days$y < days$var_0.01), crisis = sqrt(mean(days$sd[wild]^2)) / stats::sd(days$y[wild])
  )
}

# A row for each book and model. Each is fitted to the first 1,250 days, or the first half, and then held.
panel_rows <- function(y, name) {
  early <- seq_len(min(1250, nrow(y) %/% 2))
  fits <- list(panel = auto_fit(y[early, ]), EWMA = baseline_fit(y[early, ], "ewma"))
  books <- five_books(y[early, ])
  stacked(books, names(books), f = function(weights, book) {
    own <- drop(y %*% weights)
    fit <- auto_fit(own[early])
    set.seed(1)
    results <- c(lapply(fits, backtest, y[-early, ], alphas, weights = unname(weights)), list(
      own = backtest(fit, own[-early], alphas), `own, refitted` = backtest(fit, own[-early], alphas, refit_every = 250)
    ))
    figures <- as.data.frame(t(vapply(results, book_figures, numeric(5))))
    figures[c("loss_1", "loss_5")] <- lapply(figures[c("loss_1", "loss_5")], function(losses) losses / losses[3])
    figures$score <- figures$score - figures$score[3]
    data.frame(book = paste(name, book), model = names(results), figures)
  })
}

shown <- function(rows) {
  data.frame(
    `Loss at 1%` = sprintf("%.3f", mean(rows$loss_1)), Worst = sprintf("%.3f", max(rows$loss_1)),
    `Loss at 5%` = sprintf("%.3f", mean(rows$loss_5)), Gain = sprintf("%.1f", mean(rows$score)),
    Exceptions = sprintf("%.2f%%", mean(rows$exceptions)), Crisis = sprintf("%.2f", mean(rows$crisis)),
    check.names = FALSE
  )
}

by_label <- function(rows, column, heading) {
  stacked(unique(rows[[column]]), f = function(label) {
    name <- stats::setNames(data.frame(gsub("|", "/", label, fixed = TRUE)), heading)
    cbind(name, shown(rows[rows[[column]] == label, ]))
  })
}

panels <- reference_panels(found$folder) %||% lapply(found$panels, `[[`, "y")
rows <- suppressMessages(suppressWarnings(stacked(panel_rows, panels, names(panels))))
c(
  section("Books, against their own fits", by_label(rows, "model", "Model")),
  section("Each book of the panel's fit", by_label(rows[rows$model == "panel", ], "book", "Book")[-3])
)
# nolint end
