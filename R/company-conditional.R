# The conditional estimator. It returns NULL where it does not apply.

conditional_tail <- function(law, level, paths, seed) {
  plan <- conditional_plan(law, level)
  if (is.null(plan)) {
    return(NULL)
  }
  plan$seed <- seed
  count <- 2^max(7, ceiling(log2((paths %||% 2^17) / plan$scramblings)))
  # The same points begin every longer run, so a short one finds the threshold cheaply.
  pass <- list(threshold = plan$guess)
  for (points in unique(c(min(count, 128), min(count, 4096), count))) {
    pass <- solve_threshold(plan, points, pass$threshold, 1 - level)
  }
  if (!pass$solved) {
    return(NULL)
  }
  means <- pass$means
  risks <- seq_along(law$marginals)
  edge <- edge_of(plan, count, pass, 1 - level)
  if (!all(is.finite(c(edge$values, 1 / edge$density)))) {
    return(NULL)
  }
  density <- edge$density
  missed <- means[1L, ] - (1 - level)
  allocations <- (means[3L + risks, , drop = FALSE] - outer(edge$values, missed)) / (1 - level)
  runs <- rbind(pass$threshold + missed / density, allocations[order(plan$order), , drop = FALSE])
  c(summarise_runs(runs), list(
    estimator = "conditional", paths = count * plan$scramblings,
    sparse = stats::sd(means[1L, ]) / sqrt(plan$scramblings) > 0.02 * (1 - level)
  ))
}

# The total's density at the threshold, and each risk's mean there. If the integrated direction
# matters too little, few points lie on the threshold, and a band around it stands in.
edge_of <- function(plan, count, pass, tail) {
  risks <- seq_along(plan$marginals)
  means <- rowMeans(pass$means)
  if (isTRUE(means[[2L]]^2 / means[[3L]] * count * plan$scramblings > 50)) {
    return(list(density = means[[2L]], values = means[3L + length(risks) + risks] / means[[2L]]))
  }
  lower <- solve_threshold(plan, count, pass$threshold, 1.2 * tail)
  upper <- solve_threshold(plan, count, pass$threshold, tail / 1.2)
  band <- rowMeans(lower$means - upper$means)
  list(
    density = band[[1L]] / (upper$threshold - lower$threshold),
    values = band[3L + risks] / band[[1L]]
  )
}

# Newton's method on the log of the tail probability, kept within a bracket. What is left is under
# the Monte Carlo error, or so small that a first-order correction removes it.
solve_threshold <- function(plan, count, threshold, tail) {
  bracket <- c(-Inf, Inf)
  reach <- plan$reach
  engine <- engine_settings("Integrating")
  for (iteration in 1:60) {
    means <- conditional_tail_cpp(plan, count, threshold, engine) / count
    probability <- mean(means[1L, ])
    error <- stats::sd(means[1L, ]) / sqrt(ncol(means))
    allowed <- max(1e-8 * tail, min(error / 2, 0.05 * tail), min(1e-3 * tail, 30 * error))
    solved <- isTRUE(abs(probability - tail) <= allowed)
    if (solved || is.na(probability)) break
    bracket[[if (probability > tail) 1L else 2L]] <- threshold
    step <- probability * log(probability / tail) / mean(means[2L, ])
    if (!isTRUE(abs(step) < reach)) {
      step <- sign(probability - tail) * reach
      reach <- 4 * reach
    }
    threshold <- threshold + step
    if (threshold <= bracket[[1L]] || threshold >= bracket[[2L]]) threshold <- mean(bracket)
    if (!is.finite(threshold)) break
  }
  list(threshold = threshold, means = means, solved = solved)
}

# A ConditionalJob of src/models/company/conditional.h, with the risks in `order`: first those that
# are drawn in full, the heaviest ahead, since Sobol's first coordinates are the most even.
conditional_plan <- function(law, level) {
  kind <- marginal_field(law$marginals, "kind", "")
  varies <- marginal_field(law$marginals, "scale") > 0
  smooth <- kind %in% c("normal", "lognormal", "mixture") & varies
  if (!any(smooth)) {
    return(NULL)
  }
  least <- oversampling_power(Inf, level)
  power <- oversampling_power(marginal_field(law$marginals, "index"), level)
  power[smooth | !varies] <- 1
  order <- order(smooth, -power)
  marginals <- law$marginals[order]
  factor <- t(chol(law$copula[order, order, drop = FALSE]))
  own <- which(smooth[order])
  start <- stats::qnorm(level)
  turned <- integrated_direction(marginals[own], factor[own, own, drop = FALSE], start)
  factor[own, own] <- cbind(turned$rest, 0)
  direction <- replace(numeric(length(order)), own, turned$direction)

  # A coordinate that moves a lognormal risk by a large factor can reach the threshold alone.
  skewed <- abs(factor) * marginal_field(marginals, "scale") * is_lognormal(marginals) > 0.25
  heavy <- factor * (power[order] > 1 | skewed)
  powers <- apply((heavy != 0) * pmax(power[order], least), 2L, max, 1)
  powers <- ifelse(colSums(heavy < 0) > 0, -powers, powers)
  # So can one that carries what was cut from the direction.
  powers[own[[1L]]] <- if (turned$leaning) -max(least, 3) else powers[[own[[1L]]]]
  total_at <- function(scores) sum(mapply(typical_value, marginals, scores))
  list(
    marginals = unname(marginals), order = order, factor = t(factor), direction = matrix(direction),
    powers = matrix(powers), start = start,
    oversampled = min(0.3, 1 / sum(powers != 1)), scramblings = 32L,
    steepest = replace(direction, own, turned$steepest),
    guess = total_at(start * direction), reach = total_at(1) - total_at(0)
  )
}

# The power that makes a weighted risk of this tail index bounded, and reaches the level.
oversampling_power <- function(index, level) {
  pmin(pmax(1 / (1 - 1 / index), 2, -log10(1 - level) / 1.5), 29)
}

# A mixture counts as the lognormal of its variance.
typical_value <- function(marginal, score) {
  switch(marginal$kind,
    normal = marginal$origin + marginal$scale * score,
    lognormal = ,
    mixture = marginal$origin + exp(marginal$shape + marginal$scale * score),
    risk_values_cpp(marginal, score, engine_settings())
  )
}

# The `steepest` direction of the total near its quantile; the same less any part that could make
# the total fall; and the `rest` of the factor, turned to its principal components. If these still
# move the total to first order, the plan is `leaning`. Otherwise `steepest` is not needed, and 0.
integrated_direction <- function(marginals, factor, start) {
  scale <- marginal_field(marginals, "scale")
  shape <- marginal_field(marginals, "shape")
  curved <- is_lognormal(marginals)
  standard <- function(x) x / sqrt(sum(forwardsolve(factor, x)^2))
  direction <- 0
  for (iteration in 1:5) {
    gradient <- log(scale) + curved * (shape + scale * direction * start)
    gradient <- exp(gradient - max(gradient))
    steepest <- standard(c(factor %*% crossprod(factor, gradient)))
    # Normal risks may fall as long as their sum does not.
    bound <- curved | sum((scale * steepest)[!curved]) < 0
    direction <- standard(ifelse(bound, pmax(steepest, 0), steepest))
  }
  rest <- factor %*% qr.Q(qr(forwardsolve(factor, direction)), complete = TRUE)[, -1L, drop = FALSE]
  if (ncol(rest) > 0L) rest <- rest %*% svd(gradient * rest)$v
  slopes <- c(gradient %*% rest)
  if (sqrt(sum(slopes^2)) < 0.3 * sum(gradient * direction)) {
    return(list(steepest = 0 * steepest, direction = direction, rest = rest, leaning = FALSE))
  }
  # One coordinate takes all of that.
  rest <- rest %*% qr.Q(qr(slopes), complete = TRUE)
  list(steepest = steepest, direction = direction, rest = rest, leaning = TRUE)
}
