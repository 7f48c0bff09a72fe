# A profile-likelihood interval is the range of the figure over the parameters whose deviance is
# under the chi-squared quantile. Newton's method finds each end if it is smooth and interior.
# Otherwise method-profile-search.R takes over, as it does if a look around the region finds more: a
# coarse scan, or near a bound of the parameters a survey of the whole border.

# The fit's likelihood and figure in coordinates u, where the working parameters are
# estimate + factor u.
new_landscape <- function(fit, prepared) {
  working <- family_of(fit)$peak(fit)
  size <- length(working$coef)
  factor <- search_factor(working, fit$nobs)
  lower <- working$lower %||% -Inf
  upper <- working$upper %||% Inf
  log_lik <- log_likelihood(fit)
  top <- log_lik(t(working$coef))
  inside <- function(points) {
    values <- working$coef + tcrossprod(factor, points)
    values[] <- pmin.int(pmax.int(values, lower), upper)
    t.default(values)
  }
  list(
    factor = factor, nobs = fit$nobs, room = room_in(working, factor),
    # These three move a point beyond the parameters' bounds back on to them.
    project = function(points) t(forwardsolve(factor, t(inside(points)) - working$coef)),
    deviance = function(points) 2 * (top - log_lik(inside(points))),
    figure = function(points, at = prepared$at) at(to_parameters(fit, inside(points))),
    # Here such a point has no deviance.
    both = function(points, at = prepared$at) {
      values <- working$coef + tcrossprod(factor, points)
      beyond <- .colSums(values < lower | values > upper, size, nrow(points)) > 0
      values[, beyond] <- working$coef
      values <- t(values)
      deviance <- 2 * (top - log_lik(values))
      deviance[beyond] <- NaN
      cbind(deviance, at(to_parameters(fit, values)))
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
  if (all(score == 0)) {
    return(unname(landscape$figure(matrix(0, length(score), size))))
  }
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
  ends <- newton_ends(landscape, prepared, with_scan, start, figure, score)
  seen <- seen %||% landscape$both(scan)
  # A value that no parameter moves, such as a fixed coefficient, needs no search.
  steady <- colSums(slopes^2) == 0 & rowSums(t(seen[, -1L, drop = FALSE]) != prepared$estimate) == 0
  steady <- which(steady[figure])
  ends[steady] <- prepared$estimate[figure[steady]]
  for (radius in unique(abs(score))) {
    own <- which(abs(score) == radius)
    allowed <- which(seen[, 1L] <= radius^2)
    looked <- list(
      points = scan[allowed, , drop = FALSE], values = seen[allowed, -1L, drop = FALSE]
    )
    ends[own] <- if (family_of(fit)$has_bounded_region(fit, radius^2)) {
      confirm_ends(landscape, prepared, radius, ends[own], figure[own], sign(score[own]), looked)
    } else {
      NA
    }
  }
  matrix(ends, ncol = length(prepared$estimate))
}

# `whole` is the landscape of all values. `figure` rises, with as many ends for each value.
newton_ends <- function(landscape, prepared, whole, start, figure, score) {
  parts <- split_figure(prepared)
  if (is.null(parts)) {
    share <- length(prepared$estimate) > 2L * values_in_part
    return(profile_ends_cpp(whole, start, figure - 1L, score, share))
  }
  ends_of_value <- split(seq_along(figure), figure)
  unlist(lapply(parts, function(part) {
    own <- unlist(ends_of_value[part$values])
    profile_ends_cpp(
      function(points) landscape$both(points, part$at), start[own, , drop = FALSE],
      figure[own] - part$values[[1L]], score[own], FALSE
    )
  }))
}

# Keeps each of Newton's ends unless it is missing or some point of the region beats it.
confirm_ends <- function(landscape, prepared, radius, ends, figure, side, looked) {
  doubtful <- function(values) {
    gain <- (t(values)[figure, , drop = FALSE] - ends) * side > 1e-9 * abs(ends)
    is.na(ends) | .rowSums(gain, length(ends), nrow(values), na.rm = TRUE) > 0
  }
  if (landscape$room > 4 * radius && !any(doubtful(looked$values))) {
    return(ends)
  }
  survey <- survey_region(landscape, radius, numeric(nrow(landscape$factor)))
  survey$points <- rbind(survey$points, looked$points)
  undefined <- FALSE
  together <- if (prepared$all_draws) 4L * values_in_part else 2L
  for (own in in_groups(which(doubtful(landscape$figure(survey$points))), together)) {
    values <- unique(figure[own])
    at <- values_at(prepared, values)
    columns <- match(figure[own], values)
    heights <- function(points) {
      landscape$figure(points, at)[, columns, drop = FALSE] * rep(side[own], each = nrow(points))
    }
    found <- search_highest(landscape, heights, radius, survey)
    undefined <- undefined || attr(found, "undefined")
    ends[own] <- side[own] * pmax(c(found), side[own] * ends[own], na.rm = TRUE)
  }
  if (undefined) {
    warn(c(
      "The figure does not exist for some parameters that the data allow.",
      i = "The profile interval spans the others."
    ), "undefined")
  }
  ends
}

# The entry `peak` of a fit whose estimator is not maximum likelihood.
climb_to_peak <- function(fit) {
  working <- working_of(fit)
  log_lik <- log_likelihood(fit)
  height <- function(point) log_lik(t(point))
  factor <- search_factor(working, fit$nobs)
  found <- climb(height, working$coef, factor)
  found <- if (is.finite(found$height)) settle_peak(height, found, factor)
  if (is.null(found)) {
    abort_input(c(
      "The likelihood has no maximum near the estimate, so it has no profile or posterior.",
      i = "Use another {.arg method}."
    ), "undefined", call = NULL)
  }
  working$coef[] <- found$point
  working
}

profile_result <- function(fit, prepared, slopes, se, conf) {
  score <- -stats::qnorm((1 - conf) / 2)
  ends <- profile_ends(fit, prepared, c(-score, score), slopes)
  warn_of_no_profile(ends)
  list(summary = risk_summary(prepared$estimate, se, ends[1L, ], ends[2L, ]))
}

warn_of_no_profile <- function(values) {
  if (anyNA(values)) {
    warn(c(
      "The profile interval does not exist: at this level the data allow parameters near which the
        likelihood has no bound.",
      i = "There are too few data. Ask for a lower level, or use {.code method = \"bootstrap\"}."
    ), "undefined")
  }
}

# A profile result keeps what it was made from, to give other points of its curve on request. It
# keeps a figure of the package by name, since a saved body may call what a later version lacks.
profile_recipe <- function(fit, figure, name, arguments, seed, layout) {
  if (identical(environment(figure), topenv())) {
    is_figure <- function(export) identical(get0(export, topenv()), figure)
    figure <- Find(is_figure, name) %||% Find(is_figure, getNamespaceExports(topenv())) %||% figure
  }
  list(fit = fit, figure = figure, arguments = arguments, seed = seed, layout = layout)
}

prepare_again <- function(risk) {
  recipe <- risk$recipe
  figure <- if (is.character(recipe$figure)) get(recipe$figure, topenv()) else recipe$figure
  if (!is.null(recipe[["seed"]])) figure <- with_fixed_seed(figure, recipe$seed, recipe$fit)
  bound <- call_figure(figure, recipe$arguments)
  with_parts(prepare_curve(recipe$fit, figure, bound, risk$name, NULL), recipe$fit, recipe, figure)
}

profile_again <- function(risk, score) profile_ends(risk$recipe$fit, prepare_again(risk), score)

# The signed root of the deviance at which figure j is `value`, or infinite beyond 6.
profile_score <- function(risk, j, value) {
  whole <- prepare_again(risk)
  own <- list(estimate = whole$estimate[j], at = values_at(whole, j), all_draws = whole$all_draws)
  end_at <- function(score) c(profile_ends(risk$recipe$fit, own, score))
  centre <- end_at(0)
  side <- sign(value - centre)
  if (!isTRUE(side != 0)) {
    return(0)
  }
  # A bounded gap, because an end may be infinite.
  scale <- abs(value - centre)
  gap <- function(score) atan(side * (end_at(side * score) - value) / scale)
  reached <- c(0, -pi / 4)
  for (score in c(0.5, 1, 2, 4, 6)) {
    there <- gap(score)
    if (is.na(there)) {
      return(NA_real_)
    }
    if (there >= 0) {
      bracket <- c(reached[[1L]], score)
      root <- stats::uniroot(gap, bracket, f.lower = reached[[2L]], f.upper = there, tol = 1e-8)
      return(side * root$root)
    }
    reached <- c(score, there)
  }
  side * Inf
}
