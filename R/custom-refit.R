# Refits of a fit in plain R to simulated data, and what is derived from them.

# A search tries impossible parameters, of which the family's functions may warn.
refit_in_r <- function(fit, rows) {
  widest <- widest_steps(free_ranges(fit))
  suppressWarnings(reclimb(plain_height(fit, rows), fit$origin, working_of(fit)$factor, widest))
}

# The working maxima of a list of samples, one a row.
refit_samples <- function(fit, samples) {
  rows <- fit$data$rows
  stacked <- if (is_tape(likelihood_tape(fit, rows))) stacked_samples(fit, rows, samples)
  if (!is.null(stacked)) {
    return(taped_points(fit, stacked, function(i) samples[[i]]))
  }
  progress <- new_progress("Refitting", environment())
  do.call(rbind, lapply(seq_along(samples), function(i) {
    progress(i / length(samples))
    refit_in_r(fit, samples[[i]])$point
  }))
}

# The tape of a truncated law may stop where few losses would be recorded, and R goes on from there.
taped_points <- function(fit, samples, sample_at) {
  found <- refit_by_tape(fit, fit$data$rows, working_of(fit), samples)
  for (i in which(found$summit %in% c("none", "rough") & has_short_tape(fit))) {
    found$point[i, ] <- refit_in_r(fit, sample_at(i))$point
  }
  found$point
}

custom_bootstrap <- function(fit, first, count, seed) {
  check_unchanged(fit)
  rows <- fit$data$rows
  taped <- is_tape(likelihood_tape(fit, rows)) && length(used_columns(law_record(fit), rows)) == 1L
  drawn <- if (taped && !has_own_simulator(fit)) {
    drawn_samples(custom_data_law(fit), fit$nobs, first, count, seed)
  }
  points <- if (is.null(drawn)) {
    in_parts(count, samples_in_batch(rows), task = "Refitting", function(done, size) {
      refit_samples(fit, custom_samples(fit, first + done, size, seed))
    })
  } else {
    taped_points(fit, drawn, function(i) custom_samples(fit, first + i - 1, 1L, seed)[[1L]])
  }
  custom_from_working(fit, points)
}

custom_history <- function(fit, replicate, seed) {
  rows <- custom_samples(fit, replicate, 1L, seed)[[1L]]
  point <- c(refit_samples(fit, list(rows)))
  if (!anyNA(point)) {
    model <- as_model(fit)
    model$parameters <- custom_from_working(fit, t(point))
    # The posterior's sampler adapts, so the first fit's covariance is close enough for it.
    found <- list(point = point, height = suppressWarnings(plain_height(fit, rows)(point)))
    found[c("factor", "spreads")] <- list(working_of(fit)$factor, working_of(fit)[["spreads"]])
    new_custom_fit(model, custom_data(rows), found)
  }
}

custom_statistics <- function(fit, count, seed) {
  check_unchanged(fit)
  most <- samples_in_batch(fit$data$rows)
  found <- collect_ranges(count, most, statistics_work(fit, seed), "Refitting")
  list(parameters = found[, -(1:2), drop = FALSE], statistics = found[, 1:2, drop = FALSE])
}

statistics_work <- function(fit, seed) {
  list(fit, seed)
  function(first, count) {
    samples <- custom_samples(fit, first, count, seed)
    parameters <- custom_from_working(fit, refit_samples(fit, samples))
    statistics <- vapply(seq_len(count), function(i) {
      fit$parameters <- parameters[i, , drop = FALSE]
      tails <- custom_log_survival(fit, custom_data(samples[[i]])$values)
      if (anyNA(tails)) c(NaN, NaN) else fit_statistics_cpp(tails)
    }, c(0, 0))
    cbind(t(statistics), parameters)
  }
}
