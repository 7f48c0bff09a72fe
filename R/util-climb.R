# The maximum of a function that has no derivatives, and its curvature there.
#
# `height` takes one point and gives a number, which is -Inf where there is none. Each search moves
# along the columns of a `factor`, scaled so that a step of 1 changes the height by about a half. So
# neither the units nor the correlations of the coordinates matter.

# A `height` from a function of many points, one a row. A slope then takes a single call.
height_by_rows <- function(heights) structure(function(point) heights(t(point)), by_rows = heights)

# One search by a quasi-Newton method. It returns the `point`, its `height`, and if it `converged`.
# It moves at most `reach` along each column, and `stopped` flags those that held it back.
climb <- function(height, start, factor, top = height(start), reach = Inf) {
  size <- length(start)
  unit <- max(1, 1e-6 * abs(top))
  best <- list(point = start, height = top)
  # The offset turns the optimiser's relative tolerance into an absolute one.
  cost_at <- function(point, found) {
    if (found > best$height) best <<- list(point = point, height = found)
    if (is.finite(found)) 100 + (top - found) / unit else Inf
  }
  cost <- function(move) {
    point <- start + c(factor %*% move)
    cost_at(point, if (anyNA(point)) -Inf else height(point))
  }
  costs <- function(moves) {
    points <- start + factor %*% moves
    if (is.null(attr(height, "by_rows")) || anyNA(points)) {
      return(vapply(seq_len(ncol(moves)), function(j) cost(moves[, j]), 1))
    }
    found <- attr(height, "by_rows")(t(points))
    vapply(seq_along(found), function(j) cost_at(points[, j], found[[j]]), 1)
  }
  steps <- kronecker(diag(1e-4, size), t(c(-1, 1)))
  slope <- function(move) {
    ends <- matrix(costs(move + steps), 2L)
    slopes <- (ends[2L, ] - ends[1L, ]) / 2e-4
    # Beside a cliff, the slope is that of the side that exists.
    for (j in which(!is.finite(slopes))) {
      slopes[[j]] <- sum(((ends[, j] - cost(move)) * c(-1e4, 1e4))[is.finite(ends[, j])])
    }
    slopes
  }
  control <- list(rel.tol = 1e-11, sing.tol = 1e-14)
  found <- if (is.finite(top)) {
    stats::nlminb(numeric(size), cost, slope, lower = -reach, upper = reach, control = control)
  }
  stopped <- abs(found$par %||% 0) > 0.999 * reach
  c(best, list(converged = identical(found$convergence, 0L) && !any(stopped), stopped = stopped))
}

# The step along each axis that changes the height by about a half, and at most `widest`.
axis_steps <- function(height, point, top, widest) {
  goal <- max(0.5, 1e-6 * abs(top))
  vapply(seq_along(point), function(j) {
    step <- min(widest[[j]], 0.01 * max(abs(point[[j]]), 1e-3))
    for (trial in 1:60) {
      move <- step * (seq_along(point) == j)
      changes <- abs(c(height(point - move), height(point + move)) - top)
      ratio <- if (any(is.finite(changes))) max(changes[is.finite(changes)]) / goal else 1e4
      if (ratio < 2 && (ratio > 0.1 || step >= widest[[j]])) break
      step <- min(widest[[j]], step * min(max(ratio^-0.5, 1e-3), 100))
    }
    step
  }, 1)
}

# The slope and minus the Hessian along the columns of `factor`, by extrapolated differences.
# `doubt` is how far the Hessians of two steps are apart, which shows a kink or a flat ridge.
local_quadratic <- function(height, point, top, factor, step) {
  size <- length(point)
  pairs <- which(upper.tri(diag(size), diag = TRUE), arr.ind = TRUE)
  own <- pairs[, 1L] == pairs[, 2L]
  moves <- (factor[, pairs[, 1L], drop = FALSE] + factor[, pairs[, 2L], drop = FALSE]) / 2
  rises <- vapply(c(1, -1, 2, -2), function(multiple) {
    apply(point + multiple * step * moves, 2L, height) - top
  }, numeric(nrow(pairs)))
  information <- function(weights) {
    bends <- -c(rises %*% weights) / step^2
    whole <- diag(bends[own], size)
    whole[pairs] <- 2 * bends - (bends[own][pairs[, 1L]] + bends[own][pairs[, 2L]]) / 2
    whole[pairs[, 2:1, drop = FALSE]] <- whole[pairs]
    whole
  }
  doubt <- max(abs(information(c(1, 1, -0.25, -0.25))))
  list(
    slope = c(rises %*% c(8, -8, -1, 1))[own] / (12 * step),
    information = information(c(16, 16, -1, -1) / 12), doubt = if (is.finite(doubt)) doubt else Inf
  )
}

# The quadratic of the longest step that is short enough for it. A height with small errors, as from
# a series that is cut short, can look smooth over a short step and yet bend wrongly. A quarter of a
# standard error sees past those, and is then called `rough`.
steady_quadratic <- function(height, point, top, factor) {
  best <- list(doubt = Inf)
  for (step in c(0.05, 0.005, 5e-4)) {
    found <- local_quadratic(height, point, top, factor, step)
    if (found$doubt < best$doubt) best <- found
    if (best$doubt < 1e-3) break
  }
  if (step == 0.05) {
    return(best)
  }
  wide <- local_quadratic(height, point, top, factor, 0.25)
  apart <- best$doubt > 0.01 || max(abs(wide$information - best$information)) > 0.01 + wide$doubt
  if (wide$doubt < 0.05 && apart) c(wide, rough = TRUE) else best
}

# Newton's method from near a maximum. It gives the `point`, its `height` and the `factor` of the
# inverse of minus the Hessian, or NULL if there is no smooth peak there.
settle_peak <- function(height, found, factor, widest = Inf) {
  for (pass in 1:10) {
    local <- steady_quadratic(height, found$point, found$height, factor)
    if (local$doubt == Inf) break
    parts <- eigen(local$information, symmetric = TRUE)
    scales <- pmax(abs(parts$values), 1e-8)^-0.5
    factor <- factor %*% parts$vectors %*% diag(scales, length(scales))
    # Along so flat a direction there is no peak to find.
    if (any(sqrt(rowSums(factor^2)) > 300 * widest)) break
    move <- scales * c(local$slope %*% parts$vectors)
    point <- found$point + c(factor %*% move) / max(1, abs(factor %*% move) / widest)
    there <- height(point)
    if (there >= found$height - 1e-12 * abs(found$height)) {
      found <- list(point = point, height = there)
    }
    if (is_settled(local, parts$values, move)) {
      return(c(found, list(factor = factor)))
    }
  }
  NULL
}

# Whether the `bends` are those that the steps assumed, and Newton's `move` is negligible.
is_settled <- function(local, bends, move) {
  near <- if (isTRUE(local[["rough"]])) {
    sum(move^2) < 0.01
  } else {
    local$doubt < 0.01 && sum(move^2) < 1e-9
  }
  near && all(bends > 0.5 & bends < 2)
}

# Climbs in rounds, each on the scale of the place that it has reached. A round goes only a few
# times `widest`, so that no absurd point is tried unless the height keeps rising that way. The
# result has a `factor` if it is a smooth peak, and is `rising` if the rounds ran out.
climb_in_rounds <- function(height, start, widest) {
  found <- list(point = start, height = height(start))
  reach <- 2 * widest
  for (round in 1:40) {
    if (!is.finite(found$height)) {
      return(found)
    }
    steps <- axis_steps(height, found$point, found$height, widest)
    before <- found$height
    found <- climb(height, found$point, diag(steps, length(start)), before, reach / steps)
    if (found$height - before < if (any(found$stopped)) 1e-8 else 1e-3) {
      return(settle_peak(height, found, diag(steps, length(start)), widest) %||% found)
    }
    reach <- ifelse(found$stopped, 1.5 * reach, 2 * widest)
  }
  c(found, rising = TRUE)
}

# The same, with more searches if the first ends at no smooth peak. An early step may have gone
# astray on to a plateau, so each coordinate that went far is put back in turn. Then a search that
# needs no slopes copes with kinks.
find_peak <- function(height, start, widest = rep(Inf, length(start))) {
  found <- climb_in_rounds(height, start, widest)
  far <- which(abs(found$point - start) > 6 * widest)
  restarts <- c(
    lapply(far, function(j) function() replace(found$point, j, start[[j]])),
    function() crawl(height, start, widest), function() crawl(height, found$point, widest)
  )
  for (restart in restarts) {
    if (!is.null(found$factor) || found$height == Inf) break
    other <- climb_in_rounds(height, restart(), widest)
    if (other$height > found$height - 1e-9) found <- other
  }
  found
}

crawl <- function(height, start, widest) {
  top <- height(start)
  steps <- 10 * axis_steps(height, start, top, widest / 10)
  cost <- function(move) {
    found <- if (all(abs(steps * move) <= 8 * widest)) height(start + steps * move) else -Inf
    asinh(min(max(top - found, -1e300), 1e300))
  }
  move <- if (length(start) == 1L) {
    stats::optimize(cost, c(-1, 1), tol = 1e-12)$minimum
  } else {
    control <- list(parscale = 10 + 0 * start, reltol = 1e-13, maxit = 500L * length(start))
    stats::optim(0 * start, function(move) 1 + cost(move), control = control)$par
  }
  if (cost(move) < 0) start + steps * move else start
}

# The maximum for other data, from an earlier peak and its `factor`. The point is NaN if there is
# none.
reclimb <- function(height, start, factor, widest = rep(Inf, length(start))) {
  found <- list(point = start, height = height(start), converged = FALSE)
  if (!is.null(factor)) found <- climb(height, start, factor, found$height, reach = 6)
  if (is.finite(found$height) && !found$converged) found <- find_peak(height, found$point, widest)
  if (!is.finite(found$height)) found$point[] <- NaN
  found
}
