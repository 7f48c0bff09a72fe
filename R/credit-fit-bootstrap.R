# The bootstrap of a calibration.

credit_intervals <- function(fit) {
  c("studentised", "percentile", "bias_corrected")
}

credit_bootstrap <- function(fit, first, count, seed) {
  to_parameters(fit, recalibrate(fit, first, count, seed), "working")
}

credit_studentised <- function(fit, first, count, seed, step) {
  refits <- recalibrate(fit, first, count, seed, errors = TRUE)
  own <- seq_along(fit$free)
  values <- refits[, own, drop = FALSE]
  moved <- lapply(own, function(j) {
    to_parameters(fit, values + step * refits[, j * length(own) + own, drop = FALSE], "working")
  })
  list(parameters = to_parameters(fit, values, "working"), moved = moved)
}

# The working parameters of each refit. With `errors`, the columns of a factor of its covariance
# follow.
recalibrate <- function(fit, first, count, seed, errors = FALSE) {
  quotes <- fit$data
  curve <- weighted_curve(as_model(fit), quotes)
  estimate <- fit$estimates$working$coef
  centre <- c(curve(t(estimate)))
  # In parts, so that the search's matrices stay small.
  in_parts(count, ceiling(2^16 / fit$nobs), task = "Refitting", function(done, size) {
    targets <- multinormal_cpp(
      centre, diag(quotes$noise, fit$nobs), first + done, size, seed, engine_settings("Drawing")
    )
    start <- matrix(estimate, size, length(estimate), byrow = TRUE)
    found <- fit_quotes(curve, start, targets)
    refits <- found$values
    if (errors) {
      noise <- sqrt(found$squares / (fit$nobs - length(estimate)))
      refits <- cbind(refits, noise * unit_directions(curve_slopes(curve, found$values)))
    }
    refits[!found$converged, ] <- NaN
    refits
  })
}

# In each row, the moves of the parameters whose effects on the curve are orthonormal, side by side,
# by Gram and Schmidt's method. They are the columns of a factor of the inverse of J'J.
unit_directions <- function(slopes) {
  size <- length(slopes)
  moves <- lapply(seq_len(size), function(j) outer(rep(1, nrow(slopes[[j]])), seq_len(size) == j))
  for (j in seq_len(size)) {
    for (i in seq_len(j - 1L)) {
      overlap <- rowSums(slopes[[i]] * slopes[[j]])
      slopes[[j]] <- slopes[[j]] - overlap * slopes[[i]]
      moves[[j]] <- moves[[j]] - overlap * moves[[i]]
    }
    magnitude <- sqrt(rowSums(slopes[[j]]^2))
    slopes[[j]] <- slopes[[j]] / magnitude
    moves[[j]] <- moves[[j]] / magnitude
  }
  do.call(cbind, moves)
}
