# Reading, stage 1: from a path to the bytes of each table that it may hold.

# A list of functions, each of which gives one table's cells, and takes the `score` of text_cells().
# Those of a workbook or a zip have names.
open_tables <- function(file, encoding = NULL) {
  if (!utils::file_test("-f", file) || file.access(file, 4) != 0) {
    abort("There is no readable file ", quoted(file), ". Check the path; download a web address to a file first.")
  }
  if (file.size(file) > limits$file_bytes) {
    abort("The file is larger than the limit of ", count_text(limits$file_bytes), " bytes. Use a part of it.")
  }
  connection <- file(normalizePath(file), "rb", raw = TRUE)
  on.exit(close(connection))
  tables_in(decompress(readBin(connection, "raw", file.size(file))), encoding)
}

signatures <- c(
  gzip = "1f8b", bzip2 = "425a68", xz = "fd377a585a", zip = "504b0304", xls = "d0cf11e0", pdf = "25504446",
  parquet = "50415231", arrow = "4152524f57", rds = "580a000000", rds = "410a330a3236", rdata = "524458330a",
  tiff = "49492a00", tiff = "4d4d002a"
)

file_kind <- function(bytes) {
  c(names(signatures)[startsWith(paste(utils::head(bytes, 6), collapse = ""), signatures)], "text")[1]
}

# Formats that other packages read well, and the call that gives a data frame.
other_formats <- list(
  json = c("JSON", "jsonlite::fromJSON(file)"), parquet = c("Parquet", "arrow::read_parquet(file)"),
  arrow = c("Arrow or Feather", "arrow::read_feather(file)"), rds = c("RDS", "readRDS(file)"),
  rdata = c("RData", "load(file)")
)

refuse_other_format <- function(kind) {
  format <- other_formats[[kind]]
  if (!is.null(format)) {
    abort(
      "The file is in ", format[1], " format, which is not read here. `", format[2], "` reads it. Give a data frame ",
      "of its dates and prices to `log_returns()`, or save that with `write.csv()` and read it again."
    )
  }
}

refuse_binary <- function() {
  abort("The file is binary, and is neither text nor an Excel workbook. Save its table as CSV or xlsx first.")
}

tables_in <- function(bytes, encoding, packed = FALSE) {
  kind <- file_kind(bytes)
  refuse_other_format(kind)
  if (kind == "tiff") {
    refuse_binary()
  }
  members <- if (kind == "zip") zip_members(bytes)
  if (kind == "xls" || "xl/workbook.xml" %in% names(members)) {
    return(workbook_tables(bytes, if (kind == "xls") ".xls" else ".xlsx"))
  }
  if (kind == "pdf" || (kind == "zip" && (packed || any(c("mimetype", "[Content_Types].xml") %in% names(members))))) {
    abort("The file is a PDF, an archive within an archive, or no Excel spreadsheet. Save it as CSV or xlsx first.")
  }
  if (kind == "zip") zip_tables(bytes, members, encoding) else list(function(...) text_cells(bytes, encoding, ...))
}

with_file <- function(bytes, use, extension = "") {
  path <- tempfile(fileext = extension)
  on.exit(unlink(path))
  writeBin(bytes, path)
  use(path)
}

refuse_damaged <- function(...) {
  abort("The file is incomplete or damaged, as when a download is cut off. Download it again.")
}

check_unpacked_size <- function(size) {
  if (size > limits$unpacked_bytes) {
    abort(
      "The archive unpacks to more than the limit of ", count_text(limits$unpacked_bytes),
      " bytes. Unpack it yourself, and use a part of it."
    )
  }
}

read_connection <- function(connection) {
  on.exit(close(connection))
  parts <- list(raw())
  repeat {
    part <- tryCatch(readBin(connection, "raw", 2^22), warning = refuse_damaged, error = refuse_damaged)
    if (length(part) == 0) {
      return(unlist(parts))
    }
    parts <- c(parts, list(part))
    check_unpacked_size(sum(lengths(parts)))
  }
}

# R gives no error for a compressed stream that is cut off. So a second stream with a known text is appended, which R
# reaches only if the first is whole.
decompress <- function(bytes) {
  open <- switch(file_kind(bytes), gzip = gzfile, bzip2 = bzfile, xz = xzfile)
  if (is.null(open)) {
    return(bytes)
  }
  seal <- charToRaw("end of the stream")
  unpacked <- with_file(bytes, function(path) {
    connection <- open(path, "ab")
    writeBin(seal, connection)
    close(connection)
    read_connection(open(path, "rb"))
  })
  if (!identical(utils::tail(unpacked, length(seal)), seal)) {
    refuse_damaged()
  }
  length(unpacked) <- length(unpacked) - length(seal)
  unpacked
}

# The unpacked size of each member, by name.
zip_members <- function(bytes) {
  listing <- with_file(bytes, function(path) tryCatch(utils::unzip(path, list = TRUE), error = refuse_damaged))
  check_unpacked_size(sum(listing$Length))
  stats::setNames(listing$Length, listing$Name)
}

# Members are read into memory, so their names never reach the file system.
zip_tables <- function(bytes, members, encoding) {
  members <- members[members > 0 & !grepl("(^|/)(__MACOSX/|[.][^./])|[.]pdf$", names(members), useBytes = TRUE)]
  if (length(members) == 0) {
    abort("The archive holds no table. Download it again.")
  }
  open <- function(name) {
    member <- with_file(bytes, function(path) read_connection(unz(path, name, "rb")))
    if (length(member) != members[[name]]) refuse_damaged() else tables_in(decompress(member), encoding, packed = TRUE)
  }
  tables <- lapply(names(members), function(name) {
    # A name that is not UTF-8 is in the code page of whoever made the archive. The format's own is CP437.
    label <- if (validUTF8(name)) `Encoding<-`(name, "UTF-8") else iconv(name, "CP437", "UTF-8", sub = "?")
    if (matches(label, "[.]xls[xm]?$")) {
      return(open(name))
    }
    stats::setNames(list(function(...) open(name)[[1]](...)), label)
  })
  do.call(c, tables)
}
