# The plain and the sequential estimator.

plain_tail <- function(law, level, paths, seed, call = caller_env()) {
  tail <- 1 - level
  paths <- paths %||% min(1e8, max(1e6, round(1000 / tail)))
  # A product that should be whole may have rounded down.
  count <- signif(paths * tail, 9L)
  if (count < 20) {
    abort_input(c(
      "{.arg paths} leaves {count} in the tail, and the errors need 20.",
      i = "Use {format_count(ceiling(signif(20 / tail, 9L)))} or more."
    ), call = call)
  }
  check_limit(count, 2e7, "The number of paths in the tail", call)
  found <- plain_tail_cpp(
    law$marginals, chol(law$copula), paths, count, seed, engine_settings("Simulating")
  )
  sums <- found[[1L]]
  # The value at risk moves the tail's edge, so only a risk's excess over its mean there is noise.
  variance <- pmax(sums[2L, ] - sums[1L, ]^2 / paths, 0)
  list(
    estimate = c(found[[2L]][[1L]], sums[3L, ] + sums[1L, ] / count),
    mc_se = c(found[[2L]][[2L]], sqrt(variance) / count), estimator = "plain", paths = paths
  )
}

smc_tail <- function(law, level, paths, seed, sampler, particles, keep, auxiliary,
                     call = caller_env()) {
  sampler <- check_choice(sampler, c("splitting", "paper"), call = call)
  paths <- paths %||% 2^17
  particles <- particles %||% min(max(ceiling(paths / 32), 100), 16384)
  check_count(particles, 50L, 1e5, call = call)
  runs <- ceiling(paths / particles)
  if (runs < 10) {
    abort_input(
      "The error needs 10 runs, so {.arg paths} must be {format_count(10 * particles)} or more.",
      call = call
    )
  }
  keep <- keep %||% if (sampler == "paper") 0.5 else 0.2
  check_numbers(keep, scalar = TRUE, call = call)
  check_each(keep, keep >= 0.05 && keep <= 0.9, "from 0.05 to 0.9", call = call)
  check_count(auxiliary, 1L, 1000L, call = call)
  if (sampler == "paper") check_paper_sampler(law, call)
  stages <- ceiling(log1p(-level) / log(keep)) + 1
  check_result_size(runs, 6 * stages + length(law$marginals), call)
  factor <- chol(law$copula)
  directions <- matrix(0, nrow(factor), 2L)
  along <- if (sampler == "splitting") conditional_plan(law, level)
  if (!is.null(along)) directions[along$order, ] <- c(along$direction, along$steepest)
  plan <- list(
    directions = directions,
    marginals = law$marginals, factor = factor, precision = chol2inv(factor),
    sampler = code_of("Sampler", if (sampler == "paper") "importance" else "splitting"),
    particles = particles, runs = runs, stages = stages,
    tail = 1 - level, keep = keep, auxiliary = auxiliary, seed = seed
  )
  found <- smc_tail_cpp(plan, engine_settings("Sampling"))
  record <- matrix(found[[2L]], 3L)
  table <- list(
    run = rep(seq_len(runs), each = stages), stage = rep(seq_len(stages), runs),
    level = 1 - record[1L, ], threshold = record[2L, ], ess = record[3L, ]
  )
  c(summarise_runs(found[[1L]]), list(
    estimator = "smc", paths = runs * particles,
    stages = list2DF(lapply(table, `[`, !is.na(record[1L, ])))
  ))
}

check_paper_sampler <- function(law, call) {
  own <- is_lognormal(law$marginals)
  shifted <- marginal_field(law$marginals, "origin")[own] != 0
  if (!any(own) || any(shifted) || any(law$copula[own, !own] != 0)) {
    abort_input(c(
      "The paper's sampler needs lognormal risks that are unshifted and independent of all others.",
      i = "Use {.code sampler = \"splitting\"}."
    ), call = call)
  }
}
