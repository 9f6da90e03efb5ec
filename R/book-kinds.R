# The kinds of holding. `BookLine` in the engine has the profit of each, and no other R code tells them apart.

# * `column`: the column of positions() that has the holding's amount.
# * `priced`: whether its series has the log returns of a price. Otherwise it has changes, as of a yield.
# * `valued`: whether its amount is a value, which adds up over a group and counts in the net value.
holding_kinds <- rbind(
  weight = data.frame(column = NA, priced = FALSE, valued = TRUE),
  value = data.frame(column = "value", priced = TRUE, valued = TRUE),
  exposure = data.frame(column = "value", priced = TRUE, valued = FALSE),
  sensitivity = data.frame(column = "sensitivity", priced = FALSE, valued = FALSE),
  bond = data.frame(column = "value", priced = FALSE, valued = TRUE)
)

# The kind of each row of a table of positions(). A quantity is a value once it is priced.
kinds_of <- function(holdings) {
  kinds <- ifelse(is_derivative(holdings), "exposure", "value")
  sensitive <- !is.na(holdings$sensitivity)
  replace(kinds, sensitive, ifelse(holdings$value[sensitive] %in% c(0, NA), "sensitivity", "bond"))
}

# Whether each row is a future, or an option that is held through its delta.
is_derivative <- function(holdings) {
  !is.na(holdings$series) & (is_type(holdings, "future") | column_or(holdings, "delta", 1) != 1)
}

# Whether each row's `type` has a word of this kind. A fund of futures or of bonds is a share like any other.
is_type <- function(holdings, kind) {
  type <- column_or(holdings, "type", "")
  says(type, kind, among = TRUE) & !says(type, "fund", among = TRUE)
}

# An optional column of a table of positions(), with a `default` where it says nothing.
column_or <- function(holdings, name, default) {
  column <- holdings[[name]] %||% rep(default, nrow(holdings))
  replace(column, is.na(column), default)
}

stated_amounts <- function(holdings) {
  columns <- holding_kinds[kinds_of(holdings), "column"]
  vapply(seq_along(columns), function(row) holdings[[columns[row]]][row], 1)
}

# For each bond, its sensitivity for a unit of its value. Other holdings have zero.
unit_sensitivities <- function(holdings) {
  ifelse(kinds_of(holdings) == "bond", holdings$sensitivity / holdings$value, 0)
}

# The series and currencies whose prices bear on a table of positions().
priced_names <- function(holdings) {
  priced <- holding_kinds[kinds_of(holdings), "priced"]
  unique(stats::na.omit(c(holdings$series[priced], holdings$fx)))
}

# The series that such a table holds through their changes.
changing_names <- function(holdings) {
  unique(holdings$series[!holding_kinds[kinds_of(holdings), "priced"]])
}

# For each holding of a book, whether its amount is a value.
is_valued <- function(book) {
  holding_kinds[book$holdings$kind, "valued"]
}

# The `net` value of a table of positions(), its `long` and `short` holdings, and its `cash`.
book_values <- function(holdings) {
  values <- ifelse(holding_kinds[kinds_of(holdings), "valued"], holdings$value, 0)
  cash <- is.na(holdings$series)
  c(
    net = sum(values), long = sum(pmax(0, values[!cash])), short = sum(pmin(0, values[!cash])), cash = sum(values[cash])
  )
}
