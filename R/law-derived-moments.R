# The means and variances of a law of law-derived.R, by quadrature, for one parameter set.

# The mean of min(X, cap) over the losses from `from` up, whose probability is `mass`.
tail_mean <- function(bound, row, from, mass, cap = Inf) {
  if (is.na(from) || cap <= from || from == Inf) {
    return(min(from, cap, na.rm = !is.na(from)))
  }
  centre <- moment_centre(bound, row, from, mass, cap)
  centre + moment_about(bound, row, centre, from, mass, 1L, cap)
}

tail_variance <- function(bound, row, from, mass) {
  centre <- moment_centre(bound, row, from, mass)
  second <- moment_about(bound, row, centre, from, mass, 2L)
  if (isTRUE(second == Inf)) Inf else second - moment_about(bound, row, centre, from, mass, 1L)^2
}

moment_centre <- function(bound, row, from, mass, cap = Inf) {
  if (mass <= 0.5) from else min(max(bound$quantile(0.5, row), from), cap)
}

moment_about <- function(bound, row, centre, from, mass, order, cap = Inf) {
  if (is.na(centre)) {
    return(NaN)
  }
  lower <- if (from < centre) {
    left_out <- if (from > -Inf) (centre - from)^order * (1 - mass) else 0
    excess_moment(bound, row, centre, from, order) - left_out
  }
  (excess_moment(bound, row, centre, cap, order) + sum((-1)^order * lower)) / mass
}

# A tail is far beyond the last of these probabilities, whose complements are exact in binary.
tail_marks <- 2^-c(18, 24, 30)

# E min(Y, y)^order, where Y is how far the loss lies beyond `from` on the side of `to`, and y is
# the distance to `to`. That is the integral of order y^(order - 1) P(Y > y).
excess_moment <- function(bound, row, from, to, order) {
  if (to == from) {
    return(0)
  }
  side <- sign(to - from)
  tail <- list(
    order = order, side = side, from = from, reach = abs(to - from),
    chance = function(y) abs((side > 0) - bound$cdf(from + side * y, row)),
    distance = function(chance) side * (bound$quantile(abs((side > 0) - chance), row) - from)
  )
  if (bound$discrete) {
    return(discrete_excess(tail))
  }
  marks <- tail$distance(tail_marks)
  if (anyNA(marks)) {
    return(NaN)
  }
  split <- min(max(marks[[3L]], 0), tail$reach)
  near <- if (split > 0) near_excess(tail, split, bound$has_quantile, split == marks[[3L]])
  sum(near, if (split < tail$reach) far_excess(tail, split, marks, bound, row))
}

discrete_excess <- function(tail) {
  last <- min(tail$distance(2^-50) + 1, tail$reach)
  if (!isTRUE(last > 0)) {
    return(0 * last)
  }
  check_limit(last, 1e7, "The number of whole values that this law spans", call = NULL)
  first <- (-tail$side * tail$from) %% 1
  edges <- unique(c(0, if (first < last) seq(first, last), last))
  sum(diff(edges^tail$order) * tail$chance(edges[-1L] - diff(edges) / 2))
}

near_excess <- function(tail, split, by_quantile, at_mark) {
  order <- tail$order
  mass <- tail$chance(0)
  integral <- function(f, lower, upper) {
    finite <- function(x) replace(found <- f(x), !is.finite(found), 0)
    stats::integrate(finite, lower, upper, rel.tol = 1e-9, abs.tol = 0, stop.on.error = FALSE)$value
  }
  if (!isTRUE(mass > 0)) {
    return(mass)
  }
  if (by_quantile) {
    rest <- if (at_mark) tail_marks[[3L]] else tail$chance(split)
    weighted <- function(hazard) pmax(tail$distance(exp(-hazard)), 0)^order * exp(-hazard)
    return(integral(weighted, -log(mass), -log(rest)) + split^order * rest)
  }
  unit <- max(min(tail$distance(mass / 2), split), 1e-12 * split)
  integral(function(u) {
    y <- unit * sinh(u)
    order * y^(order - 1L) * tail$chance(y) * unit * cosh(u)
  }, 0, asinh(split / unit))
}

# The generalised Pareto shape of three quantiles at `tail_marks`.
marked_shape <- function(marks) log2((marks[[3L]] - marks[[2L]]) / (marks[[2L]] - marks[[1L]])) / 6

# Marks that are one number show the end of the support, and the shape is then -Inf. But far behind
# the start of the tail they may only have rounded to one. Any shape then serves, with the density.
far_shape <- function(marks, has_density) {
  shape <- marked_shape(marks)
  if (is.finite(shape)) {
    if (abs(shape) < 1e-9) 1e-9 else shape
  } else if (marks[[3L]] >= 0) {
    -Inf
  } else {
    if (has_density) 1 else NaN
  }
}

# By the density where the far tail matters, and otherwise by the generalised Pareto law through
# the marks.
far_excess <- function(tail, split, marks, bound, row) {
  order <- tail$order
  shape <- far_shape(marks, !is.null(bound$log_density))
  if (!is.finite(shape)) {
    return(replace(shape, shape %in% -Inf, 0))
  }
  scale <- (marks[[3L]] - marks[[2L]]) * shape / -expm1(-6 * log(2) * shape)
  hazard <- function(y) log1p(pmax(shape * (y - marks[[3L]]) / scale, -1)) / shape
  log_density <- function(y) log(tail_marks[[3L]] / scale) - (1 + max(shape, -0.99)) * hazard(y)
  if (!is.null(bound$log_density) && (order * shape > 0.15 || marks[[1L]] < 0)) {
    log_density <- function(y) bound$log_density(tail$from + tail$side * y, row)
  } else if (order * shape > 1 - 1e-4 && tail$reach == Inf) {
    return(Inf)
  }
  # (split + d)^order - split^order, without cancellation.
  log_gain <- function(d) {
    if (split == 0) order * log(d) else log(split^order * expm1(order * log1p(d / split)))
  }
  rest <- tail$reach - split
  width <- (scale + max(shape, 0) * (split - marks[[3L]])) / 8
  capped <- if (rest < Inf) {
    exp(log_gain(rest)) *
      outward_integral(function(d) log_density(tail$reach + d), width + rest / 8)
  }
  sum(outward_integral(function(d) log_gain(d) + log_density(split + d), width, rest), capped)
}

# The log of the probability beyond x, from the density.
log_far_tail <- function(bound, x, row) {
  size <- abs(x - bound$anchor[[1L]]) + bound$anchor[[2L]]
  near <- bound$log_density(x + c(0, 1e-6 * size), row)
  if (!all(is.finite(near))) {
    return(-Inf)
  }
  width <- size / max(8, 4e6 * abs(diff(near)))
  near[[1L]] + log(outward_integral(function(d) bound$log_density(x + d, row) - near[[1L]], width))
}

# The integral of exp(log_term) from 0 to `end`, over panels that double in width. In a tail that
# falls as a power, the panels form a geometric series, which gives the rest.
outward_integral <- function(log_term, width, end = Inf) {
  rule <- panel_rule()
  total <- 0
  for (batch in 0:9) {
    edges <- pmin(width * (2^(48 * batch + 0:48) - 1), end)
    logs <- log_term(rep(edges[-49L], each = nrow(rule)) + c(outer(rule[, 1L], diff(edges))))
    pieces <- colSums(
      rule[, 2L] * exp(matrix(logs + rep(log(diff(edges)), each = nrow(rule)), nrow(rule)))
    )
    pieces[is.na(pieces)] <- 0
    rest <- if (end == Inf) {
      geometric_rest(pieces, final = batch == 9L, least = if (batch == 0L) 20L else 4L)
    }
    total <- total + sum(pieces)
    if (!is.null(rest) || edges[[49L]] >= end || pieces[[48L]] <= 1e-15 * total) {
      return(total + sum(rest))
    }
  }
  total
}

# What the series adds to the pieces, or NULL if it has not settled. A formula that overflows ends
# the pieces early, and the last before that may be incomplete.
geometric_rest <- function(pieces, final, least) {
  cut_short <- pieces[[length(pieces)]] == 0
  last <- max(which(pieces > 0), 0L) - cut_short
  if (last < least) {
    return(NULL)
  }
  ratios <- pieces[last - 0:1] / pieces[last - 1:2]
  if (!isTRUE(final || abs(diff(ratios)) < if (cut_short) 1e-4 else 1e-10)) {
    return(NULL)
  }
  ratio <- ratios[[1L]]
  if (ratio > 1 - 1e-8) Inf else pieces[[last]] * ratio / (1 - ratio) - sum(pieces[-seq_len(last)])
}

# Gauss and Legendre's rule on (0, 1), which is made once.
panel_rule <- function() {
  remembered("panel_rule", legendre_rule(12L) %*% diag(c(0.5, 1)) + rep(c(0.5, 0), each = 12L))
}
