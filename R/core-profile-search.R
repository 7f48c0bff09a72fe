# The search for an end of a profile interval that needs no derivatives. It casts rays from inside
# the likelihood region to its border and turns them, so it copes with bounds, corners, the cliff at
# the end of a support, and figures that are infinite.

# In standard errors. A region that reaches this far is taken to be unbounded.
farthest <- 2^26

# The last point of the region on a ray from `centre`.
border_point <- function(landscape, radius, centre, direction) {
  direction <- direction / sqrt(sum(direction^2))
  at <- function(lengths) t(centre + outer(direction, lengths))
  excess <- function(lengths) {
    deviance <- landscape$deviance(at(lengths))
    sqrt(pmax(ifelse(is.na(deviance) | deviance > 1e4, 1e4, deviance), 0)) - radius
  }
  for (lengths in list(c(0, 2^(-2:3)), 2^(3:log2(farthest)))) {
    values <- excess(lengths)
    out <- which(values[-1L] > 0)[1L]
    if (!is.na(out)) break
  }
  if (is.na(out) || values[[out]] >= 0) {
    return(at(lengths[[if (is.na(out)) length(lengths) else out]]))
  }
  at(stats::uniroot(
    excess, lengths[out + 0:1],
    f.lower = values[[out]], f.upper = values[[out + 1L]], tol = 1e-11
  )$root)
}

# The direction from `centre` in which the border is highest, starting from a good one.
best_direction <- function(value_towards, direction, spread) {
  size <- length(direction)
  basis <- qr.Q(qr(cbind(direction, diag(size))))[, -1L, drop = FALSE]
  turned <- function(turn) direction / sqrt(sum(direction^2)) + c(basis %*% turn)
  # The optimisers need finite values.
  cost <- function(turn) -asinh(min(max(value_towards(turned(turn)), -1e300), 1e300))
  if (size == 2L) {
    turned(stats::optimize(cost, c(-1, 1) * spread, tol = 1e-9)$minimum)
  } else {
    control <- list(parscale = rep(5 * spread, size - 1L), reltol = 1e-11, maxit = 400L * size)
    turned(stats::optim(numeric(size - 1L), cost, control = control)$par)
  }
}

# The largest `height` in the region, and where it is.
climb_border <- function(landscape, height, radius, centre, extra = NULL) {
  size <- length(centre)
  border <- function(direction) border_point(landscape, radius, centre, direction)
  angles <- 2 * pi * seq_len(24L) / 24
  rays <- if (size == 2L) cbind(cos(angles), sin(angles)) else spread_directions(12L * size, size)
  rays <- unique(rbind(rays, landscape$factor, -landscape$factor))
  cast <- function() do.call(rbind, apply(rays, 1L, border, simplify = FALSE))
  points <- rbind(cast(), extra, centre)
  # From the border itself, where an estimate on an edge is, most of the region is out of sight.
  middle <- colMeans(points[rowSums(points^2) < 1e4, , drop = FALSE])
  if (isTRUE(landscape$deviance(t(middle)) < radius^2)) {
    centre <- middle
    points <- rbind(points, cast())
  }
  heights <- height(points)
  best <- list(point = points[which.max(heights), ], value = max(heights, na.rm = TRUE))
  finite <- heights[is.finite(heights)]
  unit <- if (length(finite) > 1L) stats::sd(finite) else 0
  spread <- 0.3
  for (round in seq_len(if (size > 1L && is.finite(best$value)) 12L else 0L)) {
    previous <- best
    if (all(best$point == centre)) break
    scale <- max(unit, abs(previous$value) * 1e-3, 1e-300)
    relative <- function(direction) {
      gain <- (height(border(direction)) - previous$value) / scale
      if (is.na(gain)) -Inf else 1 + gain
    }
    point <- border(best_direction(relative, best$point - centre, spread))
    if (isTRUE(height(point) > best$value)) best <- list(point = c(point), value = height(point))
    if (best$value == Inf || (round > 1L && best$value - previous$value <= 1e-10 * unit)) break
    # Looking again from nearer by follows a region that bends out of sight.
    nearer <- centre + 0.7 * (best$point - centre)
    if (isTRUE(landscape$deviance(t(nearer)) < radius^2)) centre <- nearer
    spread <- 1
  }
  c(best, list(undefined = anyNA(heights)))
}

search_highest <- function(landscape, height, radius, centre) {
  best <- climb_border(landscape, height, radius, centre)
  if (best$value == -Inf) {
    # The figure may still be finite in a sliver where some parameter is at its most extreme.
    axes <- rbind(landscape$factor, -landscape$factor)
    corners <- apply(axes, 1L, simplify = FALSE, function(axis) {
      climb_border(landscape, function(points) c(points %*% axis), radius, centre)$point
    })
    best <- climb_border(landscape, height, radius, centre, do.call(rbind, corners))
  }
  if (best$undefined) {
    warn(c(
      "The figure does not exist for some parameters that the data allow.",
      i = "The profile interval spans the others."
    ), "undefined")
  }
  if (sum(best$point^2) > farthest^2 / 4) {
    # On an unbounded region, the figure has either levelled off or is still rising.
    rises <- diff(height(outer(c(1e-4, 1e-2, 1), best$point)))
    if (isTRUE(rises[[2L]] > max(0.5 * rises[[1L]], 1e-9 * abs(best$value)))) best$value <- Inf
  }
  best$value
}
