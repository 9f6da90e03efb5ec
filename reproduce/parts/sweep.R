say("## The search")

section("A sweep of 2,000 series over families, means, lengths, units and parameters", {
  cases <- do.call(rbind, lapply(1:2000, sweep_case))
  short <- cases$shortfall > 1e-3
  show_table(data.frame(
    `all finite` = sum(cases$finite), `at least the true likelihood` = sum(!short),
    `short, with a warning` = sum(short & cases$warned), `short, in silence` = sum(short & !cases$warned),
    `did not converge` = sum(!cases$converged), check.names = FALSE
  ))
})
