# The names of series, as users spell them.

# What the spellings of a ticker have in common: BRK.B and brk-b, 600000 and read.csv()'s X600000, or 000001 and 1.
ticker_keys <- function(names) {
  plain <- !is.na(names) & !grepl("[^ -~]", names, useBytes = TRUE)
  names[plain] <- sub("^x0+(?=\\d)", "x", ascii_lower(make.names(chartr("_", ".", names[plain]))), perl = TRUE)
  sub("(.)[.]$", "\\1", names)
}

# The `names` as the `known` ones spell them, where there is just one way.
known_spellings <- function(names, known, where) {
  keys <- ticker_keys(known)
  keys[keys %in% keys[duplicated(keys)]] <- NA
  found <- known[match(ticker_keys(names), keys, incomparables = NA)]
  changed <- !is.na(found) & !names %in% known
  if (any(changed)) {
    pairs <- unique(paste0("\"", names[changed], "\" as \"", found[changed], "\""))
    inform("Found in ", where, ": ", enumerate(pairs, most = 20), ".", kind = "names")
  }
  replace(names, changed, found[changed])
}

# Whether a lone column has no name, or only one such as "price" that does not say which series it is.
is_nameless <- function(names) {
  length(names) <= 1 && all(ascii_lower(names) %in% c("price", "close", "return", "y", "series1", "", NA))
}

# A ticker such as 600000 is written in full.
label_text <- function(column) {
  text <- if (is.numeric(column)) sprintf("%.15g", plain_numbers(column)) else trimws(as.character(column))
  replace(text, is.na(column) & !text %in% "NaN" | text %in% "", NA)
}
