# Turns a model of one parameter set into a fit.
#
# `estimates` holds one list(coef, vcov) for each parametrisation, the public one first. `working`
# names the one in which the estimator is nearest to normal, and that one may also have
# `lower` and `upper` bounds and a `step` for derivatives, in standard errors. If it is called
# "working", it is internal and the only one that to_parameters() takes.
# `methods` are those that estimation_risk() may use, the best first. `class` is for
# methods that come before those of all fits.
new_fit <- function(model, estimates, working, methods, data, log_lik, nobs, class = NULL) {
  boundaries <- count_boundaries(model)
  estimates <- lapply(estimates, function(estimate) {
    dimnames(estimate$vcov) <- rep(list(names(estimate$coef)), 2L)
    estimate$factor <- covariance_factor(estimate$vcov)
    estimate
  })
  fields <- list(
    estimates = estimates, working = working, methods = methods, data = data,
    log_lik = log_lik, nobs = nobs, status = c(names(which(boundaries > 0)), "regular")[[1L]]
  )
  fit <- structure(c(unclass(model), fields), class = c(class, "estrisk_fit", class(model)))
  fit$data_title <- describe_data(fit)
  fit
}

# The model inside a fit.
as_model <- function(fit) {
  own <- c("estimates", "working", "methods", "data", "data_title", "log_lik", "nobs", "status")
  fit[own] <- NULL
  class(fit) <- class(fit)[-seq_len(match("estrisk_fit", class(fit)))]
  fit
}

# The methods by which a fit joins estimation_risk(). Those that return parameters give a matrix
# like the model's own, with NaN in a row where no model exists. The samplers return replicates
# first, ..., first + count - 1, each of which depends on its number and the seed alone.

# `values` has one row for each parameter set, in the named parametrisation.
to_parameters <- function(fit, values, parametrisation) UseMethod("to_parameters")

# Moves working parameters that are beyond their bounds on to them.
within_bounds <- function(fit, values) {
  working <- fit$estimates[[fit$working]]
  for (j in seq_along(working$lower)) {
    if (working$lower[[j]] > -Inf) values[, j] <- pmax.int(values[, j], working$lower[[j]])
  }
  for (j in seq_along(working$upper)) {
    if (working$upper[[j]] < Inf) values[, j] <- pmin.int(values[, j], working$upper[[j]])
  }
  values
}

# For "profile": a function from a matrix of working parameters to their log-likelihoods, up to a
# constant, with -Inf where the data are impossible.
log_likelihood <- function(fit) UseMethod("log_likelihood")

# `factor` is the lower Cholesky factor of the covariance in that parametrisation.
draw_normal <- function(fit, first, count, seed, parametrisation, factor) UseMethod("draw_normal")

#' @export
draw_normal.estrisk_model <- function(fit, first, count, seed, parametrisation, factor) {
  centre <- fit$estimates[[parametrisation]]$coef
  values <- multinormal_cpp(centre, factor, first, count, seed, engine_settings("Drawing"))
  to_parameters(fit, values, parametrisation)
}

draw_bootstrap <- function(fit, first, count, seed) UseMethod("draw_bootstrap")

draw_posterior <- function(fit, first, count, seed) UseMethod("draw_posterior")

# A line on the data, for print().
describe_data <- function(fit) UseMethod("describe_data")

#' @export
describe_data.estrisk_model <- function(fit) paste(format_count(fit$nobs), "observations")

# A fit whose covariance is too large to form has its own.
standard_errors <- function(fit) UseMethod("standard_errors")

#' @export
standard_errors.estrisk_model <- function(fit) sqrt(diag(vcov(fit)))

estimate_in <- function(fit, parametrisation, call = caller_env()) {
  choices <- setdiff(names(fit$estimates), "working")
  fit$estimates[[check_choice(parametrisation %||% choices, choices, "parametrisation", call)]]
}
