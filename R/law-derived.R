# A law's functions in plain R, completed from whichever of the cdf and the quantile it has.
#
# `law$plain` holds the `family`, an `anchor` (a typical loss and a typical spread), whether the law
# is `discrete`, and whether its `density` is known "by_term", "by_sum" or not at all ("none"). A
# `column` names the data frame of one column that the log-density expects, and `from_zero` says
# that the law has a jump at 0 and nothing below.

is_plain <- function(law) !is.null(law[["plain"]])

# Functions of values and of the rising numbers of the parameter sets that they belong to.
bind_law <- function(law) {
  plain <- law$plain
  bound <- list2env(c(plain[c("anchor", "discrete")], law[c("plain", "parameters")]))
  # A tape takes all sets at once, and has no use for this list.
  delayedAssign("sets", assign.env = bound, lapply(seq_len(nrow(law$parameters)), function(row) {
    as.list(law$parameters[row, ])
  }))
  bound$from_zero <- isTRUE(plain[["from_zero"]])
  cdf <- law_part(law, "cdf")
  quantile <- law_part(law, "quantile")
  bound$has_quantile <- !is.null(quantile)
  bound$raw_cdf <- cdf
  bound$cdf <- if (is.null(cdf)) {
    function(x, rows) invert_quantile(bound, x, rows)
  } else {
    function(x, rows) whole_cdf(bound, if (plain$discrete) floor(x + 1e-9) else x, rows)
  }
  bound$quantile <- if (is.null(quantile)) {
    function(p, rows) invert_cdf(bound, p, rows)
  } else {
    function(p, rows) whole_quantile(by_set(quantile, bound$sets, p, rows), p)
  }
  tail <- if (!plain$discrete) tail_tape(plain$family)
  if (is_tape(tail)) {
    bound$log_tail <- function(x, rows) by_set(taped_part(tail, law), bound$sets, x, rows)
  }
  tape <- density_tape(plain)
  bound$has_taped_density <- is_tape(tape)
  if (plain$density != "none") {
    log_density <- if (is_tape(tape)) taped_part(tape, law, 2L) else point_density(plain)
    bound$log_density <- function(x, rows) {
      values <- by_set(log_density, bound$sets, x, rows)
      replace(values, is.na(values) | is.infinite(x) | is_outside(bound, x, rows), -Inf)
    }
  }
  bound
}

law_part <- function(law, part) {
  tape <- part_tape(law$plain$family, part)
  if (is_tape(tape)) {
    return(taped_part(tape, law))
  }
  f <- part_function(law$plain$family, part)
  many <- nrow(law$parameters) > 10L
  if (many && is_elementwise(law$plain$family, part)) attr(f, "all_sets") <- law$parameters
  f
}

# The variable of a density has two `names`: x, and that of its column.
taped_part <- function(tape, law, names = 1L) {
  f <- function(x, par) map_tape(tape, c(par, rep(list(x), names)))
  structure(f, all_sets = if (nrow(law$parameters) > 1L) law$parameters)
}

density_tape <- function(plain) {
  formula <- plain$family$log_density
  if (plain$density == "by_term" && inherits(formula, "formula")) {
    formula_tape(formula, names(plain$family$parameters), c("x", plain$column %||% "x"))
  }
}

point_density <- function(plain) {
  log_density <- part_function(plain$family, "log_density")
  terms <- function(x, par) {
    log_density(par, if (is.null(plain$column)) x else list2DF(`names<-`(list(x), plain$column)))
  }
  if (plain$density == "by_term") terms else function(x, par) vapply(x, terms, 1, par)
}

# Calls f(x, par) once for each parameter set, or once in all if it has the matrix `all_sets`.
by_set <- function(f, sets, x, rows) {
  all_sets <- attr(f, "all_sets")
  if (length(x) == 0L) {
    return(x)
  }
  if (!is.null(all_sets)) {
    return(f(x, lapply(stats::setNames(nm = colnames(all_sets)), function(j) all_sets[rows, j])))
  }
  if (length(rows) == 1L) {
    return(f(x, sets[[rows]]))
  }
  runs <- rle(rows)
  ends <- cumsum(runs$lengths)
  for (i in seq_along(ends)) {
    cells <- (ends[[i]] - runs$lengths[[i]] + 1L):ends[[i]]
    x[cells] <- f(x[cells], sets[[runs$values[[i]]]])
  }
  x
}

rows_at <- function(rows, cells) if (length(rows) == 1L) rows else rows[cells]

# A formula for a cdf is seldom written for values outside the law's support.
whole_cdf <- function(bound, x, rows) {
  p <- by_set(bound$raw_cdf, bound$sets, x, rows)
  if (anyNA(p) || any(x < 0)) {
    odd <- which(is.na(p) | (x < 0 & p > 0))
    mended <- function(x, par) mended_cdf(bound, x, par)
    p[odd] <- by_set(mended, bound$sets, x[odd], rows_at(rows, odd))
  }
  p[p < 0 | x == -Inf] <- 0
  p[p > 1 | x == Inf] <- 1
  p
}

mended_cdf <- function(bound, x, par) {
  p <- bound$raw_cdf(x, par)
  positive <- function() !isTRUE(bound$anchor[[1L]] < 0) && !isTRUE(bound$raw_cdf(0, par) > 0)
  if (any(x < 0) && (bound$from_zero || positive())) p[x < 0] <- 0
  if (anyNA(p)) {
    # The cdf is 0 below the values at which the formula works, and 1 above them.
    probes <- c(bound$anchor[[1L]], 0, outer(10^seq(-12, 15, by = 0.25), c(1, -1)))
    inside <- probes[which.min(abs(bound$raw_cdf(probes, par) - 0.5))]
    p[is.na(p)] <- if (length(inside) > 0L) x[is.na(p)] > inside else NaN
  }
  p
}

whole_quantile <- function(x, p) {
  if (anyNA(x)) {
    x[is.na(x) & p == 0] <- -Inf
    x[is.na(x) & p == 1] <- Inf
  }
  x
}

is_outside <- function(bound, x, rows) {
  if (bound$has_quantile) {
    own <- unique(rows)
    ends <- bound$quantile(
      rep(c(0, 1), length(own)), if (length(own) > 1L) rep(own, each = 2L) else own
    )
    places <- 2L * match(rows, own)
    return(x < ends[places - 1L] | x > ends[places])
  }
  raw <- by_set(bound$raw_cdf, bound$sets, x, rows)
  is.finite(raw) & raw != bound$cdf(x, rows) & !bound$discrete
}

invert_cdf <- function(bound, p, rows) {
  # At 0 and 1 the search finds where the cdf leaves those values.
  inner <- pmin.int(pmax.int(p, 1e-300), 1 - 2^-53)
  goal <- log(inner / (1 - inner))
  # A gap within the rounding of the cdf is as good as none.
  noise <- if (bound$discrete) 0 * p else 2^-52 / (1 - inner)
  gap <- function(x, cells) {
    found <- bound$cdf(x, rows_at(rows, cells))
    gaps <- log(found / (1 - found)) - goal[cells]
    gaps * (abs(gaps) > noise[cells]) + 1e-13 * bound$discrete
  }
  x <- find_roots(
    gap, rep(bound$anchor[[1L]], length(p)), bound$anchor[[2L]] * (0.1 + abs(goal) / 2)
  )
  for (cell in which(p == 0 | p == 1)) {
    x[[cell]] <- support_end(bound, x[[cell]], p[[cell]], rows_at(rows, cell))
  }
  if (bound$discrete) round(x) else x
}

# A cdf rounds to 0 or 1 well inside an unbounded support, where the quantiles go on spreading.
support_end <- function(bound, found, p, row) {
  gaps <- abs(diff(invert_cdf(bound, abs(p - c(1e-6, 1e-12, 1e-15)), row)))
  if (p == 0 && isTRUE(found >= 0)) {
    if (found < 1e-6 * bound$anchor[[1L]]) 0 else found
  } else if (isTRUE(gaps[[2L]] <= 0.25 * gaps[[1L]])) {
    found
  } else {
    (2 * p - 1) * Inf
  }
}

invert_quantile <- function(bound, x, rows) {
  goal <- if (bound$discrete) floor(x + 1e-9) + 0.5 else x
  gap <- function(odds, cells) {
    found <- bound$quantile(stats::plogis(odds), rows_at(rows, cells))
    gaps <- asinh((found - goal[cells]) / pmin(abs(goal[cells]) + 1e-300, bound$anchor[[2L]]))
    # Beyond these log odds, a probability has no digits left.
    ifelse(odds > 37, 1, ifelse(odds < -750, -1, gaps))
  }
  inside <- is.finite(x)
  goal[!inside] <- 0
  ifelse(inside, stats::plogis(find_roots(gap, numeric(length(x)), 2)), x > 0)
}

# Under this probability, one minus the cdf has only ten digits left.
small_tail <- 1e-6

# The log of the probability of exceeding x.
plain_log_survival <- function(bound, x, rows) {
  p <- bound$cdf(x, rows)
  values <- log1p(-p)
  far <- which(1 - p < small_tail & x < Inf)
  found <- if (length(far) == 0L || bound$discrete) {
    NULL
  } else if (!is.null(bound$log_tail)) {
    bound$log_tail(x[far], rows_at(rows, far))
  } else if (!is.null(bound$log_density)) {
    vapply(far, function(cell) log_far_tail(bound, x[[cell]], rows_at(rows, cell)), 1)
  }
  agreed <- which(abs(exp(as.double(found)) - (1 - p[far])) < 1e-14)
  replace(values, far[agreed], as.double(found[agreed]))
}

# The loss that is exceeded with this log probability.
plain_quantile <- function(bound, log_survival, rows) {
  far <- which(log_survival < log(small_tail) & log_survival > -Inf)
  if (is.null(bound$log_density) || bound$discrete) far <- integer()
  x <- bound$quantile(-expm1(replace(log_survival, far, pmax(log_survival[far], -27))), rows)
  gap <- function(at, cells) {
    log_survival[far[cells]] - plain_log_survival(bound, at, rows_at(rows, far[cells]))
  }
  if (length(far) > 0L) {
    x[far] <- find_roots(gap, x[far], 1e-3 * abs(x[far] - bound$anchor[[1L]]), 1e-11)
  }
  x
}

plain_log_density <- function(bound, x, rows) {
  if (!is.null(bound$log_density)) {
    return(bound$log_density(x, rows))
  }
  if (bound$discrete) {
    return(log((bound$cdf(x, rows) - bound$cdf(x - 1, rows)) * (x == round(x))))
  }
  step <- 1e-5 *
    ifelse(x == 0 | is.infinite(x), bound$anchor[[2L]], pmin(abs(x), bound$anchor[[2L]]))
  log((bound$cdf(x + step, rows) - bound$cdf(x - step, rows)) / (2 * step))
}
