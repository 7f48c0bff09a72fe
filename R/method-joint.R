# The record of a fit that is made of fits: each method runs on its parts, which are independent.

joint_record <- function() {
  list(
    coef_matrix = joint_coefficients, with_coefficients = joint_with_coefficients,
    count_boundaries = joint_boundaries, lacks = joint_lacks, describe_data = describe_joint_data,
    to_parameters = joint_from_working, log_likelihood = joint_likelihood, peak = joint_peak,
    has_bounded_region = joint_has_bounded_region, draw_bootstrap = joint_bootstrap,
    history = joint_history, draw_posterior = joint_posterior,
    describe_prior = describe_joint_prior,
    observed = function(fit) lapply(fitted_parts(fit), observed_data)
  )
}

# A method or a test of the whole needs that of each estimated part.
joint_lacks <- function(model, name) {
  if (name %in% c("bootstrap", "profile", "posterior", "anova")) {
    reasons <- unlist(lapply(fitted_parts(model), why_not, name))
    if (length(reasons) > 0L) {
      paste0("Its part `", names(reasons)[[1L]], "` lacks it. ", reasons[[1L]])
    }
  }
}

working_ranges <- function(fit) {
  ranges_of(vapply(fit$data$fits, function(part) length(working_of(part)$coef), 1L))
}

joint_from_working <- function(fit, values, parametrisation) {
  ranges <- working_ranges(fit)
  join_parameters(fit, nrow(values), function(part, name) {
    to_parameters(part, values[, ranges[[name]], drop = FALSE])
  })
}

joint_likelihood <- function(fit) {
  parts <- lapply(fit$data$fits, log_likelihood)
  ranges <- working_ranges(fit)
  function(values) {
    Reduce(`+`, Map(function(part, own) part(values[, own, drop = FALSE]), parts, ranges))
  }
}

joint_peak <- function(fit) {
  working <- working_of(fit)
  working$coef[] <- unlist(lapply(fit$data$fits, function(part) family_of(part)$peak(part)$coef))
  working
}

joint_has_bounded_region <- function(fit, deviance) {
  all(vapply(fit$data$fits, function(part) family_of(part)$has_bounded_region(part, deviance), NA))
}

describe_joint_prior <- function(fit) {
  priors <- unlist(lapply(fit$data$fits, prior_title))
  if (length(priors) > 0L) paste0(priors, " (", names(priors), ")", collapse = "; ")
}

part_seeds <- function(fit, seed) {
  stats::setNames(derive_seeds(seed, length(fit$estimated)), fit$estimated)
}

draw_parts <- function(fit, draw, first, count, seed, ...) {
  seeds <- part_seeds(fit, seed)
  Map(function(part, own) draw(part, first, count, own, ...), fit$data$fits, seeds)
}

joint_bootstrap <- function(fit, first, count, seed) {
  drawn <- draw_parts(fit, draw_bootstrap, first, count, seed)
  join_parameters(fit, count, function(part, name) drawn[[name]])
}

has_histories <- function(fit) {
  !any(vapply(fitted_parts(fit), function(part) is.null(family_of(part)$history), NA))
}

joint_history <- function(fit, replicate, seed) {
  fits <- Map(fit$data$fits, part_seeds(fit, seed), f = function(part, own) {
    family_of(part)$history(part, replicate, own)
  })
  if (!any(vapply(fits, is.null, NA))) {
    model <- as_model(fit)
    model$parameters <- join_parameters(fit, 1L, function(part, name) fits[[name]]$parameters)
    new_joint_fit(model, fits)
  }
}

# The whole has one row of the samplers' records for each part that needed a sampler.
joint_posterior <- function(fit, first, count, seed, ...) {
  drawn <- draw_parts(fit, draw_posterior, first, count, seed, ...)
  structure(
    join_parameters(fit, count, function(part, name) drawn[[name]]),
    posterior = do.call(rbind, lapply(drawn, attr, "posterior"))
  )
}
