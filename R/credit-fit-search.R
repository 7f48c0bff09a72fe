# Least squares for many sets of quotes, or many starts, at once. Each row moves by itself, so its
# result does not depend on the others.
#
# `curve` maps a matrix of working parameters to a matrix of weighted premiums, row by row.

# Levenberg and Marquardt's method. Rows that find no minimum have `converged` FALSE.
fit_quotes <- function(curve, start, targets, iterations = 300L) {
  values <- start
  heights <- curve(values)
  squares <- rowSums((targets - heights)^2)
  rounding <- 1e-26 * rowSums(targets^2)
  damping <- rep(1e-3, nrow(start))
  converged <- logical(nrow(start))
  active <- which(is.finite(squares))
  for (iteration in seq_len(iterations)) {
    if (length(active) == 0L) break
    here <- values[active, , drop = FALSE]
    height <- heights[active, , drop = FALSE]
    target <- targets[active, , drop = FALSE]
    # Forward differences are close enough to steer by, at half the cost.
    slopes <- lapply(seq_len(ncol(here)), function(j) {
      (curve(here + 1e-7 * (col(here) == j)) - height) / 1e-7
    })
    step <- damped_steps(slopes, target - height, damping[active])
    # A long step could land where every premium is 0 and nothing leads back.
    trial <- here + step / pmax(1, sqrt(rowSums(step^2)))
    trial_heights <- curve(trial)
    trial_squares <- rowSums((target - trial_heights)^2)
    gain <- squares[active] - trial_squares
    better <- !is.na(gain) & gain > 0
    moved <- active[better]
    values[moved, ] <- trial[better, ]
    heights[moved, ] <- trial_heights[better, ]
    squares[moved] <- trial_squares[better]
    slight <- !is.na(gain) & abs(gain) <= 1e-12 * squares[active] + rounding[active]
    done <- slight | damping[active] > 1e10
    converged[active] <- done & !is.na(gain)
    damping[active] <- pmax(damping[active] * ifelse(better, 0.2, 8), 1e-14)
    active <- active[!done]
  }
  list(values = values, squares = squares, converged = converged)
}

# Central differences: for each parameter, a matrix like the curve's.
curve_slopes <- function(curve, values, step = 1e-5) {
  lapply(seq_len(ncol(values)), function(j) {
    shift <- step * (col(values) == j)
    (curve(values + shift) - curve(values - shift)) / (2 * step)
  })
}

# Solves (J'J + damping trace(J'J) I) step = J' gaps in each row, by Gauss and Jordan's elimination.
damped_steps <- function(slopes, gaps, damping) {
  size <- length(slopes)
  ridge <- damping * Reduce(`+`, lapply(slopes, function(slope) rowSums(slope^2)))
  equations <- lapply(seq_len(size), function(i) {
    terms <- do.call(cbind, lapply(c(slopes, list(gaps)), function(x) rowSums(slopes[[i]] * x)))
    terms[, i] <- terms[, i] + ridge
    terms
  })
  for (i in seq_len(size)) {
    equations[[i]] <- equations[[i]] / equations[[i]][, i]
    for (j in seq_len(size)[-i]) {
      equations[[j]] <- equations[[j]] - equations[[j]][, i] * equations[[i]]
    }
  }
  do.call(cbind, lapply(equations, function(terms) terms[, size + 1L]))
}
