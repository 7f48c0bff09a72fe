# The search for an end of a profile interval that needs no derivatives. It casts rays from inside
# the likelihood region to its border and turns them, so it copes with bounds, corners, the cliff at
# the end of a support, figures that are infinite, and figures with more than one peak.

# In standard errors. A region that reaches this far is taken to be unbounded.
farthest <- 2^26

is_inside <- function(landscape, radius, points) {
  deviance <- landscape$deviance(points)
  !is.na(deviance) & deviance < radius^2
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
    found <- border_points_cpp(
      landscape$deviance, radius, farthest, survey$centre, tcrossprod(rays, survey$axes), 1e-4
    )
    survey$points <- rbind(survey$points, found)
    found <- landscape$project(found)
    near <- found[rowSums(found^2) < 1e6, , drop = FALSE]
    if (nrow(near) <= size) break
    if (is_inside(landscape, radius, t(colMeans(near)))) survey$centre <- colMeans(near)
    survey$axes <- covariance_factor(stats::cov(near)) %||% survey$axes
  }
  survey
}

highest_of <- function(points, heights) {
  list(point = points[which.max(heights), ], value = max(heights, na.rm = TRUE))
}

# `heights` gives a column for each search. For each, the largest height in the region and where it
# is, starting from the survey's best point. The searches keep in step, and so share their calls.
climb_border <- function(landscape, heights, radius, survey) {
  seen <- heights(survey$points)
  tops <- apply(seen, 2L, function(height) c(which.max(height), 1L)[[1L]])
  points <- survey$points[tops, , drop = FALSE]
  values <- pmax(seen[cbind(tops, seq_along(tops))], -Inf, na.rm = TRUE)
  spread <- apply(seen, 2L, function(height) stats::mad(height[is.finite(height)]))
  scale <- pmax(spread, abs(values) * 1e-3, 1e-300, na.rm = TRUE)
  centres <- matrix(survey$centre, length(tops), ncol(points), byrow = TRUE)
  going <- TRUE
  for (round in 1:20) {
    offsets <- landscape$project(points) - centres
    open <- which(going & is.finite(values) & rowSums(offsets != 0) > 0)
    if (length(open) == 0L) break
    own_heights <- function(points, searches) {
      heights(points)[cbind(seq_along(searches), open[searches])]
    }
    found <- turn_rays_cpp(landscape$deviance, radius, farthest, own_heights, list(
      axes = survey$axes, centres = centres[open, , drop = FALSE],
      rays = t(forwardsolve(survey$axes, t(offsets[open, , drop = FALSE]))),
      best = values[open], scale = scale[open], spread = if (round == 1L) survey$spacing else 0.3
    ))
    gain <- found[, ncol(found)] - values[open]
    points[open[gain > 0], ] <- found[gain > 0, -ncol(found)]
    values[open[gain > 0]] <- found[gain > 0, ncol(found)]
    going <- seq_along(tops) %in% open[round == 1L | gain > 1e-10 * scale[open]]
    # Looking again from nearer by follows a region that bends out of sight.
    nearer <- centres + 0.7 * (landscape$project(points) - centres)
    moved <- is_inside(landscape, radius, nearer)
    centres[moved, ] <- nearer[moved, ]
  }
  lapply(seq_along(tops), function(i) {
    list(point = points[i, ], value = values[[i]], undefined = anyNA(seen[, i]))
  })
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
    merit <- height_by_rows(function(points) {
      room <- radius^2 - landscape$deviance(points)
      inside <- which(room > 0)
      values <- rep(-Inf, nrow(points))
      if (length(inside) > 0L) {
        gains <- (height(points[inside, , drop = FALSE]) - best$value) / barrier
        values[inside] <- gains + log(room[inside])
      }
      replace(values, !is.finite(values), -Inf)
    })
    top <- merit(point)
    steps <- if (top > -Inf) axis_steps(merit, point, top, rep(1, length(point)))
    if (top > -Inf) point <- climb(merit, point, diag(steps), top)$point
  }
  highest_of(rbind(best$point, point), c(best$value, height(t(point))))
}

# The largest value in the region of each column of `heights`. The attribute "undefined" says
# whether any is missing somewhere in the region.
search_highest <- function(landscape, heights, radius, survey) {
  column <- function(i) function(points) heights(points)[, i]
  found <- climb_border(landscape, heights, radius, survey)
  if (ncol(survey$points) == 1L) {
    found <- Map(climb_line, lapply(seq_along(found), column), list(range(survey$points)), found)
  }
  lost <- which(vapply(found, `[[`, 1, "value") == -Inf)
  if (length(lost) > 0L) {
    # The figure may still be finite in a sliver where some parameter is at its most extreme.
    axes <- rbind(landscape$factor, -landscape$factor)
    corners <- climb_border(
      landscape, function(points) tcrossprod(landscape$project(points), axes), radius, survey
    )
    survey$points <- do.call(rbind, lapply(corners, `[[`, "point"))
    found[lost] <- climb_border(landscape, some_columns(heights, lost), radius, survey)
  }
  structure(
    vapply(seq_along(found), function(i) {
      finish_search(landscape, column(i), radius, survey, found[[i]])
    }, 1),
    undefined = any(vapply(found, `[[`, NA, "undefined"))
  )
}

finish_search <- function(landscape, height, radius, survey, best) {
  if (landscape$room == Inf && is.finite(best$value) && length(best$point) > 1L) {
    best[c("point", "value")] <- follow_ridge(landscape, height, radius, best)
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
