# Fits of lm(), glm() and MASS::glm.nb(): how they are read, and their residual scale.

import_lm <- function(x, call) {
  found <- read_generics(x, call)
  # Subclasses, such as rlm and gam, are other estimators.
  if (!class(x)[[1L]] %in% c("lm", "aov", "glm", "negbin")) {
    return(found)
  }
  scale <- residual_scale(x)
  found$sigma <- scale$sigma
  found$finish_any <- function(fit) extend_fit(fit, "estrisk_scaled", extra = scale$variance)
  found$finish <- function(fit) extend_fit(fit, "estrisk_regression")
  found
}

# The name of the response's law.
response_law <- function(x) {
  if (inherits(x, "negbin")) "negbin" else x[["family"]]$family %||% "gaussian"
}

has_unit_scale <- function(x) response_law(x) %in% c("poisson", "binomial", "negbin")

# The root of the dispersion, and the variance of its log if it is estimated.
residual_scale <- function(x) {
  if (has_unit_scale(x)) {
    return(list(sigma = 1))
  }
  weights <- x[["weights"]] %||% rep(1, length(x$residuals))
  squares <- (weights * x$residuals^2)[weights > 0]
  dispersion <- sum(squares) / x$df.residual
  if (!isTRUE(dispersion > 0 && dispersion < Inf)) {
    return(list())
  }
  spread <- switch(response_law(x),
    gaussian = 2, Gamma = 2 + 2 * dispersion, stats::var(squares / dispersion)
  )
  list(sigma = sqrt(dispersion), variance = c(log_sigma = spread / (4 * x$df.residual))[spread > 0])
}

#' @importFrom stats sigma
#' @export
sigma.estrisk_foreign <- function(object, ...) {
  check_no_dots(...)
  parameters <- object$parameters
  if (!has_sigma(object)) {
    abort_input(c(
      "This model has no residual scale.",
      i = "Call {.fn as_fit} on a fit of {.fn lm} or {.fn glm}. Any {.arg draws} need a column
      {.field sigma}."
    ), "undefined")
  }
  unname(parameters[, ncol(parameters)])
}

has_sigma <- function(model) {
  inherits(model, "estrisk_foreign") &&
    identical(colnames(model$parameters)[-foreign_columns(model)], "sigma")
}

# A scale that stayed at its estimate would understate a figure's error in silence.
without_sigma <- function(model) {
  if (has_sigma(model)) model$parameters <- foreign_coefficients(model)
  model
}

scaled_record <- function() list(to_parameters = scaled_from_working, draw_normal = scaled_normal)

scaled_from_working <- function(fit, values, parametrisation) {
  parameters <- from_leading_columns(fit, values)
  if (ncol(values) > length(fit$data$free)) {
    parameters[, ncol(parameters)] <- sigma(fit) * exp(values[, ncol(values)])
  }
  parameters
}

# The scale has a stream of its own, so that the coefficients' draws are those of coef() and vcov().
scaled_normal <- function(fit, first, count, seed, parametrisation, factor) {
  centre <- working_of(fit)$coef
  draw <- function(own, seed) {
    engine <- engine_settings("Drawing")
    multinormal_cpp(centre[own], factor[own, own, drop = FALSE], first, count, seed, engine)
  }
  values <- draw(seq_along(fit$data$free), seed)
  if (length(centre) > ncol(values)) {
    values <- cbind(values, draw(length(centre), derive_seeds(seed, 1L)))
  }
  to_parameters(fit, values)
}
