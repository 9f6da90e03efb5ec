# What the columns and the cells of a table of holdings mean, whether it is a file's or a data frame.

# In the order in which they claim a column. Each has its spellings in the vocabulary, as "held_" and its name.
holding_roles <- c(
  "series", "value", "quantity", "sensitivity", "fx", "group", "date", "stated_value", "multiplier", "delta", "side",
  "type", "currency", "proxy", "price", "underlying", "identifier", "description"
)

# The roles that have a second line of weaker spellings.
weaker_roles <- c("quantity", "stated_value", "type", "group")

# A heading without its unit, as in "Value ($)" or "Market value in USD".
bare_headings <- function(headings) {
  bare <- replace_all(enc2utf8(headings), "(?<=\\S)\\s*[(\\[][^%]*$")
  replace_all(bare, "(?<=\\p{Ll})[\\W_]+(in[\\W_]+)?(?-i:[A-Z]{3})(?<!CCY|QTY)\\W*$")
}

# The position of the column that has each role, or NA. The role's own name counts before any other spelling.
role_columns <- function(headings) {
  found <- stats::setNames(match(holding_roles, ascii_lower(trimws(headings))), holding_roles)
  bare <- replace(bare_headings(headings), matches(headings, "%"), "")
  for (kind in c(holding_roles, paste0(weaker_roles, "2"))) {
    role <- sub("2$", "", kind)
    if (is.na(found[[role]])) {
      found[[role]] <- setdiff(which(is_word(bare, paste0("held_", kind))), found)[1]
    }
  }
  found
}

# The same for a list of `columns`. One that says only "long" and "short" is the side, whatever its heading.
column_roles <- function(columns) {
  sided <- vapply(columns, FUN.VALUE = NA, function(column) {
    words <- setdiff(ascii_lower(trimws(column)), c("", "--", NA))
    length(words) > 0 && all(words %in% c("long", "short"))
  })
  sided <- sided & !ascii_lower(names(columns)) %in% setdiff(holding_roles, "type")
  roles <- role_columns(replace(names(columns), sided, ""))
  replace(roles, "side", c(stats::na.omit(roles[["side"]]), which(sided), NA)[[1]])
}

naming_roles <- c("series", "identifier", "description")
amount_roles <- c("value", "quantity", "sensitivity", "stated_value")

has_holding_roles <- function(roles) {
  !all(is.na(roles[naming_roles])) && !all(is.na(roles[amount_roles]))
}

# Whether each cell is a word of a kind, or with `among` has one. A missing cell has none.
says <- function(text, kind, among = FALSE) {
  c((if (among) has_word else is_word)(replace(enc2utf8(as.character(text)), is.na(text), ""), kind))
}

# The text of numbers such as 1.500, whose point may group thousands.
may_group_thousands <- function(text) {
  matches(text, "^[-+]?[1-9]\\d{0,2}[.]\\d{3}$")
}

is_currency <- function(text) {
  matches(text, "^", vocabulary("currency_code"), "$")
}
