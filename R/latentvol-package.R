#' latentvol: fast exact stochastic volatility models
#'
#' Start with [svm_fit()], or with `vignette("latentvol")`.
#'
#' @section Java:
#' The numerical work is done in Java, version 17 or later, which starts on first use.
#' [latentvol_sitrep()] reports on it. Java does not survive `fork()`, so use a socket cluster or
#' `future::plan("multisession")` in place of [parallel::mclapply()].
#'
#' @section Options:
#' * `latentvol.threads`: the default for `threads` in [svm_control()].
#' * `latentvol.kernel`: `"auto"` moves to the kernel on Java's Vector API once there is enough work,
#'   `"plain"` never does, and `"vector"` does at once. Results are the same to the bit. Without that API,
#'   or with vectors under 256 bits, the plain kernel runs.
#' * `cli.progress_show_after`: the seconds before a progress bar appears. `Inf` hides them.
#' * `java.parameters`: read by rJava when Java starts. `"-Xmx2g"` raises the heap from 512 MB.
#'
#' @section Conditions:
#' Errors have the class `latentvol_error`, and warnings `latentvol_warning`.
#'
#' @importFrom stats AIC BIC coef confint fitted logLik nobs predict residuals simulate update vcov
#' @keywords internal
"_PACKAGE"
