# Small tools that belong to no one topic.

`%||%` <- function(x, otherwise) {
  if (is.null(x)) otherwise else x
}

# What is made once in a session and then kept, such as the engine's catalogue and the reader's vocabulary.
registry <- new.env(parent = emptyenv())

# The seed convention of stats::simulate(): a given seed leaves R's generator as it was.
with_seed <- function(seed, code) {
  if (!exists(".Random.seed", globalenv(), inherits = FALSE)) {
    stats::runif(1)
  }
  state <- get(".Random.seed", globalenv())
  if (!is.null(seed)) {
    if (!is_number(seed)) {
      abort("`seed` must be NULL or one number, not ", describe(seed), ".")
    }
    on.exit(assign(".Random.seed", state, globalenv())) # nolint: object_name_linter.
    set.seed(seed)
  }
  structure(code, seed = if (is.null(seed)) state else structure(seed, kind = as.list(RNGkind())))
}

# Titles, headings and footers lie within this many lines of a file's ends.
edge_lines <- 200

# The rows that stand for a long file: the first `edge_lines`, the last ten, and 100 that are spread evenly.
sample_rows <- function(count) {
  rows <- c(seq_len(min(count, edge_lines)), round(seq(1, count, length.out = 100)), count - 0:9)
  sort(unique(as.integer(rows[rows >= 1 & rows <= count])))
}

# Numbers without their class. An integer64 keeps a 64-bit integer in the bits of a double.
plain_numbers <- function(x) {
  if (!inherits(x, "integer64")) {
    return(as.double(x))
  }
  bytes <- writeBin(as.vector(unclass(x)), raw(), endian = "little")
  words <- matrix(readBin(bytes, "integer", length(bytes) / 2, size = 2, signed = FALSE, endian = "little"), 4)
  high <- words[3, ] + 2^16 * (words[4, ] - 2^16 * (words[4, ] >= 2^15))
  low <- words[1, ] + 2^16 * words[2, ]
  ifelse(high == -2^31 & low == 0, NA_real_, 2^32 * high + low)
}
