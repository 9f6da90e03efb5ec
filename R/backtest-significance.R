# Whether differences in mean loss are more than chance. `losses` has a row for each day, and a column for each model.

# The `covariance` of the columns' means, and the `df` of a t statistic that rests on it. Overlapping spans are
# correlated by construction, so the first `steps - 1` lags count in full. Beyond those, Bartlett's weights fall to zero
# over as many lags as the cube root of the number of days.
mean_covariance <- function(losses, steps) {
  count <- nrow(losses)
  bartlett <- function(lags) 1 - seq_len(lags) / (lags + 1)
  summed <- function(weights) {
    weights <- utils::head(weights, count - 1)
    lagged <- stats::acf(losses, length(weights), "covariance", plot = FALSE)$acf
    half <- apply(lagged * c(0.5, weights), 2:3, sum)
    half + t(half)
  }
  weights <- c(rep(1, steps - 1), bartlett(floor(count^(1 / 3))))
  covariance <- summed(weights)
  if (steps == 1) {
    return(list(covariance = covariance / count, df = count - 1))
  }
  # Full weights can give some difference a negative variance. Bartlett's weights alone cannot, so they take over then.
  if (min(eigen(covariance, symmetric = TRUE, only.values = TRUE)$values) < -1e-10 * max(abs(covariance))) {
    weights <- bartlett(2 * length(weights))
    covariance <- summed(weights)
  }
  # Taking out the mean biases so wide a sum of lags downwards, and few degrees of freedom are left.
  divisor <- max(1, count - 1 - 2 * sum(weights))
  list(covariance = covariance / divisor, df = max(1, count / (1 + 2 * sum(weights^2))))
}

# The p-value of Diebold and Mariano's test, from each day's difference in loss. It is NA if the days are too few, or
# the differences do not vary.
diebold_mariano_p <- function(differences, steps = 1) {
  if (length(differences) < 3 * steps || !varies(differences)) {
    return(NA_real_)
  }
  error <- mean_covariance(cbind(differences), steps)
  2 * stats::pt(-abs(mean(differences)) / sqrt(c(error$covariance)), error$df)
}

# Draws from the limiting distribution of the confidence set's statistic. They leave an error of 0.002 in a p of 0.05.
confidence_set_draws <- 10000

# Each model's p-value in the model confidence set. While the largest t statistic between any two is too large for
# chance, the worse of that pair drops out.
confidence_set_p <- function(losses, steps) {
  count <- ncol(losses)
  if (count == 1 || nrow(losses) < 3 * steps) {
    return(rep(if (count == 1) 1 else NA_real_, count))
  }
  error <- mean_covariance(losses - losses[, 1], steps)
  parts <- eigen(error$covariance, symmetric = TRUE)
  root <- sqrt(pmax(0, parts$values)) * t(parts$vectors)
  draws <- with_seed(1, {
    # The p-values must not depend on the user's choice of generator, which with_seed() puts back afterwards.
    set.seed(1, "Mersenne-Twister", "Inversion")
    normals <- matrix(stats::rnorm(confidence_set_draws * count), ncol = count)
    normals %*% root / sqrt(stats::rchisq(confidence_set_draws, error$df) / error$df)
  })
  # Two equal models differ only by rounding. A floor on the standard errors keeps that from looking significant.
  errors <- pmax(as.matrix(stats::dist(t(root))), 1e-7 * max(abs(root), 1e-100))
  statistics <- outer(colMeans(losses), colMeans(losses), "-") / errors
  p <- rep(1, count)
  left <- seq_len(count)
  while (length(left) > 1) {
    pairs <- asplit(utils::combn(left, 2), 2)
    drawn_statistic <- function(pair) abs(draws[, pair[1]] - draws[, pair[2]]) / errors[pair[1], pair[2]]
    ranges <- do.call(pmax, lapply(pairs, drawn_statistic))
    largest <- apply(statistics[left, left], 1, max)
    own <- if (length(left) == 2) 2 * stats::pt(-max(largest), error$df) else mean(ranges >= max(largest))
    worst <- left[which.max(largest)]
    p[worst] <- max(own, p[-left])
    left <- setdiff(left, worst)
  }
  p
}
