# The kinds of holding. `BookLine` in the engine has the profit of each, and no other R code tells them apart.

# * `column`: the column of positions() that has the holding's amount.
# * `priced`: whether its series has the log returns of a price. Otherwise it has changes, as of a yield.
# * `valued`: whether its amount is a value, which adds up over a group.
holding_kinds <- rbind(
  weight = data.frame(column = NA, priced = FALSE, valued = TRUE),
  value = data.frame(column = "value", priced = TRUE, valued = TRUE),
  sensitivity = data.frame(column = "sensitivity", priced = FALSE, valued = FALSE)
)

# The kind of each row of a table of positions(). A quantity is a value once it is priced.
kinds_of <- function(holdings) {
  ifelse(is.na(holdings$sensitivity), "value", "sensitivity")
}

stated_amounts <- function(holdings) {
  columns <- holding_kinds[kinds_of(holdings), "column"]
  vapply(seq_along(columns), function(row) holdings[[columns[row]]][row], 1)
}

# The series and currencies whose prices bear on a table of positions().
priced_names <- function(holdings) {
  priced <- holding_kinds[kinds_of(holdings), "priced"]
  unique(stats::na.omit(c(holdings$series[priced], holdings$fx)))
}

# For each holding of a book, whether its amount is a value.
is_valued <- function(book) {
  holding_kinds[book$holdings$kind, "valued"]
}
