quiet_chain_ladder <- function(...) {
  suppressWarnings(
    fit_chain_ladder(...),
    classes = c("estrisk_warning_triangle", "estrisk_warning_infinite")
  )
}

cells_of <- function(name) unclass(triangles[[name]])

# A triangle from its rows.
ragged <- function(...) {
  rows <- list(...)
  t(vapply(rows, `[`, numeric(max(lengths(rows))), seq_len(max(lengths(rows)))))
}

all_errors <- function(fit) {
  c(
    reserve_se(fit), reserve_se(fit, "ultimate"), reserve_se(fit, sigma = "plugin"),
    reserve_se(fit, "ultimate", "plugin")
  )
}

# Shapes that real books have, made from one triangle.
awkward_triangles <- function() {
  base <- cells_of("GenIns")
  list(
    tall = base[, 1:6], wide = base[1:6, ], same_age = replace(base, cbind(6, 5), NA),
    gap = replace(base, cbind(c(2, 4), c(4, 2)), NA),
    corner = replace(base, row(base) + col(base) <= 4, NA),
    late_start = replace(base, cbind(c(3, 5), 1), c(0, -500)),
    empty_year = replace(base, cbind(c(10, 7, 7, 7, 7), c(1, 1:4)), 0),
    new_book = base * (row(base) > 3),
    recovery = replace(base, cbind(3, 6), 0.9 * base[3, 5]),
    settled = replace(base, col(base) > 7, base[, 7]) + 0 * base
  )
}

plain_steps <- function(cells) {
  steps <- list()
  for (j in seq_len(ncol(cells) - 1)) {
    used <- which(cells[, j] > 0 & cells[, j + 1] > 0)
    x <- cells[used, j]
    y <- cells[used, j + 1]
    f <- if (length(used) > 0) sum(y) / sum(x) else 1
    s2 <- if (length(used) > 1) sum(x * (y / x - f)^2) / (length(used) - 1) else 0
    if (length(used) == 1) {
      before <- c(steps[[j - 2]]$s2, steps[[j - 1]]$s2)
      s2 <- min(before, before[[2]]^2 / before[[1]], na.rm = TRUE)
    }
    steps[[j]] <- list(x = x, y = y, f = f, s2 = s2, sigma = sqrt(s2) / f)
  }
  steps
}

# Eq. 38 as printed, which holds its digits while the volume over sigma^2 is moderate.
plain_log_posterior <- function(step, sigma) {
  vapply(sigma^2, function(v) {
    a <- 1 + sum(step$x) / v
    lgamma(a) - a * log(sum(step$y) / v) + sum(step$x / v * log(step$y / v) - lgamma(step$x / v))
  }, 1)
}

plain_posterior_mean <- function(step, bound, g) {
  ends <- c(0.02, bound) * step$sigma
  peak <- max(plain_log_posterior(step, seq(ends[[1]], ends[[2]], length.out = 200)))
  area <- function(g) {
    weighted <- function(sigma) g(sigma) * exp(plain_log_posterior(step, sigma) - peak)
    integrate(weighted, ends[[1]], ends[[2]], rel.tol = 1e-11, abs.tol = 0)$value
  }
  area(g) / area(function(sigma) 1)
}

# Eq. 42 and 44, origin by origin.
plain_msep <- function(cells, psi) {
  steps <- plain_steps(cells)
  volume <- vapply(steps, function(step) sum(step$x), 1)
  age <- apply(cells, 1, function(row) max(which(!is.na(row))))
  latest <- cells[cbind(seq_along(age), age)]
  due <- vapply(seq_along(steps), function(j) sum(latest[age == j]), 1)
  beta <- ifelse(due > 0, due / (volume + due), 0)
  ultimate <- latest * rev(cumprod(c(1, rev(vapply(steps, `[[`, 1, "f")))))[age]
  open <- which(age < ncol(cells) & latest > 0)
  sum(outer(open, open, Vectorize(function(i, k) {
    a <- max(age[c(i, k)])
    weight <- if (i == k) 1 + volume[[a]] / latest[[i]] else 1
    later <- prod((1 + beta * psi)[seq_along(psi) > a])
    ultimate[[i]] * ultimate[[k]] * ((1 + weight * psi[[a]]) * later - 1)
  })))
}

# Draws the future cell by cell with sigma fixed, and estimates the factors again after a year.
plain_outstanding <- function(cells, paths) {
  steps <- plain_steps(cells)
  age <- apply(cells, 1, function(row) max(which(!is.na(row))))
  latest <- cells[cbind(seq_along(age), age)]
  year <- final <- matrix(latest, paths, length(age), byrow = TRUE)
  for (j in seq_along(steps)) {
    step <- steps[[j]]
    v <- step$sigma^2
    phi <- if (v > 0) rgamma(paths, 1 + sum(step$x) / v, sum(step$y) / v)
    for (i in which(age <= j)) {
      final[, i] <- if (v > 0) rgamma(paths, final[, i] / v, phi / v) else step$f * final[, i]
    }
    year[, age == j] <- final[, age == j]
    reached <- sum(step$y) + rowSums(final[, age == j, drop = FALSE])
    volume <- sum(step$x, latest[age == j])
    if (volume > 0) year[, age < j] <- year[, age < j] * reached / volume
  }
  list(one_year = rowSums(year) - sum(latest), ultimate = rowSums(final) - sum(latest))
}

# A sample's mean and variance are within four of their standard errors.
expect_moments <- function(sample, mean, variance, label = NULL) {
  squares <- (sample - mean)^2
  errors <- c(sd(sample), sd(squares)) / sqrt(length(sample))
  expect_near(c(mean(sample), mean(squares)), c(mean, variance), 4 * errors, label)
}

# Seeded increments of `origins` rows, each `lag` columns shorter than the one above.
made_increments <- function(origins, decay, seed, columns = origins, lag = 1) {
  withr::local_seed(seed)
  sizes <- outer(1000 * exp(rnorm(origins, 0, 0.1)), exp(-decay * seq_len(columns)))
  x <- round(sizes * rgamma(origins * columns, 20, 20))
  replace(x, col(x) > columns - lag * (row(x) - 1), NA)
}

cumulated <- function(increments) t(apply(increments, 1, cumsum))
