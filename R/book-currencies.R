# A holding's currency, and the exchange rate that gives it in the book's.

# An `fx` such as "1/USDJPY" is the inverse of a series.
is_inverse <- function(names) {
  grepl("^1 */", names)
}

uninverted <- function(names) {
  sub("^1 */ *", "", names)
}

inverted_if <- function(names, inverse) {
  replace(names, inverse, paste0("1/", names[inverse]))
}

# The currencies in which prices are quoted in hundredths, and the code of each one's whole unit.
minor_currencies <- c(
  GBp = "GBP", GBX = "GBP", GBx = "GBP", gbx = "GBP", ZAc = "ZAR", ZAC = "ZAR", ILA = "ILS", USX = "USD", USc = "USD"
)

# The code that each label stands for, or NA.
currency_codes <- function(labels) {
  codes <- c(minor_currencies, `$` = "USD", stats::setNames(c("EUR", "GBP"), c("\u20ac", "\u00a3")))[labels]
  upper <- chartr(paste(letters, collapse = ""), paste(LETTERS, collapse = ""), labels)
  unname(ifelse(is.na(codes) & grepl("^[A-Za-z]{3}$", labels), upper, codes))
}

currency_units <- function(labels) {
  ifelse(labels %in% names(minor_currencies), 0.01, 1)
}

# For names such as "EURUSD", "EUR/USD" or Yahoo's "EURUSD=X", a matrix of the currency that is priced and the one that
# it is priced in. Other names have NA.
currency_pairs <- function(names) {
  parts <- captures(replace(names, is.na(names), ""), "^([a-z]{3})[^a-z0-9]?([a-z]{3})(?:[=. _](?:x|curncy|fx))?$")
  array(currency_codes(parts), dim(parts))
}

# The holdings with an `fx` that gives each row's currency in the book's. `known` are the names of the prices.
with_exchange_rates <- function(holdings, currency, known) {
  own <- currency_codes(column_or(holdings, "currency", NA_character_))
  unknown <- which(is.na(own) & !is_missing_mark(column_or(holdings, "currency", "")))
  doubt_rows(
    unknown, "`currency` is ", quoted(unique(holdings$currency[unknown])),
    ", which is not used. Write a code such as EUR."
  )
  home <- home_currency(own, holdings$fx, currency)
  pairs <- currency_pairs(as.character(known))
  lacking <- which(is.na(holdings$fx) & own != home)
  holdings$fx[lacking] <- vapply(own[lacking], FUN.VALUE = "", function(code) {
    c(
      known[which(pairs[, 1] == code & pairs[, 2] == home)], known[which(pairs[, 1] == home & pairs[, 2] == code)],
      NA_character_
    )[1]
  })
  unfound <- lacking[is.na(holdings$fx[lacking])]
  doubt_rows(
    unfound, "`currency` is ", quoted(unique(own[unfound])), ", but `prices` has no pair such as ", own[unfound[1]],
    home,
    ". So the amount counts as ", home, ", without currency risk. Add the pair to `prices`, or name its series in `fx`."
  )
  holdings$fx <- upright_pairs(holdings$fx, own, home, known)
  holdings
}

# The book's currency: the user's, or else that of the rows without an `fx`. It is NA if nothing says.
home_currency <- function(own, fx, currency) {
  unconverted <- unique(own[is.na(fx) & !is.na(own)])
  given <- currency_codes(currency %||% NA_character_)
  if (is.na(given) && length(unconverted) > 1) {
    warn(
      "The holdings are in ", enumerate(unconverted),
      ", and are added up as they are. Give the book's own code, as in ",
      "`currency = \"", unconverted[1], "\"`.", kind = "holdings"
    )
  }
  if (is.na(given) && length(unconverted) == 1) unconverted else given
}

# Each `fx` that spells a pair is turned so that it prices the row's `own` currency in the book's, `home`.
upright_pairs <- function(fx, own, home, known) {
  names <- known_spellings(uninverted(fx), known, "`prices`")
  pairs <- currency_pairs(names)
  upright <- pairs[, 2] == home | (is.na(home) & pairs[, 1] == own)
  reversed <- pairs[, 1] == home | (is.na(home) & pairs[, 2] == own)
  inverse <- ifelse(upright %in% TRUE, FALSE, reversed %in% TRUE | is_inverse(fx))
  priced <- ifelse(inverse, pairs[, 2], pairs[, 1])
  paid <- ifelse(inverse, pairs[, 1], pairs[, 2])
  spelt <- is_currency(priced) & is_currency(paid)
  wrong <- which(spelt & (paid != home | priced != own))
  doubt_rows(
    wrong, "`fx` is ", quoted(unique(fx[wrong])),
    ", which does not give the row's currency in the book's. Name a pair that does."
  )
  result <- inverted_if(names, inverse)
  turned <- inverse != is_inverse(fx)
  if (any(turned)) {
    inform(
      "The book uses ", quoted(unique(result[turned])), ", which gives the currency in the book's own.", kind = "names"
    )
  }
  if (is.na(home) && any(spelt & is.na(own))) {
    inform(
      "By its `fx`, the book is in ", enumerate(unique(paid[spelt])), ". If it is not, give `currency`.", kind = "names"
    )
  }
  result
}
