# The cost without smoothing, by quadrature over one year's returns.

exact_sharing <- function(model, rules, years, call = caller_env()) {
  if (any(rules[, "smoothing"] > 1)) {
    abort_input(c(
      "The exact {.arg estimator} needs {.code smoothing = 1}.",
      i = "Use {.code estimator = \"plain\"}."
    ), call = call)
  }
  moments <- fund_moments(model)
  parts <- lapply(seq_len(nrow(model$weights)), function(row) {
    exact_allocation(model, moments, model$weights[row, , drop = FALSE], rules, years, call)
  })
  do.call(Map, c(list(f = c), parts))
}

exact_allocation <- function(model, moments, weights, rules, years, call) {
  classes <- which(model$classes$risky & weights[1L, ] > 0)
  check_limit(length(classes), 5L, "The number of risky classes for the exact estimator", call)
  if (length(classes) == 0L) classes <- 1L
  # The class with the most risk of its own goes last, where it smooths the hurdle's kink best.
  precision <- diag(solve(model$correlation[classes, classes, drop = FALSE]))
  classes <- classes[order(weights[1L, classes] * moments$sd[classes, 1L] / sqrt(precision))]
  factor <- t(chol(model$correlation[classes, classes, drop = FALSE]))
  funds <- fund_terms(moments, weights, classes)
  engine <- engine_settings("Integrating")
  on_grid <- function(size, funds) {
    means <- gainsharing_moments_cpp(funds, rules, years, sharing_grid(factor, size), engine)
    compound_sharing_years(means, years)
  }

  # The grid is chosen on the parameter sets that are hardest for it.
  hardest <- some_funds(funds, unique(c(
    1L, which.min(colSums(funds$shape)), which.max(colSums(funds$shape)),
    which.max(colSums(abs(funds$shape * funds$amplitude)))
  )))
  sizes <- c(12L, 18L, 27L, 40L, 60L, 90L, 135L)
  sizes <- sizes[sizes^(length(classes) - 1L) < 6e5]
  values <- on_grid(sizes[[1L]], hardest)
  for (size in sizes[-1L]) {
    previous <- values
    values <- on_grid(size, hardest)
    watched <- c("estimate", "before", "after", "sd_before", "sd_after", "payout")
    change <- max(0, abs(unlist(values[watched]) - unlist(previous[watched])), na.rm = TRUE)
    if (change < 1e-9) break
  }
  if (change > 1e-7) {
    warn(c(
      "The quadrature has settled only to about {signif(change, 1)}.",
      i = "Compare {.code estimator = \"plain\"}."
    ), "accuracy")
  }
  if (length(funds$offset) == 1L) values else on_grid(size, funds)
}

# Gauss-Hermite nodes for all classes but the last, and Gauss-Legendre nodes for that.
sharing_grid <- function(factor, size) {
  last <- nrow(factor)
  rule <- gauss_rule(sqrt(seq_len(size - 1L)))
  nodes <- matrix(0, 1L, 0L)
  weights <- 1
  for (class in seq_len(last - 1L)) {
    old <- rep(seq_along(weights), size)
    new <- rep(seq_len(size), each = length(weights))
    weights <- weights[old] * rule[new, 2L]
    kept <- weights > 1e-24
    nodes <- cbind(nodes[old, , drop = FALSE], rule[new, 1L])[kept, , drop = FALSE]
    weights <- weights[kept]
  }
  legendre <- legendre_rule(min(5L * size, 200L))
  list(
    scores = tcrossprod(cbind(nodes, 0), factor), weights = matrix(weights),
    last_sd = factor[[last, last]], legendre = cbind((1 + legendre[, 1L]) / 2, legendre[, 2L])
  )
}

# Years are independent, so the mean of a product over them is a power of one year's mean.
compound_sharing_years <- function(means, years) {
  power <- function(less_one) expm1(years * log1p(pmax(less_one, -1)))
  before <- power(means[1L, ])
  after <- power(means[2L, ])
  squares <- lapply(3:5, function(j) power(means[j, ]))
  size <- abs(squares[[1L]]) + abs(squares[[2L]])
  spread <- function(variance) sqrt(resolved_variance(variance, size))
  ruined <- -power(-means[7L, ])
  list(
    estimate = before - after, mc_se = 0 * before, before = before, after = after,
    sd_before = spread(squares[[1L]] - before * (2 + before)),
    sd_after = spread(squares[[2L]] - after * (2 + after)),
    sd_cost = spread(squares[[1L]] + squares[[2L]] - 2 * squares[[3L]] - (before - after)^2),
    payout = means[6L, ], ruined_before = ruined, ruined_after = ruined
  )
}
