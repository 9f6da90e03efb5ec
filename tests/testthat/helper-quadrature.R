# The posterior distribution function of mu, by the midpoint rule. Mu has a normal prior around `level_mean`, and phi
# its default. The `others` are a data frame of values for the remaining parameters, with their `log_prior`.
level_distribution <- function(y, others, level_sd, level_mean = 0, family = "normal") {
  # The grid of mu is dense in the middle, where a low phi pins it down, and reaches far into the prior's tails.
  edges <- seq(-1, 1, length.out = 32) * asinh(4 * level_sd / 0.5)
  level <- function(u) log(stats::var(y)) + 0.5 * sinh(u)
  middles <- edges[-1] - diff(edges) / 2
  grid <- merge(expand.grid(u = middles, psi = seq(2, 14, by = 0.8) + 0.1), others)
  grid[c("mu", "phi")] <- list(level(grid$u), tanh(grid$psi / 2))
  # A level that lies many stationary standard deviations from the data has no mass, and is slow to filter.
  grid <- grid[abs(grid$mu - level(0)) < 1 + 5 * grid$sigma / sqrt(1 - grid$phi^2), ]
  inside <- asNamespace("latentvol")
  task <- inside$fit_task(y, family, "zero")
  values <- as.matrix(grid[names(task$fixed)])
  items <- lapply(seq_len(nrow(grid)), function(i) list(fixed = values[i, ], start = values[i, ]))
  replies <- inside$run_batch("fit", inside$data_request(task), items, svm_control(), "Grid")
  loglik <- vapply(replies, function(reply) if (is.null(reply$loglik)) -Inf else reply$loglik, 1)
  log_prior <- dnorm(grid$mu, level_mean, level_sd, log = TRUE) + dnorm(grid$psi, 4.5, 10, log = TRUE) + grid$log_prior
  density <- exp(loglik + log_prior - max(loglik + log_prior))
  mass <- tapply(density * cosh(grid$u), cut(grid$u, edges), sum, default = 0)
  stats::splinefun(level(edges), c(0, cumsum(mass)) / sum(mass), "monoH.FC")
}
