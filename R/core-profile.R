# A profile-likelihood interval is the range of the figure over the parameters whose deviance is
# under the chi-squared quantile. Newton's method finds each end if it is smooth and interior.
# Otherwise, or if a scan of the region finds more, core-profile-search.R takes over.

# The fit's likelihood and figure in coordinates u, where the working parameters are
# estimate + factor u.
new_landscape <- function(fit, prepared) {
  working <- fit$estimates[[fit$working]]
  size <- length(working$coef)
  factor <- working$factor %||% diag(1 / sqrt(fit$nobs), size)
  lower <- working$lower %||% -Inf
  upper <- working$upper %||% Inf
  log_lik <- log_likelihood(fit)
  top <- log_lik(t(working$coef))
  inside <- function(points) t(pmin(pmax(working$coef + tcrossprod(factor, points), lower), upper))
  figure_at <- function(values) prepared$at(to_parameters(fit, values, fit$working))
  list(
    factor = factor,
    # These two move a point beyond the parameters' bounds back on to them.
    deviance = function(points) 2 * (top - log_lik(inside(points))),
    figure = function(points) figure_at(inside(points)),
    # Here such a point has no deviance.
    both = function(points) {
      values <- working$coef + tcrossprod(factor, points)
      beyond <- .colSums(values < lower | values > upper, size, nrow(points)) > 0
      values[, beyond] <- working$coef
      values <- t(values)
      deviance <- 2 * (top - log_lik(values))
      deviance[beyond] <- NaN
      cbind(deviance, figure_at(values))
    }
  )
}

# Unit vectors that spread evenly without a random number.
spread_directions <- function(count, size) {
  points <- sin(outer(seq_len(count), 100 * sqrt(seq_len(size) + 0.3)))
  points / sqrt(.rowSums(points^2, count, size))
}

# For a region of radius 1: towards each parameter's extremes, and then in all directions, mostly
# near the border but from a quarter to four times as far.
scan_points <- function(factor) {
  size <- nrow(factor)
  axes <- 0.95 * factor / sqrt(.rowSums(factor^2, size, size))
  count <- 12L * size
  rbind(axes, -axes, spread_directions(count, size) * 4^((2 * seq_len(count) / count - 1)^3))
}

# The figures at which the signed root of the deviance is each `score`: scores by figures.
profile_ends <- function(fit, prepared, score, slopes = whitened_slopes(fit, prepared)) {
  landscape <- new_landscape(fit, prepared)
  size <- nrow(landscape$factor)
  figure <- rep(seq_along(prepared$estimate), each = length(score))
  score <- rep_len(score, length(figure))
  start <- t(slopes)[figure, , drop = FALSE]
  start <- start * (score / sqrt(.rowSums(start^2, length(score), size)))
  scan <- max(abs(score)) * scan_points(landscape$factor)
  count <- nrow(scan)
  seen <- NULL
  # The scan rides on the first call, since a call costs far more than a point.
  with_scan <- function(points) {
    if (!is.null(seen)) {
      return(landscape$both(points))
    }
    values <- landscape$both(rbind(scan, points))
    seen <<- values[seq_len(count), , drop = FALSE]
    values[-seq_len(count), ]
  }
  ends <- profile_ends_cpp(with_scan, start, figure - 1L, score)
  seen <- seen %||% landscape$both(scan)
  for (i in seq_along(ends)) {
    side <- sign(score[[i]])
    gain <- side * (seen[, 1L + figure[[i]]] - ends[[i]]) - 1e-9 * abs(ends[[i]])
    better <- which(seen[, 1L] <= score[[i]]^2 & gain > 0)
    if (is.na(ends[[i]]) || length(better) > 0L) {
      centre <- if (length(better) > 0L) scan[better[which.max(gain[better])], ] else numeric(size)
      height <- function(points) side * landscape$figure(points)[, figure[[i]]]
      ends[[i]] <- side * search_highest(landscape, height, abs(score[[i]]), centre)
    }
  }
  matrix(ends, ncol = length(prepared$estimate))
}

profile_result <- function(fit, prepared, slopes, se, conf) {
  ends <- profile_ends(fit, prepared, c(-1, 1) * stats::qnorm((1 + conf) / 2), slopes)
  list(summary = risk_summary(prepared$estimate, se, ends[1L, ], ends[2L, ]))
}

# A profile result keeps what it was made from, to give other points of its curve on request.
profile_again <- function(risk, score) {
  recipe <- risk$recipe
  bound <- function(model) do.call(recipe$figure, c(list(model), recipe$arguments), quote = TRUE)
  profile_ends(recipe$fit, prepare_figure(recipe$fit, recipe$figure, bound, risk$name, NULL), score)
}

# The signed root of the deviance at which figure j is `value`, or infinite beyond 6.
profile_score <- function(risk, j, value) {
  side <- sign(value - risk$summary$estimate[[j]])
  if (!isTRUE(side != 0)) {
    return(0)
  }
  # A bounded gap, because an end may be infinite.
  scale <- abs(value - risk$summary$estimate[[j]])
  gap <- function(score) atan(side * (profile_again(risk, side * score)[, j] - value) / scale)
  reached <- c(0, -pi / 4)
  for (score in c(0.5, 1, 2, 4, 6)) {
    there <- gap(score)
    if (there >= 0) {
      bracket <- c(reached[[1L]], score)
      root <- stats::uniroot(gap, bracket, f.lower = reached[[2L]], f.upper = there, tol = 1e-8)
      return(side * root$root)
    }
    reached <- c(score, there)
  }
  side * Inf
}
