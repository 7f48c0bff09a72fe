# A function from a range of replicates to their parameters, or to a result of draw_studentised().
parameter_sampler <- function(fit, method, parametrisation, seed, call, interval = NULL) {
  if (identical(interval, "studentised")) {
    return(function(first, count) draw_studentised(fit, first, count, seed, studentising_step))
  }
  if (method != "normal") {
    draw <- switch(method,
      bootstrap = draw_bootstrap,
      posterior = draw_posterior
    )
    return(function(first, count) draw(fit, first, count, seed))
  }
  factor <- fit$estimates[[parametrisation]]$factor
  if (is.null(factor)) {
    abort_input(c(
      "Normal draws need a positive definite covariance matrix, and this fit has none.",
      i = remedy_for(fit)
    ), "undefined", call)
  }
  function(first, count) draw_normal(fit, first, count, seed, parametrisation, factor)
}

# Parameters are drawn and used in chunks of about this many numbers, and only figures are kept.
chunk_numbers <- 2^22

draw_figure <- function(fit, prepared, sampler, draws, needs) {
  model <- as_model(fit)
  values <- NULL
  boundary <- 0
  keep <- function(first, count, drawn) {
    boundary <<- boundary + drawn$boundary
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
  c(list(values = values, boundary = boundary / draws), errors)
}

# Apart, so that a worker is not sent the results so far.
drawing_work <- function(model, sampler, at) {
  list(model, sampler, at)
  function(first, count) {
    drawn <- sampler(first, count)
    model$parameters <- if (is.list(drawn)) drawn$parameters else drawn
    values <- at(model$parameters)
    if (is.list(drawn)) values <- with_own_errors(values, drawn$moved, at)
    list(boundary = count_boundaries(model), values = values)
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
      bias = sample$mean - estimate, mc_se = sample$sd / sqrt(sample$count)
    )
  ))
}

# One quantile of each column with its Monte Carlo error, read from the order statistics that
# bound a distribution-free 95% interval. The error is NA where the draws do not reach that far.
quantile_with_error <- function(values, probability) {
  count <- max(1, min(summarise_columns(values, numeric())$count))
  reach <- 1.96 * sqrt(probability * (1 - probability) / count)
  around <- probability + c(-reach, 0, reach)
  sample <- summarise_columns(values, pmin(pmax(around, 0), 1))
  mc_se <- (sample$quantiles[3L, ] - sample$quantiles[1L, ]) / (2 * 1.96)
  mc_se[around[[1L]] < 0 || around[[3L]] > 1] <- NA
  list(estimate = sample$quantiles[2L, ], mc_se = mc_se)
}
