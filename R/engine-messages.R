# Building requests, and turning nested lists into the flat arrays that cross to Java and back. In those arrays the
# entries stand in depth-first order, each with a kind (0 numbers, 1 text, 2 list) and a length.

flatten_message <- function(message) {
  flatten <- function(value, name) {
    if (is.list(value)) {
      value <- check_keys(value[!vapply(value, is.null, NA)])
      parts <- Map(flatten, value, names(value) %||% as.character(seq_along(value)))
      own <- list(names = name, shapes = c(2L, length(value)))
      c(list(own), unlist(parts, recursive = FALSE, use.names = FALSE))
    } else if (is.character(value)) {
      list(list(names = name, shapes = c(1L, length(value)), texts = value))
    } else {
      list(list(names = name, shapes = c(0L, length(value)), numbers = value))
    }
  }
  entries <- flatten(message, "")
  field <- function(name) unlist(lapply(entries, `[[`, name), use.names = FALSE)
  list(
    names = field("names"), shapes = field("shapes"),
    numbers = as.double(field("numbers")), texts = as.character(field("texts"))
  )
}

# `strings` holds the names and then the texts. Java's NaN comes back as NA.
unflatten_message <- function(strings, shapes, numbers) {
  kinds <- shapes[c(TRUE, FALSE)]
  sizes <- shapes[c(FALSE, TRUE)]
  number_ends <- cumsum(sizes * (kinds == 0))
  text_ends <- length(kinds) + cumsum(sizes * (kinds == 1))
  numbers[is.na(numbers)] <- NA_real_
  entry <- 0
  read <- function() {
    entry <<- entry + 1
    size <- sizes[entry]
    if (kinds[entry] == 0) {
      return(numbers[number_ends[entry] - size + seq_len(size)])
    }
    if (kinds[entry] == 1) {
      return(strings[text_ends[entry] - size + seq_len(size)])
    }
    value <- vector("list", size)
    keys <- character(size)
    for (i in seq_len(size)) {
      keys[i] <- strings[entry + 1]
      value[[i]] <- read()
    }
    stats::setNames(value, keys)
  }
  read()
}

# The engine's random streams start from R's generator, so results follow set.seed().
draw_seed <- function() {
  sample.int(.Machine$integer.max, 2)
}

# The one way to build a request. Unnamed arguments are requests whose entries are merged in, and named ones are
# entries. An entry that is NULL is left out. A key that is given twice is refused, since R would read the first and the
# engine the last.
new_request <- function(...) {
  parts <- list(...)
  named <- nzchar(names(parts) %||% character(length(parts)))
  parts[named] <- lapply(which(named), function(k) parts[k])
  request <- do.call(c, c(list(list()), unname(parts)))
  check_keys(request[!vapply(request, is.null, NA)])
}

# A request in which some entries, given as to new_request(), take the place of any with their names.
changed_request <- function(request, ...) {
  changes <- new_request(...)
  new_request(request[!names(request) %in% names(changes)], changes)
}

check_keys <- function(request) {
  if (anyDuplicated(names(request))) {
    twice <- unique(names(request)[duplicated(names(request))])
    abort(failure_text(list(failure = "internal", message = paste("a request has", ticked(twice), "twice"))))
  }
  request
}
