# Regressors as a named numeric matrix with a row for each of `rows` days, or NULL.
# Given `series`, they are matched to its rows and may be missing where its returns are.
as_regressors <- function(xreg, rows, name = "xreg", series = NULL) {
  if (is.null(xreg)) {
    return(NULL)
  }
  table <- as_table(xreg, name)
  values <- table$values
  colnames(values) <- regressor_names(values, name)
  if (nrow(values) != rows) {
    abort(
      "`", name, "` (", ticked(colnames(values)), ") has ", nrow(values), " rows, but ", rows,
      " are needed: one for each ", if (is.null(series)) "step." else "return.",
      if (nrow(values) == rows + 1) " Returns have one row fewer than prices."
    )
  }
  if (!is.null(series)) {
    values <- align_regressors(values, table, series, name)
  }
  unusable <- !is.finite(values)
  values[unusable] <- NA
  unusable[is.na(series$values), ] <- FALSE
  if (any(unusable)) {
    abort(
      "In `", name, "`, ", ticked(colnames(values)[colSums(unusable) > 0]),
      " is missing or infinite at ", row_labels(series %||% table, which(rowSums(unusable) > 0)),
      ". Fill it in", if (!is.null(series)) ", or set the return of that day to NA", "."
    )
  }
  values
}

regressor_names <- function(values, name) {
  if (!ncol(values) %in% seq_len(limits$regressors)) {
    abort("`", name, "` must have 1 to ", limits$regressors, " columns, not ", ncol(values), ".")
  }
  names <- colnames(values) %||% rep("", ncol(values))
  blank <- is.na(names) | names == ""
  names[blank] <- default_regressor_names(ncol(values))[blank]
  clash <- unique(names[duplicated(names) | names %in% reserved_names])
  if (length(clash) > 0) {
    abort("In `", name, "`, ", ticked(clash), " is repeated or is the name of a parameter. Rename it.")
  }
  names
}

default_regressor_names <- function(count) {
  if (count == 1) "xreg" else paste0("xreg", seq_len(count))
}

# Undated regressors follow the rows of the returns as the user gave them.
align_regressors <- function(values, table, series, name) {
  if (table$container == "plain") {
    return(values[series$rows, , drop = FALSE])
  }
  differs <- if (has_dates(table) && has_dates(series)) {
    if (identical(class(table$time), class(series$time))) {
      table$time != series$time
    } else {
      format(table$time) != format(series$time)
    }
  } else if (table$container == "ts" && series$container == "ts") {
    abs(table$time - series$time) > getOption("ts.eps")
  }
  if (any(differs)) {
    row <- which.max(differs)
    abort(
      "The dates of `", name, "` (", ticked(colnames(values)), ") are not those of the returns: ",
      "row ", row, " is ", format(table$time[row]), " against ", format(series$time[row]),
      ". Merge them by date first."
    )
  }
  values
}

# The regressors of further days, in the fit's column order.
as_new_regressors <- function(newxreg, model, rows, series = NULL) {
  wanted <- model$regressors
  if (is.null(newxreg) != (length(wanted) == 0)) {
    abort(if (is.null(newxreg)) {
      paste0("The fit has regressors, so `newxreg` must give ", ticked(wanted), " for each new day.")
    } else {
      "`newxreg` was given, but the fit has no regressors. Drop it, or refit with `xreg`."
    })
  }
  if (rows == 1 && length(wanted) > 1 && is.vector(newxreg, "numeric")) {
    newxreg <- t(newxreg)
  }
  values <- as_regressors(newxreg, rows, "newxreg", series)
  if (is.null(colnames(newxreg)) && NCOL(values) == length(wanted)) {
    colnames(values) <- wanted
  }
  if (!setequal(colnames(values), wanted)) {
    abort("`newxreg` has ", ticked(colnames(values)), ", but the fit needs ", ticked(wanted), ".")
  }
  values[, wanted, drop = FALSE]
}

# Only the terms whose coefficients are free can be confounded.
check_collinearity <- function(xreg, y, model, free) {
  if (is.null(xreg)) {
    return()
  }
  lag <- c(0, y[-length(y)])
  design <- cbind(beta0 = 1, beta1 = ifelse(is.na(lag), 0, lag), xreg)
  design <- design[scored_days(y, model), colnames(design) %in% free, drop = FALSE]
  decomposition <- qr(design)
  if (decomposition$rank == ncol(design)) {
    return()
  }
  redundant <- decomposition$pivot[decomposition$rank + 1]
  share <- abs(qr.coef(decomposition, design[, redundant])) * sqrt(colSums(design^2))
  partners <- names(which(share > 1e-6 * sqrt(sum(design[, redundant]^2))))
  abort(
    "The regressors are collinear: `", colnames(design)[redundant], "` is ",
    if (length(partners) == 0) "zero on every day" else paste("a combination of", ticked(partners)),
    if ("beta0" %in% partners) " (`beta0` is the intercept)",
    if ("beta1" %in% partners) " (`beta1` multiplies the last return)",
    ". Drop it from `xreg`."
  )
}

# A regressor may be missing on a day without a return. A simulation takes its mean there.
complete_regressors <- function(xreg) {
  if (anyNA(xreg)) {
    xreg[is.na(xreg)] <- colMeans(xreg, na.rm = TRUE)[col(xreg)[is.na(xreg)]]
  }
  xreg
}
