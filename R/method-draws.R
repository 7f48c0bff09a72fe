# The draws of estimation_risk(): where they come from, and the figure under each.

# A function from a range of replicates to their parameters, or to those of `draw_studentised`.
parameter_sampler <- function(fit, method, parametrisation, seed, interval = NULL) {
  list(parametrisation, seed)
  if (identical(interval, "studentised")) {
    function(first, count) {
      family_of(fit)$draw_studentised(fit, first, count, seed, studentising_step)
    }
  } else if (method == "normal") {
    function(first, count) {
      factor <- normal_law(fit, parametrisation)$factor
      draw <- family_of(fit)$draw_normal %||% sample_normal
      draw(fit, first, count, seed, parametrisation, factor)
    }
  } else {
    draw <- if (method == "bootstrap") draw_bootstrap else draw_posterior
    if (!is_random(fit, method)) seed <- NULL
    function(first, count) draw(fit, first, count, seed)
  }
}

is_random <- function(fit, method) {
  !method %in% c("delta", "profile") && is.null(family_of(fit)$given_draws(fit, method))
}

# A list of the draws that were given for the fit or for any of its parts.
supplied_draws <- function(fit, method) {
  own <- family_of(fit)$given_draws(fit, method)
  if (is.null(own)) do.call(c, lapply(fitted_parts(fit), supplied_draws, method)) else list(own)
}

count_of_draws <- function(draws, supplied, given, call = caller_env()) {
  most <- min(Inf, vapply(supplied, function(own) nrow(own$values), 1L))
  if (given && draws > most) {
    abort_input(c(
      "{.arg draws} is {format_count(draws)}, but only {format_count(most)} were supplied.",
      i = "Leave {.arg draws} out to use each of them once."
    ), call = call)
  }
  if (given || most == Inf) draws else most
}

# Allows for the correlation of successive draws of a chain. A part's draws have been shuffled, so
# its parameters speak for the figure.
with_supplied_errors <- function(result, fit, method, supplied) {
  if (length(supplied) == 0L) {
    return(result)
  }
  count <- nrow(result$values)
  result$supplied <- if (is_random(fit, method)) "part" else "all"
  if (method == "posterior") {
    if (result$supplied == "all") {
      supplied <- list(list(values = result$values, chain = supplied[[1L]]$chain[seq_len(count)]))
    }
    before <- effective_share(result)
    share <- min(before, vapply(supplied, function(own) chain_share(own$values, own$chain), 1))
    result$effective_size <- max(1, round(share * count))
    result$summary$mc_se <- result$summary$mc_se * sqrt(before / effective_share(result))
  }
  result
}

normal_law <- function(fit, parametrisation) {
  law <- if (parametrisation == fit$working) working_of(fit) else fit$estimates[[parametrisation]]
  if (is.null(law$factor)) {
    refuse(fit, "normal", "It has no positive definite covariance matrix in this parametrisation.")
  }
  law
}

sample_normal <- function(fit, first, count, seed, parametrisation, factor) {
  centre <- normal_law(fit, parametrisation)$coef
  values <- multinormal_cpp(centre, factor, first, count, seed, engine_settings("Drawing"))
  to_parameters(fit, values, parametrisation)
}

# Parameters are drawn and used in chunks of about this many numbers, and only figures are kept.
chunk_numbers <- 2^22

draw_figure <- function(fit, prepared, sampler, draws, needs) {
  model <- as_model(fit)
  values <- NULL
  boundary <- 0
  posterior <- 0
  keep <- function(first, count, drawn) {
    boundary <<- boundary + drawn$boundary
    posterior <<- posterior + drawn$posterior
    if (count == draws) {
      values <<- drawn$values
    } else {
      if (is.null(values)) values <<- matrix(NaN, draws, ncol(drawn$values))
      values[first + seq_len(count), ] <<- drawn$values
    }
  }
  chunk <- ceiling(chunk_numbers / ncol(model$parameters))
  work <- drawing_work(model, sampler, prepared$at)
  for_each_range(draws, chunk, work, keep, "Drawing parameters", needs)
  own <- seq_along(prepared$estimate)
  errors <- if (ncol(values) > length(own)) list(errors = values[, -own, drop = FALSE])
  if (!is.null(errors)) values <- values[, own, drop = FALSE]
  dimnames(values) <- list(NULL, names(prepared$estimate))
  c(list(values = values, boundary = boundary / draws), errors, judge_sampler(posterior, draws))
}

# `records` has a row for each sampled part, and the worst of them speaks for the whole.
judge_sampler <- function(records, draws) {
  if (length(records) > 0L) {
    records <- rbind(records)
    worst <- c(effective = min(records[, "effective"]), far = max(records[, "far"]))
    warn_of_posterior(worst, draws)
    list(effective_size = round(worst[["effective"]]), tempered = any(records[, "tempered"] > 0))
  }
}

# The share of a result's draws that count, which is less than 1 if they are not independent.
effective_share <- function(risk) {
  if (is.null(risk[["effective_size"]])) 1 else max(risk$effective_size, 1) / nrow(risk$values)
}

# Apart, so that a worker is not sent the results so far.
drawing_work <- function(model, sampler, at) {
  list(model, sampler, at)
  function(first, count) {
    drawn <- sampler(first, count)
    posterior <- attr(drawn, "posterior")
    if (!is.null(posterior)) attr(drawn, "posterior") <- NULL
    model$parameters <- if (is.list(drawn)) drawn$parameters else drawn
    values <- at(model$parameters)
    if (is.list(drawn)) values <- with_own_errors(values, drawn$moved, at)
    list(boundary = count_boundaries(model), values = values, posterior = posterior)
  }
}

simulated_result <- function(fit, prepared, sampler, draws, conf, needs = list()) {
  drawn <- draw_figure(fit, prepared, sampler, draws, needs)
  sample <- summarise_columns(drawn$values, c(0.5, interval_probabilities(conf)))
  estimate <- prepared$estimate
  c(drawn, list(
    median = stats::setNames(sample$quantiles[1L, ], names(estimate)),
    undefined = stats::setNames(1 - sample$count / draws, names(estimate)),
    summary = risk_summary(
      estimate, sample$sd, sample$quantiles[2L, ], sample$quantiles[3L, ],
      bias = sample$mean - estimate, mc_se = sample$sd / sqrt(sample$count * effective_share(drawn))
    )
  ))
}

# One quantile of each column with its Monte Carlo error, read from the order statistics that
# bound a distribution-free 95% interval. The error is NA where the draws do not reach that far.
quantile_with_error <- function(values, probability, share = 1) {
  count <- max(1, share * min(summarise_columns(values, numeric())$count))
  reach <- 1.96 * sqrt(probability * (1 - probability) / count)
  around <- probability + c(-reach, 0, reach)
  sample <- summarise_columns(values, pmin(pmax(around, 0), 1))
  mc_se <- (sample$quantiles[3L, ] - sample$quantiles[1L, ]) / (2 * 1.96)
  mc_se[around[[1L]] < 0 || around[[3L]] > 1] <- NA
  list(estimate = sample$quantiles[2L, ], mc_se = mc_se)
}
