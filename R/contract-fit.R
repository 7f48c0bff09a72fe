# A fit: a model that also knows its data.

# Turns a model of one parameter set into a fit.
#
# `estimates` holds one list(coef, vcov) for each parametrisation, the public one first. `working`
# names the one in which the estimator is nearest to normal, and that one may also have
# `lower` and `upper` bounds and a `step` for derivatives, in standard errors. If it is called
# "working", it is internal and the only one that to_parameters() takes.
# `methods` ranks some methods of estimation_risk(), the default first, and the family's record adds
# the others that it allows. `class` is for methods that come before those of all fits.
new_fit <- function(model, estimates, working, methods, data, log_lik, nobs, class = NULL) {
  stopifnot(methods %in% risk_methods, working %in% names(estimates) || length(estimates) == 0L)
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
  fit$data_title <- family_of(fit)$describe_data(fit)
  fit$methods <- offered_methods(fit)
  fit
}

# The model inside a fit. A model that is no fit passes as it is.
as_model <- function(fit) {
  if (!inherits(fit, "estrisk_fit")) {
    return(fit)
  }
  own <- c("estimates", "working", "methods", "data", "data_title", "log_lik", "nobs", "status")
  fit[own] <- NULL
  class(fit) <- class(fit)[-seq_len(match("estrisk_fit", class(fit)))]
  fit
}

# The axes of a search: the factor of the covariance, or else a guess at each parameter's spread.
search_factor <- function(working, nobs) {
  working$factor %||% diag(working[["spreads"]] %||% (1 / sqrt(nobs)), length(working$coef))
}

# Moves working parameters that are beyond their bounds on to them.
within_bounds <- function(fit, values) {
  working <- working_of(fit)
  for (j in seq_along(working$lower)) {
    if (working$lower[[j]] > -Inf) values[, j] <- pmax.int(values[, j], working$lower[[j]])
  }
  for (j in seq_along(working$upper)) {
    if (working$upper[[j]] < Inf) values[, j] <- pmin.int(values[, j], working$upper[[j]])
  }
  values
}

estimate_in <- function(fit, parametrisation, call = caller_env()) {
  choices <- setdiff(names(fit$estimates), "working")
  fit$estimates[[check_choice(parametrisation %||% choices, choices, "parametrisation", call)]]
}

# The fit's model with these parameter sets, less those for which no model exists.
under_draws <- function(fit, parameters, complete = FALSE) {
  model <- as_model(fit)
  model$parameters <- parameters[!complete | stats::complete.cases(parameters), , drop = FALSE]
  model$is_draw <- TRUE
  model
}
