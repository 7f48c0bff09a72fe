# The search for an end of a profile interval that needs no derivatives. It casts rays from inside
# the likelihood region to its border and turns them, so it copes with bounds, corners, the cliff at
# the end of a support, figures that are infinite, and figures with more than one peak.

# In standard errors. A region that reaches this far is taken to be unbounded.
farthest <- 2^26

# The signed distance from the border, as the root of the deviance less the radius.
outside_by <- function(landscape, radius, points) {
  deviance <- landscape$deviance(points)
  deviance[is.na(deviance) | deviance > 1e4] <- 1e4
  sqrt(pmax(deviance, 0)) - radius
}

# The last point of the region on each ray from `centre`, to about `digits` digits.
border_points <- function(landscape, radius, centre, rays, digits) {
  at <- function(rows, lengths) {
    rays[rows, , drop = FALSE] * lengths + rep(centre, each = length(rows))
  }
  inner <- numeric(nrow(rays))
  below <- inner + min(0, outside_by(landscape, radius, t(centre)))
  outer <- above <- inner + NA
  open <- seq_along(inner)
  length <- inner + 0.5
  # Doubling until a ray is outside, then false position. Halving the end that stays keeps it fast.
  for (step in 1:150) {
    value <- outside_by(landscape, radius, at(open, length[open]))
    is_in <- value <= 0
    inner[open[is_in]] <- length[open[is_in]]
    outer[open[!is_in]] <- length[open[!is_in]]
    below[open] <- ifelse(is_in, value, below[open] / 2)
    above[open] <- ifelse(is_in, above[open] / 2, value)
    share <- ifelse(step %% 4L == 0L | above > 50, 0.5, below / (below - above))
    length <- ifelse(is.na(outer), 2 * inner, inner + share * (outer - inner))
    narrow <- (outer - inner)[open] < 10^-digits * (1 + inner[open]) | inner[open] >= farthest
    open <- open[!((is_in & value > -10^-digits) | narrow %in% TRUE)]
    if (length(open) == 0L) break
  }
  at(seq_along(inner), inner)
}

# Points all round the border, and a view (a centre and axes) from which the region looks round.
survey_region <- function(landscape, radius, centre) {
  size <- length(centre)
  count <- size * max(16L, min(96L, 2e5 %/% landscape$nobs))
  angles <- 2 * pi * seq_len(count) / count
  rays <- if (size == 2L) cbind(cos(angles), sin(angles)) else spread_directions(count, size)
  rays <- unique(rbind(rays, diag(size), -diag(size)))
  survey <- list(points = t(centre), centre = centre, axes = diag(size), spacing = 2 * pi / count)
  for (pass in 1:3) {
    found <- border_points(landscape, radius, survey$centre, tcrossprod(rays, survey$axes), 4L)
    survey$points <- rbind(survey$points, found)
    found <- landscape$project(found)
    near <- found[rowSums(found^2) < 1e6, , drop = FALSE]
    if (nrow(near) <= size) break
    if (outside_by(landscape, radius, t(colMeans(near))) < 0) survey$centre <- colMeans(near)
    survey$axes <- covariance_factor(stats::cov(near)) %||% survey$axes
  }
  survey
}

# The direction in which `value_towards` is highest, near a good one.
best_direction <- function(value_towards, direction, spread) {
  size <- length(direction)
  basis <- qr.Q(qr(cbind(direction, diag(size))))[, -1L, drop = FALSE]
  turned <- function(turn) direction / sqrt(sum(direction^2)) + c(basis %*% turn)
  # The optimisers need finite values.
  cost <- function(turn) -asinh(min(max(value_towards(turned(turn)), -1e300), 1e300))
  if (size == 1L) {
    direction
  } else if (size == 2L) {
    turned(stats::optimize(cost, c(-2, 2) * spread, tol = 1e-9)$minimum)
  } else {
    control <- list(parscale = rep(2, size - 1L), reltol = 1e-11, maxit = 400L * size)
    turned(stats::optim(numeric(size - 1L), cost, control = control)$par)
  }
}

# The best of `best` and of the border near it, as seen from `centre`.
improve_end <- function(best, border, height, ray, spread, scale) {
  relative <- function(ray) max(1 + (height(border(ray)) - best$value) / scale, -Inf, na.rm = TRUE)
  found <- rbind(border(ray / sqrt(sum(ray^2))), border(best_direction(relative, ray, spread)))
  highest_of(rbind(best$point, found), c(best$value, height(found)))
}

highest_of <- function(points, heights) {
  list(point = points[which.max(heights), ], value = max(heights, na.rm = TRUE))
}

# The largest `height` in the region and where it is, starting from the survey's best point.
climb_border <- function(landscape, height, radius, survey) {
  heights <- height(survey$points)
  best <- highest_of(survey$points, heights)
  scale <- max(stats::mad(heights[is.finite(heights)]), abs(best$value) * 1e-3, 1e-300)
  centre <- survey$centre
  border <- function(ray) border_points(landscape, radius, centre, t(survey$axes %*% ray), 11L)
  spreads <- c(survey$spacing, rep(0.3, 19L))
  for (round in seq_along(spreads)) {
    offset <- c(landscape$project(t(best$point))) - centre
    if (!is.finite(best$value) || all(offset == 0)) break
    previous <- best$value
    ray <- forwardsolve(survey$axes, offset)
    best <- improve_end(best, border, height, ray, spreads[[round]], scale)
    if (round > 1L && best$value - previous <= 1e-10 * scale) break
    # Looking again from nearer by follows a region that bends out of sight.
    nearer <- centre + 0.7 * (c(landscape$project(t(best$point))) - centre)
    if (outside_by(landscape, radius, t(nearer)) < 0) centre <- nearer
  }
  c(best, list(undefined = anyNA(heights)))
}

# With one parameter the border is two points, and the highest value may lie between them.
climb_line <- function(height, ends, best) {
  grid <- seq(ends[[1L]], ends[[2L]], length.out = 65L)
  place <- which.max(height(cbind(grid)))
  if (!isTRUE(place > 1L && place < 65L)) {
    return(best)
  }
  bounded <- function(x) asinh(min(max(height(cbind(x)), -1e300, na.rm = TRUE), 1e300))
  inner <- stats::optimize(bounded, grid[place + c(-1L, 1L)], maximum = TRUE, tol = 1e-12)$maximum
  points <- cbind(c(best$point, inner))
  c(highest_of(points, c(best$value, height(cbind(inner)))), best["undefined"])
}

# Where a family's edge lies at infinity, the region is a long ridge that rays do not follow. A
# search from inside does, kept off the border by a barrier that is lowered step by step.
follow_ridge <- function(landscape, height, radius, best) {
  slack <- function(point) radius^2 - landscape$deviance(t(point))
  point <- Find(function(point) isTRUE(slack(point) > 0.1), lapply(c(0.9, 0.5, 0), `*`, best$point))
  scale <- abs(best$value - height(t(0 * best$point)))
  for (barrier in if (isTRUE(scale > 0 & scale < Inf)) scale * 10^-(1:7)) {
    merit <- function(point) {
      room <- slack(point)
      value <- if (isTRUE(room > 0)) (height(t(point)) - best$value) / barrier + log(room)
      if (isTRUE(is.finite(value))) value else -Inf
    }
    top <- merit(point)
    steps <- if (top > -Inf) axis_steps(merit, point, top, rep(1, length(point)))
    if (top > -Inf) point <- climb(merit, point, diag(steps), top)$point
  }
  highest_of(rbind(best$point, point), c(best$value, height(t(point))))
}

search_highest <- function(landscape, height, radius, survey) {
  best <- climb_border(landscape, height, radius, survey)
  if (ncol(survey$points) == 1L) best <- climb_line(height, range(survey$points), best)
  if (best$value == -Inf) {
    # The figure may still be finite in a sliver where some parameter is at its most extreme.
    axes <- rbind(landscape$factor, -landscape$factor)
    corners <- apply(axes, 1L, simplify = FALSE, function(axis) {
      climb_border(
        landscape, function(points) c(landscape$project(points) %*% axis), radius, survey
      )$point
    })
    survey$points <- do.call(rbind, corners)
    best <- climb_border(landscape, height, radius, survey)
  }
  if (landscape$room == Inf && is.finite(best$value) && length(best$point) > 1L) {
    best[c("point", "value")] <- follow_ridge(landscape, height, radius, best)
  }
  if (best$undefined) {
    warn(c(
      "The figure does not exist for some parameters that the data allow.",
      i = "The profile interval spans the others."
    ), "undefined")
  }
  if (sum(landscape$project(t(best$point))^2) > farthest^2 / 1e4) {
    # On an unbounded region, the figure has either levelled off or is still rising.
    rises <- diff(height(outer(c(1e-4, 1e-2, 1), best$point)))
    if (isTRUE(rises[[2L]] > max(0.5 * rises[[1L]], 1e-9 * abs(best$value)))) best$value <- Inf
  }
  if (is_pole(height, best, survey$centre)) Inf else best$value
}

# Whether the height grows without bound towards the best point, as 1 / x does towards 0.
is_pole <- function(height, best, centre) {
  if (!is.finite(best$value)) {
    return(FALSE)
  }
  nearby <- abs(height(t(best$point + outer(centre - best$point, c(1e-4, 1e-2)))))
  isTRUE(best$value > 10 * nearby[[1L]] && nearby[[1L]] > 5 * nearby[[2L]])
}
