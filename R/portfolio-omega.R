# The portfolio of maximum Omega over a fit's scenarios.

# How often each scenario counts in one parameter set. Moments that were drawn without their dates
# give no counts.
scenario_counts <- function(model, row = 1L) {
  counts <- model$parameters[row, -seq_len(count_moments(model))]
  if (length(counts) == 0L) numeric(nrow(model$scenarios)) else counts
}

best_omega <- function(model, threshold, short) {
  check_suggested("Rglpk", "to maximise Omega over scenarios", call = NULL)
  sets <- nrow(model$parameters)
  weights <- matrix(NaN, sets, length(model$assets))
  status <- rep("singular", sets)
  if (ncol(model$parameters) == count_moments(model)) {
    return(list(weights = weights, status = status))
  }
  excess <- model$scenarios - threshold
  progress <- new_progress("Maximising Omega", environment())
  for (row in seq_len(sets)) {
    counts <- scenario_counts(model, row)
    best <- scenario_optimum(excess[counts > 0, , drop = FALSE], counts[counts > 0], short)
    weights[row, ] <- best$amounts / sum(best$amounts)
    status[[row]] <- best$status
    progress(row / sets)
  }
  list(weights = weights, status = status)
}

scenario_optimum <- function(excess, counts, short) {
  gain <- colSums(excess * counts)
  short <- short && length(gain) > 1L && any(gain != 0)
  if (!short && all(gain <= 0)) {
    omega <- colSums(pmax(excess, 0) * counts) / colSums(pmax(-excess, 0) * counts)
    best <- which.max(pmax(omega, 0, na.rm = TRUE))
    return(list(amounts = seq_along(gain) == best, status = "no_gain"))
  }
  omega_programme(excess, counts, gain, short)
}

# Solves the dual, which has only one row an asset: maximise t subject to X'v + t e <= 0 (= 0 with
# short sales) and 0 <= v <= counts. The amounts held are its multipliers.
omega_programme <- function(excess, counts, gain, short) {
  # The solver's tolerances suit numbers of order 1.
  scale <- pmax(sqrt(colMeans(excess^2)), .Machine$double.xmin)
  scaled <- t(excess) / scale
  direction <- gain / scale / max(if (short) abs(gain / scale) else gain / scale)
  dates <- seq_along(counts)
  solved <- solve_programme(
    cbind(scaled, direction), rep(if (short) "==" else "<=", length(gain)), numeric(length(gain)),
    list(upper = list(ind = dates, val = counts))
  )
  if (solved$status != 0L) {
    return(list(amounts = NaN, status = "stalled"))
  }
  if (solved$optimum < 1e-9) {
    return(safest_portfolio(excess, short))
  }
  amounts <- solved$auxiliary$dual / scale
  if (sum(amounts) <= 1e-9 * sum(abs(amounts))) {
    return(list(amounts = NaN, status = "unbounded"))
  }
  list(amounts = if (short) amounts else pmax(amounts, 0), status = "regular")
}

# Maximises the worst return t, subject to X w >= t and a sum of 1.
safest_portfolio <- function(excess, short) {
  size <- ncol(excess)
  free <- c(if (short) seq_len(size), size + 1L)
  solved <- solve_programme(
    rbind(cbind(excess / max(abs(excess)), -1), c(rep(1, size), 0)),
    c(rep(">=", nrow(excess)), "=="), c(numeric(nrow(excess)), 1),
    list(lower = list(ind = free, val = rep(-Inf, length(free))))
  )
  if (solved$status != 0L || solved$optimum < -1e-9) {
    return(list(amounts = NaN, status = if (short) "unbounded" else "stalled"))
  }
  list(amounts = solved$solution[seq_len(size)], status = "no_loss")
}

# Maximises the last variable. Given a dense matrix, Rglpk spends most of its time converting it.
solve_programme <- function(constraints, directions, limits, bounds) {
  triplets <- structure(
    list(
      i = c(row(constraints)), j = c(col(constraints)), v = c(constraints),
      nrow = nrow(constraints), ncol = ncol(constraints), dimnames = NULL
    ),
    class = "simple_triplet_matrix"
  )
  objective <- c(numeric(ncol(constraints) - 1L), 1)
  Rglpk::Rglpk_solve_LP(objective, triplets, directions, limits, bounds, max = TRUE)
}
