# Simulated data of a fit in plain R, and what is derived from them.

# f(data) for the simulated data of each replicate, as a list.
custom_histories <- function(fit, first, count, seed, f, call = NULL) {
  draw <- custom_simulator(fit, call)
  progress <- new_progress("Simulating", environment())
  for_replicates(first, count, seed, function(i) {
    progress(i / count)
    f(draw())
  })
}

# A function that draws data like the fit's from R's generator.
custom_simulator <- function(fit, call) {
  rows <- fit$data$rows
  own <- law_record(fit)$simulate
  par <- as.list(custom_coefficients(fit)[1L, ])
  if (!is.null(own) && is.null(fit[["approach"]])) {
    return(function() check_like_data(try_part("simulate", own(par, rows), call), rows, call))
  }
  law <- custom_data_law(fit)
  function() {
    losses <- c(evaluate_law(law, "quantile", -stats::rexp(fit$nobs)))
    if (is.data.frame(rows)) rows[[1L]] <- losses else rows[] <- losses
    rows
  }
}

check_like_data <- function(drawn, rows, call) {
  like <- if (is.data.frame(rows)) {
    is.data.frame(drawn) && all(names(rows) %in% names(drawn))
  } else {
    (is.numeric(drawn) || is.logical(drawn)) && NCOL(drawn) == NCOL(rows)
  }
  if (!like || NROW(drawn) != NROW(rows)) {
    shape <- function(x) {
      if (is.null(dim(x))) {
        describe_value(x)
      } else {
        paste0("a <", class(x)[[1L]], "> of ", nrow(x), " by ", ncol(x))
      }
    }
    abort_family(c(
      "{.arg simulate} must give data of the same shape and columns as {.arg data}.",
      x = "It gave {shape(drawn)} for {shape(rows)}."
    ), call)
  }
  drawn
}

# A search tries impossible parameters, of which the family's functions may warn.
refit_custom <- function(fit, rows) {
  widest <- widest_steps(free_ranges(fit))
  suppressWarnings(reclimb(custom_height(fit, rows), fit$origin, working_of(fit)$factor, widest))
}

custom_bootstrap <- function(fit, first, count, seed) {
  check_unchanged(fit)
  points <- custom_histories(fit, first, count, seed, function(rows) refit_custom(fit, rows)$point)
  custom_from_working(fit, do.call(rbind, points))
}

custom_history <- function(fit, replicate, seed) {
  rows <- custom_histories(fit, replicate, 1L, seed, identity)[[1L]]
  found <- refit_custom(fit, rows)
  if (!anyNA(found$point)) {
    working <- working_of(fit)
    model <- as_model(fit)
    model$parameters <- custom_from_working(fit, t(found$point))
    # The posterior's sampler adapts, so the first fit's covariance is close enough for it.
    found[c("factor", "spreads")] <- list(working$factor, working[["spreads"]])
    new_custom_fit(model, custom_data(rows), found)
  }
}

custom_statistics <- function(fit, count, seed) {
  check_unchanged(fit)
  found <- collect_ranges(count, 2^16, statistics_work(fit, seed), "Refitting")
  list(parameters = found[, -(1:2), drop = FALSE], statistics = found[, 1:2, drop = FALSE])
}

statistics_work <- function(fit, seed) {
  list(fit, seed)
  function(first, count) {
    do.call(rbind, custom_histories(fit, first, count, seed, function(rows) {
      refit <- fit
      refit$parameters <- custom_from_working(fit, t(refit_custom(fit, rows)$point))
      tails <- custom_log_survival(refit, custom_data(rows)$values)
      c(if (anyNA(tails)) c(NaN, NaN) else fit_statistics_cpp(tails), refit$parameters)
    }))
  }
}

#' @export
simulate.estrisk_custom <- function(object, nsim = 1, seed = NULL, ...) {
  check_capability(object, "simulate")
  if (inherits(object, "estrisk_loss") && (!has_data(object) || ...length() > 0L)) {
    return(NextMethod())
  }
  check_no_dots(...)
  reason <- why_not(object, "bootstrap")
  if (!is.null(reason)) {
    abort_input(c(
      "This fit cannot simulate data like its own.", x = "{reason}",
      i = "Give {.arg size} for samples of losses from its law."
    ), "undefined")
  }
  check_count(nsim, 1L, max_result_size)
  rows <- object$data$rows
  check_result_size(NROW(rows) * NCOL(rows), nsim)
  seed <- resolve_seed(seed)
  drawn <- custom_histories(object, 0, nsim, seed, identity, environment())
  structure(if (is.null(dim(rows))) matrix(unlist(drawn), ncol = nsim) else drawn, seed = seed)
}
