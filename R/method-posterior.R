# The posterior of any fit that has a likelihood: importance sampling, or tempered SMC (sequential
# Monte Carlo) where the weights would be too uneven.
#
# Draws come in blocks, each from particles of its own, so that a replicate depends on its number
# and the seed alone. Block 0 is a pilot, which tunes the proposal and is then thrown away.

draw_posterior <- function(fit, ...) (family_of(fit)$draw_posterior %||% sample_posterior)(fit, ...)

# The parameters, with the attribute "posterior": their `effective` size, how many were `tempered`,
# and how many came from a posterior that reaches too `far` to be proper.
sample_posterior <- function(fit, first, count, seed, block = 1000L) {
  target <- posterior_density(fit)
  proposal <- tuned_proposal(fit, target, normal_source(seed, 0), 2L * block)
  wanted <- first + seq_len(count) - 1
  progress <- new_progress("Sampling the posterior", environment())
  parts <- lapply(split(wanted, wanted %/% block), function(own) {
    normals <- normal_source(seed, own[[1L]] %/% block + 1)
    drawn <- posterior_block(target, proposal, normals, block)
    progress((own[[length(own)]] + 1 - first) / count)
    points <- drawn$points[own %% block + 1, , drop = FALSE]
    # Whole multiples of 2^-20 add up to the same in any order.
    effective <- ceiling(2^20 / drawn$inflation) / 2^20
    shares <- c(effective = effective, tempered = drawn$tempered, far = proposal$improper)
    list(points = points, record = length(own) * shares)
  })
  parameters <- to_parameters(fit, do.call(rbind, lapply(parts, `[[`, "points")))
  structure(parameters, posterior = Reduce(`+`, lapply(parts, `[[`, "record")))
}

# A function from rows of working parameters to the log of the posterior, up to a constant.
posterior_density <- function(fit) {
  working <- working_of(fit)
  log_lik <- log_likelihood(fit)
  log_prior <- family_of(fit)$log_prior %||% function(fit, values) numeric(nrow(values))
  function(points) {
    outside <- t(points) < (working$lower %||% -Inf) | t(points) > (working$upper %||% Inf)
    open <- which(colSums(outside) == 0)
    values <- rep(-Inf, nrow(points))
    if (length(open) > 0L) values[open] <- log_prior(fit, points[open, , drop = FALSE])
    open <- which(values > -Inf)
    if (length(open) > 0L) values[open] <- values[open] + log_lik(points[open, , drop = FALSE])
    replace(values, !is.finite(values), -Inf)
  }
}

# A function that gives the next rows of standard normals from one block's stream.
normal_source <- function(seed, block) {
  position <- block * 2^28
  function(rows, columns = 1L) {
    position <<- position + rows
    multinormal_cpp(
      numeric(columns), diag(columns), position - rows, rows, seed, engine_settings("Drawing")
    )
  }
}

# Student's law around the peak if that fits well, and otherwise around the pilot's particles. If
# even that fits badly, its weights may miss a part of the posterior, so every block must `temper`.
tuned_proposal <- function(fit, target, normals, count) {
  peak <- family_of(fit)$peak(fit)
  proposal <- new_student(peak$coef, search_factor(peak, fit$nobs))
  particles <- propose(target, proposal, normals, count)
  first_share <- even_share(particles$excess)
  if (first_share >= 0.7) {
    return(c(proposal, temper = FALSE, improper = FALSE))
  }
  if (first_share == 0) {
    abort_input(c(
      "The posterior density is 0 all around the estimate.",
      i = "Does the prior rule out the values that the data support?"
    ), "undefined", call = NULL)
  }
  points <- temper(particles, target, proposal, normals)$points
  tuned <- student_around(points) %||% proposal
  share <- even_share(propose(target, tuned, normals, count)$excess)
  if (max(share, first_share) >= 0.4) {
    return(c(if (share > first_share) tuned else proposal, temper = FALSE, improper = FALSE))
  }
  wide <- covering_proposal(points, target, normals)
  c(wide %||% tuned, temper = TRUE, improper = is.null(wide))
}

# Tempering narrows a proposal well, but is slow to find what lies outside it. So the proposal is
# made twice as wide as the particles until they stop spreading. It is NULL if they never do.
covering_proposal <- function(points, target, normals) {
  spans <- function(points) {
    apply(points, 2L, function(x) diff(stats::quantile(x, c(0.005, 0.995), names = FALSE)))
  }
  first <- spans(points)
  for (round in 1:6) {
    wide <- student_around(points)
    if (is.null(wide) || any(spans(points) > 15 * first)) break
    wide$factor <- 2 * wide$factor
    particles <- propose(target, wide, normals, nrow(points))
    if (max(particles$excess) == -Inf) break
    before <- spans(points)
    points <- temper(particles, target, wide, normals)$points
    if (all(spans(points) < 1.25 * before)) {
      return(wide)
    }
  }
  NULL
}

seems_improper <- function(fit) {
  parts <- fitted_parts(fit) %||% list(fit)
  any(vapply(parts, function(part) {
    tuned_proposal(part, posterior_density(part), normal_source(1, 0), 1000L)$improper
  }, NA))
}

# `count` points in random order, their `inflation` (the count over the effective size) and whether
# they were `tempered`.
posterior_block <- function(target, proposal, normals, count) {
  particles <- propose(target, proposal, normals, 2L * count)
  tempered <- proposal$temper || even_share(particles$excess) < 0.2
  if (max(particles$excess) == -Inf) {
    return(list(points = NaN * particles$points, inflation = 1, tempered = tempered))
  }
  if (tempered) {
    particles <- temper(particles, target, proposal, normals)
    chosen <- 2L * seq_len(count)
    inflation <- (1 + particles$inflation) / 2
  } else {
    chosen <- resample(particles$excess, count, normals)
    inflation <- sum(tabulate(chosen)^2) / count
  }
  points <- particles$points[chosen[order(normals(count))], , drop = FALSE]
  list(points = points, inflation = inflation, tempered = tempered)
}

# Particles: their `points`, the log `base` density of the proposal, and the `excess` of the log
# posterior over it, which is the log of an importance weight.
particles_at <- function(points, target, proposal) {
  base <- student_log_density(proposal, points)
  list(points = points, base = base, excess = target(points) - base)
}

propose <- function(target, proposal, normals, count) {
  particles_at(draw_student(proposal, normals, count), target, proposal)
}

# The effective size of a weighted sample, as a share of its count.
even_share <- function(log_weights) {
  weights <- exp(log_weights - max(log_weights))
  if (anyNA(weights)) 0 else mean(weights)^2 / mean(weights^2)
}

# Systematic resampling, which gives rising indices.
resample <- function(log_weights, count, normals) {
  totals <- cumsum(exp(log_weights - max(log_weights)))
  places <- (seq_len(count) - stats::pnorm(c(normals(1L)))) / count * totals[[length(totals)]]
  findInterval(places, totals, left.open = TRUE) + 1L
}

# Student's law has more degrees of freedom in more dimensions, or its weights would be uneven.
new_student <- function(centre, factor) {
  list(centre = unname(centre), factor = factor, df = 2L * (2L + length(centre) %/% 2L))
}

student_around <- function(points) {
  factor <- if (nrow(points) > 2L * ncol(points)) covariance_factor(stats::cov(points))
  if (!is.null(factor)) new_student(colMeans(points), unname(factor))
}

draw_student <- function(law, normals, count) {
  spread <- sqrt(rowMeans(normals(count, law$df)^2))
  scores <- normals(count, length(law$centre)) / spread
  tcrossprod(scores, law$factor) + rep(law$centre, each = count)
}

# Up to a constant that depends on the dimension alone.
student_log_density <- function(law, points) {
  squares <- colSums(forwardsolve(law$factor, t(points) - law$centre)^2)
  -sum(log(diag(law$factor))) - (law$df + ncol(points)) / 2 * log1p(squares / law$df)
}

describe_sampler <- function(risk) {
  if (!is.null(risk[["effective_size"]])) {
    paste0(
      if (risk$tempered) "Tempered SMC" else "Importance sampling", ", with an effective size of ",
      format_count(risk$effective_size), "."
    )
  }
}

warn_of_posterior <- function(record, draws) {
  if (record[["far"]] > 0) {
    warn(c(
      "The posterior goes on far beyond the estimate, and these draws describe only its near part.",
      i = "It may be improper, or have other peaks. Use a firmer prior, or another {.arg method}."
    ), "convergence")
  } else if (record[["effective"]] < 0.1 * draws) {
    warn(c(
      "The posterior's {format_count(draws)} draws have an effective size of only
      {format_count(record[['effective']])}.",
      i = "Raise {.arg draws}, and compare two values of {.arg seed}."
    ), "convergence")
  }
}

prior_title <- function(fit) {
  describe <- family_of(fit)$describe_prior
  if (!is.null(describe)) describe(fit)
}
