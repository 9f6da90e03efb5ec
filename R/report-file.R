# The file of a report: where it may go, and how it replaces an earlier one.

check_report_file <- function(file) {
  if (!is.character(file) || length(file) != 1 || is.na(file) || !nzchar(file)) {
    abort("`file` must be one path, such as \"report.html\", not ", describe(file), ".")
  }
  file <- link_target(file)
  if (dir.exists(file)) {
    abort("`file` is the folder ", quoted(file), ". Add a name, such as \"report.html\".")
  }
  if (!dir.exists(dirname(file))) {
    abort("The folder ", quoted(dirname(file)), " does not exist. Create it, or choose another `file`.")
  }
  if (file.exists(file) && !grepl("[.]html?$", ascii_lower(file))) {
    abort(quoted(file), " exists and is no HTML file, so it is not replaced. Choose a name that ends in \".html\".")
  }
}

# Where a chain of symbolic links ends, even if nothing is there yet. Linux follows at most 40.
link_target <- function(file) {
  path <- file
  for (hop in 1:40) {
    target <- Sys.readlink(path)
    if (is.na(target) || !nzchar(target)) {
      return(path)
    }
    path <- if (startsWith(target, "/")) target else file.path(dirname(path), target)
  }
  abort("The symbolic link ", quoted(file), " leads round in a circle. Remove it, or choose another `file`.")
}

# Writes `texts`, which are named by their paths. Drafts of all are written first, and then renamed into place in order.
# So a full disk leaves every earlier file as it was, and a run that is killed leaves each whole.
write_whole <- function(texts) {
  targets <- vapply(names(texts), link_target, "")
  drafts <- tempfile(".draft", dirname(targets))
  on.exit(unlink(drafts))
  for (step in list(write_draft, function(text, draft, target) file.rename(draft, target))) {
    for (k in seq_along(texts)) {
      if (!tryCatch(step(texts[[k]], drafts[k], targets[k]), error = function(e) FALSE, warning = function(w) FALSE)) {
        abort(
          quoted(names(texts)[k]), " cannot be written. Check that the disk has room, that the folder allows it, and ",
          "that no program holds the file open."
        )
      }
    }
  }
}

# The draft has the permissions of the file that it replaces before it has any text.
write_draft <- function(text, draft, target) {
  bytes <- charToRaw(enc2utf8(text))
  file.create(draft)
  if (file.exists(target)) {
    Sys.chmod(draft, file.mode(target) | "200", use_umask = FALSE)
  }
  writeBin(bytes, draft)
  if (file.exists(target)) {
    Sys.chmod(draft, file.mode(target), use_umask = FALSE)
  }
  file.size(draft) == length(bytes)
}
