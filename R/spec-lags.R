# The past returns in an SV model's mean. Their coefficients are among its `betas`: beta1, ar2, ar3 and so on.

lag_names <- function(count) {
  sub("^ar1$", "beta1", sprintf("ar%d", seq_len(count)))
}

lag_count <- function(model) {
  sum(model[["betas"]] == "beta1" | startsWith(as.character(model[["betas"]]), "ar"))
}

has_lags <- function(mean) {
  isTRUE(mean %in% c("ar1", "in_mean"))
}

check_lags <- function(lags, mean) {
  lags <- check_count(lags, "lags", most = limits$lags)
  if (lags > 1 && !has_lags(mean)) {
    abort("`lags` is ", lags, ", but `mean = \"", mean, "\"` has no lag. Use `mean = \"ar1\"` or `\"in_mean\"`.")
  }
  lags
}

# The names of a mean's coefficients, with the further lags after beta1.
with_lags <- function(betas, lags) {
  append(betas, lag_names(lags)[-1], match("beta1", betas, 0))
}

# A column for each lag of the returns `y`. A missing one counts as zero.
lag_columns <- function(y, count) {
  known <- replace(y, is.na(y), 0)
  columns <- vapply(seq_len(count), function(lag) c(numeric(lag), known)[seq_along(y)], numeric(length(y)))
  matrix(columns, length(y), count, dimnames = list(NULL, lag_names(count)))
}

# Which returns the likelihood scores: for each of its lags, a model conditions on one of the first.
scored_days <- function(y, model) {
  !is.na(y) & cumsum(!is.na(y)) > lag_count(model)
}
