# Checkers of single arguments. Each returns the value, ready to use.

# The sizes past which the package refuses at once. They are listed in ?svm_control.
limits <- list(
  returns = 5e6, grid = 5000, values = 1e7, regressors = 100, steps = 10000, paths = 2e6,
  draws = 1e5, threads = 256, states = 20, regime_series = 20, regime_parameters = 1000, starts = 10000,
  msv_series = 10, portfolio_series = 500, seasons = 400, lags = 100,
  file_bytes = 1e9, unpacked_bytes = 5e8, cells = 1e8
)

check_choice <- function(x, choices, name) {
  if (!is.character(x) || length(x) != 1 || !x %in% choices) {
    abort(
      "`", name, "` must be ", quoted(choices, "or", most = 20), ", not ", describe(x), "."
    )
  }
  x
}

check_flag <- function(x, name) {
  if (!isTRUE(x) && !isFALSE(x)) {
    abort("`", name, "` must be TRUE or FALSE, not ", describe(x), ".")
  }
  isTRUE(x)
}

is_number <- function(x) {
  is.numeric(x) && length(x) == 1 && !is.na(x)
}

check_count <- function(x, name, least = 1, most = .Machine$integer.max) {
  if (!is_number(x) || x != round(x) || x < least) {
    abort("`", name, "` must be one whole number, at least ", least, ", not ", describe(x), ".")
  }
  if (x > most) {
    abort("`", name, "` is ", count_text(x), ", but the limit is ", count_text(most), ".")
  }
  as.integer(x)
}

check_probability <- function(x, name, several = FALSE) {
  sized <- length(x) == 1 || (several && length(x) > 1)
  if (!is.numeric(x) || !sized || !isTRUE(all(x > 0 & x < 1))) {
    abort(
      "`", name, "` must be ", if (several) "numbers" else "one number",
      " between 0 and 1, exclusive, not ", describe(x), "."
    )
  }
  as.numeric(x)
}

check_alpha <- function(alpha) {
  alpha <- check_probability(alpha, "alpha", several = TRUE)
  if (any(alpha > 0.5)) {
    warn(
      "`alpha` is the probability of the tail, but ", enumerate(alpha[alpha > 0.5]), " is above 0.5. For a ",
      percent(max(alpha)), " value at risk, use `alpha = ", signif(1 - max(alpha), 8), "`. For a short position, add ",
      "`tail = \"upper\"`.", kind = "alpha"
    )
  }
  alpha
}

# Warns of a tail probability given as `level`, such as 0.05 for 0.95.
check_level <- function(level) {
  if (check_probability(level, "level") <= 0.1) {
    warn(
      "`level` is the probability that an interval holds, but it is only ", level, ". For a ", percent(1 - level),
      " interval, use `level = ", 1 - level, "`.", kind = "alpha"
    )
  }
  as.numeric(level)
}

is_lower_tail <- function(tail) {
  check_choice(tail, c("lower", "upper"), "tail") == "lower"
}

check_result_size <- function(count, what) {
  if (count > limits$values) {
    abort(
      what, " would hold ", count_text(count), " values, but the limit for one call is ",
      count_text(limits$values), ". Ask for fewer at a time."
    )
  }
}

# A misspelt argument would otherwise vanish into `...`.
check_dots_empty <- function(...) {
  unused <- dots_labels(...)
  if (length(unused) > 0) {
    abort("Unknown argument: ", ticked(unused), ". ", arguments_text(sys.function(sys.parent())))
  }
}

# Like check_dots_empty(), but only warns, since other packages call these methods with arguments of their own.
warn_dots_unused <- function(...) {
  unused <- setdiff(dots_labels(...), harmless_arguments)
  if (length(unused) > 0) {
    warn("Unused argument: ", ticked(unused), ". ", arguments_text(sys.function(sys.parent())), kind = "argument")
  }
}

# Base R passes these to nobs(), coef(), vcov() and as.data.frame(), and no value of theirs would change a result here.
harmless_arguments <- c("use.fallback", "complete", "stringsAsFactors")

dots_labels <- function(...) {
  given <- ...names() %||% rep("", ...length())
  replace(given, is.na(given) | given == "", "an unnamed value")
}

arguments_text <- function(method) {
  paste0("The arguments are ", ticked(setdiff(names(formals(method)), "..."), most = 20), ".")
}

check_installed <- function(package, purpose) {
  if (!requireNamespace(package, quietly = TRUE)) {
    abort(purpose, " needs the package ", package, ". Install it first.")
  }
}

check_steps <- function(steps, name) {
  check_count(steps, name, most = limits$steps)
}
