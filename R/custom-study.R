# How a family in plain R takes part in simulation_study().

#' @export
as_estimator.estrisk_family <- function(fit, call) {
  new_custom(fit, matrix(NaN, 1L, length(fit$parameters)))
}

custom_study <- function(model) {
  rows <- model[["data"]]$rows
  fit_to <- function(threshold) function(data) refit_custom(model, data, threshold)
  design <- if (has_data(model) && has_own_simulator(model)) {
    list(size = model$nobs, draw_many = function(n, first, count, seed) {
      custom_samples(model, first, count, seed, rows = rotated_rows(rows, n))
    })
  } else if (!is.null(model[["plain"]]) && (!has_data(model) || is_sample_of_law(model))) {
    law_design(model, custom_data_law(model), NULL)
  }
  design$refit <- fit_to(model[["threshold"]] %||% 0)
  if (identical(model[["approach"]], "naive")) design$own_refit <- fit_to(0)
  design
}

refit_custom <- function(model, data, threshold) {
  family <- model[["record"]] %||% model$family
  if (!is.null(model[["approach"]])) {
    x <- check_losses(recorded_losses(data, threshold), "x", NULL)
    fields <- c(recording(threshold, model$approach), recorded = length(x))
    return(fit_custom(family, x, model[["fixed"]], NULL, fields, is_run = TRUE))
  }
  rows <- check_rows(like_rows(data, model), NULL)
  fit_custom(family, rows, model[["fixed"]], NULL, is_run = TRUE)
}

# A vector of losses gets the name that the model's log-density has for it.
like_rows <- function(data, model) {
  column <- only_column(model[["data"]]$rows)
  if (is.null(column) || !is.null(dim(data))) data else list2DF(stats::setNames(list(data), column))
}

# What the C++ takes of a study's samples, or NULL.
study_samples <- function(pilot, samples) {
  rows <- pilot$data$rows
  threshold <- pilot[["threshold"]] %||% 0
  if (!is.matrix(samples)) {
    alike <- threshold == 0 && all(vapply(samples, NROW, 1L) == NROW(rows))
    return(if (alike) stacked_samples(pilot, rows, lapply(samples, like_rows, pilot)))
  }
  if (threshold > 0) samples <- recorded_columns(samples, threshold)
  used <- used_columns(law_record(pilot), rows)
  if (length(used) == 1L) {
    given_samples(list(shifted_rows(samples, pilot$shift)), ncol(samples), ragged = threshold > 0)
  }
}

# Newton's method starts from the fit to several samples pooled, which lies among the runs' peaks.
pooled_peak <- function(pilot, source) {
  count <- ceiling(min(16, 1e5 / source$n))
  samples <- study_samples(pilot, source$draw(0, count))
  if (is.null(samples)) {
    return(NULL)
  }
  columns <- lapply(samples$columns, function(x) if (samples$ragged) x[!is.na(x)] else x)
  pooled <- refit_by_tape(
    pilot, pilot$data$rows, working_of(pilot), given_samples(columns, 1L), TRUE
  )
  if (pooled$summit != "smooth" || anyNA(pooled$factor)) {
    return(working_of(pilot))
  }
  list(coef = c(pooled$point), factor = sqrt(count) * matrix(pooled$factor, ncol(pooled$point)))
}

# A run that has no smooth peak is left open, for the whole search of fit_model().
custom_together <- function(pilot, source) {
  smooth <- isFALSE(pilot[["rough"]]) && is_tape(likelihood_tape(pilot, pilot$data$rows))
  peak <- if (smooth) pooled_peak(pilot, source)
  if (is.null(peak)) {
    return(NULL)
  }
  function(first, count, with_errors) {
    samples <- study_samples(pilot, source$draw(first, count))
    if (is.null(samples)) {
      point <- matrix(NaN, count, length(peak$coef))
      found <- list(
        summit = rep("none", count), point = point, factor = point[, rep(1L, ncol(point)^2)]
      )
    } else {
      found <- refit_by_tape(pilot, pilot$data$rows, peak, samples, curvature = with_errors)
    }
    if (with_errors) found$factor[found$summit != "smooth", ] <- NaN
    to_parameters <- function(points) custom_from_working(pilot, points)
    c(found, list(
      parameters = to_parameters(found$point), to_parameters = to_parameters,
      open = found$summit %in% c("none", "rough"),
      fit_at = function(i, data) fit_at_peak(pilot, data, found, i)
    ))
  }
}

# NULL if run i has no covariance.
fit_at_peak <- function(pilot, data, found, i) {
  factor <- matrix(found$factor[i, ], ncol(found$point))
  if (!anyNA(factor)) {
    model <- as_model(pilot)
    model$parameters <- custom_from_working(pilot, found$point[i, , drop = FALSE])
    rows <- like_rows(recorded_losses(data, pilot[["threshold"]] %||% 0), pilot)
    peak <- list(point = found$point[i, ], height = found$height[[i]], factor = factor)
    new_custom_fit(model, custom_data(rows), peak)
  }
}
