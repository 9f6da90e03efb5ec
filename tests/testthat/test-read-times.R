# Dates that cannot be, clocks, zones and ticks.

walk <- function(count) round(100 * exp(cumsum(rep_len(dax, count)) / 1000), 3)
price_lines <- function(times, prices = walk(length(times))) table_lines("Date,Close", times, prices)
stamp <- function(time, tz = attr(time, "tzone")) sub("(..)$", ":\\1", format(time, "%Y-%m-%d %H:%M:%S%z", tz = tz))
midnights <- function(days, tz) as.POSIXct(format(days), tz)

test_that("an impossible date is named, and scrambles nothing", {
  days <- weekdays_from("2023-01-02", 60)
  for (layout in c("%d.%m.%Y", "%d.%m.%y", "%m/%d/%Y", "%m/%d/%y", "%y-%m-%d", "%Y%m%d", "%d-%m-%Y 16:00")) {
    wrong <- sub("28", "29", format(as.Date("2023-02-28"), layout))
    for (rows in list(1:60, 60:1)) {
      lines <- price_lines(replace(format(days, layout), days == "2023-02-28", wrong)[rows])
      expect_refusal(read_text(lines), if (layout == "%Y%m%d") "2023-?02-?29" else wrong)
    }
  }
})

test_that("year ends and mid-months are read, unless they really are ambiguous", {
  series <- list(as.Date(paste0(2010:2023, "-12-31")), seq(as.Date("2020-01-15"), by = "month", length.out = 11))
  for (days in series) {
    for (layout in c("%d.%m.%Y", "%m/%d/%Y")) {
      expect_identical(read_text(price_lines(format(days, layout)))$date, days)
    }
  }
  expect_refusal(read_text(price_lines(format(series[[1]], "%d.%m.%y"))), "ambiguous")
})

test_that("times in any zone come back as the same instants, on the same clock", {
  skip_on_cran()
  zones <- c(
    "America/New_York", "Europe/London", "Australia/Sydney", "Asia/Kolkata", "Asia/Kathmandu", "Australia/Lord_Howe",
    "America/St_Johns", "Pacific/Auckland", "America/Sao_Paulo", "Asia/Tokyo"
  )
  for (seed in seq_len(if (runs_studies()) 40 else 10)) {
    withr::local_seed(seed)
    zone <- zones[seed %% 10 + 1]
    year <- as.POSIXct(paste0(sample(2005:2022, 1), "-01-01"), "UTC") + 86400 * 0:364
    changes <- year[c(which(diff(as.POSIXlt(year, zone)$isdst) != 0), 100)]
    time <- changes[sample(length(changes), 1)] - 86400 + sample(c(900, 1800, 3600), 1) * 0:300
    attr(time, "tzone") <- zone
    right <- data.frame(date = time, price = walk(301))
    rows <- if (seed %% 3 == 0) 301:1 else 1:301
    read <- function(text, ...) read_text(price_lines(text[rows], right$price[rows]), ...)
    own <- read(if (seed %% 2 == 0) stamp(time) else format(time, "%Y%m%dT%H%M%S%z"))
    expect_identical(as.numeric(own$date), as.numeric(time), info = seed)
    expect_identical(format(own$date, "%F %T"), format(time, "%F %T"), info = seed)
    expect_identical(own$price, right$price, info = seed)
    for (text in list(format(time, "%F %T"), stamp(time, "UTC"), sprintf("%.0f", as.numeric(time)))) {
      expect_equal(read(text, tz = zone), right, tolerance = 1e-14, info = seed)
    }
  }
})

test_that("daily bars keep their dates, in whatever zone their midnight is written", {
  days <- weekdays_from("2021-03-08", 60)
  zones <- c(
    "Europe/Berlin", "Europe/London", "Asia/Tokyo", "Asia/Kolkata", "Australia/Sydney", "Pacific/Auckland",
    "America/New_York"
  )
  for (zone in zones) {
    time <- midnights(days, zone)
    for (text in list(stamp(time), stamp(time, "UTC"), sprintf("%.0f", 1000 * as.numeric(time)))) {
      expect_identical(read_text(price_lines(text))$date, days, info = zone)
      expect_identical(read_text(price_lines(text), tz = zone)$date, days, info = zone)
    }
    frame <- log_returns(data.frame(time = as.numeric(time), price = walk(60)))
    expect_identical(calendar_days(frame$date), days[-1], info = zone)
  }
  every_day <- days[1] + 0:59
  expect_identical(read_text(price_lines(stamp(midnights(every_day, "Europe/Berlin"), "UTC")))$date, every_day)
  closes <- list(midnights(days, "America/New_York") + 17 * 3600, midnights(days - 1, "Asia/Riyadh") + 15 * 3600)
  for (time in closes) {
    expect_identical(read_text(price_lines(stamp(time, "UTC")))$date, calendar_days(time))
  }
  expect_doubt(read_text(price_lines(format(midnights(days, "Asia/Tokyo"), "%F %T", tz = "UTC"))), "dates", "midnight")
})

test_that("symbols in different zones are not interleaved", {
  days <- weekdays_from("2021-03-08", 30)
  right <- data.frame(date = days, A = walk(30), B = rev(walk(30)))
  for (hours in list(c(0, 0), c(15, 16))) {
    time <- Map(function(zone, hour) midnights(days, zone) + 3600 * hour, c("Asia/Tokyo", "America/New_York"), hours)
    for (text in list(unlist(lapply(time, stamp)), unlist(lapply(time, stamp, "UTC")))) {
      for (heading in c("Date,Ticker,Close", "Date,Market,Close")) {
        lines <- table_lines(heading, text, rep(c("A", "B"), each = 30), unlist(right[-1]))
        expect_identical(read_text(lines), right)
      }
    }
  }
  time <- as.POSIXct("2021-03-08 15:00", "Europe/Berlin") + 600 * 0:29
  both <- c(stamp(time), stamp(time, "America/New_York"))
  read <- read_text(table_lines("Date,Ticker,Close", both, rep(c("A", "B"), each = 30), unlist(right[-1])))
  expect_equal(read, transform(right, date = time), tolerance = 1e-14)
})

test_that("a local clock that repeats an hour needs its zone, and one that is not that zone's is refused", {
  for (step in c(3600, 300)) {
    time <- as.POSIXct("2021-11-07 03:00", "UTC") + step * 0:71
    expect_refusal(read_text(price_lines(format(time, "%F %T", tz = "America/Chicago"))), "repeat an hour.*`tz = ")
  }
  spring <- price_lines(format(as.POSIXct("2021-03-14", "UTC") + 3600 * 0:9))
  expect_refusal(read_text(spring, tz = "America/Chicago"), "Line 4 .* skip")
  expect_refusal(read_text(spring, tz = "Chicago"), "`tz` must be")
})

test_that("times without separators are read", {
  withr::local_locale(c(LC_TIME = "C"))
  time <- as.POSIXct("2021-03-08", "UTC") + 3600 * 0:59
  layouts <- c(
    "%F %I-%p", "%F %I%p", "%m/%d/%Y %I %p", "%Y%m%d%H%M", "%Y%m%d%H%M%S", "%Y%m%d %H%M%S", "%Y%m%dT%H%M%SZ",
    "%F %H%M", "%FT%H%M%S", "%Y%m%d %H%M%S000", "%d.%m.%Y %H.%M.%S", "%d/%m/%Y %Hh%M", "%Y%m%d_%H%M"
  )
  for (layout in layouts) {
    order <- switch(substr(layout, 1, 2), `%d` = "dmy", `%m` = "mdy")
    expect_identical(read_text(price_lines(format(time, layout)), date_order = order)$date, time, info = layout)
  }
  clocks <- lapply(c("%H%M", "%H%M%S", "%H%M%S000"), function(layout) format(time, layout))
  for (clock in c(clocks, lapply(clocks, as.integer), list(format(time, "%I-%p")))) {
    lines <- table_lines("<DATE>,<TIME>,<CLOSE>", format(time, "%Y%m%d"), clock, walk(60))
    expect_identical(read_text(lines)$date, time, info = clock[2])
  }
  expect_identical(read_text(paste(format(time, "%Y%m%d,%H%M"), walk(60), sep = ","))$date, time)
})

test_that("of ticks that share a time the last counts, but two series without a symbol are refused", {
  time <- as.POSIXct("2021-03-08 10:00", "UTC") + rep(0:19, rep(1:4, 5))
  prices <- walk(50)
  side <- rep_len(c("buy", "sell", "sell"), 50)
  right <- data.frame(date = unique(time), price = prices[!duplicated(time, fromLast = TRUE)])
  for (rows in list(1:50, 50:1)) {
    expect_identical(read_text(table_lines("time,side,price", format(time)[rows], side[rows], prices[rows])), right)
  }
  pair <- price_lines(format(rep(unique(time), each = 2)), walk(40) * c(1, 1.2))
  expect_refusal(read_text(pair), "repeated dates")
  expect_refusal(read_text(price_lines(format(rep(unique(time), 2)))), "repeated dates")
})

test_that("times as R writes them are put in order, with bare midnights and with offsets", {
  time <- as.POSIXct("2021-11-06", "America/New_York") + 3600 * 0:47
  right <- 100 * diff(log(walk(48)))
  in_utc <- format(time, "%F %T", tz = "UTC")
  for (text in list(sub(" 00:00:00", "", in_utc), sub(":00$", "", in_utc), stamp(time))) {
    expect_equal(unname(log_returns(rev(setNames(walk(48), text)))), right)
    expect_equal(as.numeric(log_returns(data.frame(text, walk(48))[48:1, ])$date), as.numeric(time[-1]))
  }
  expect_identical(format(log_returns(data.frame(stamp(time), walk(48)))$date), format(time[-1]))
})
