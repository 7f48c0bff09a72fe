# The lower Cholesky factor of a covariance matrix, or NULL if it has none. Factoring the
# correlations makes that verdict independent of the parameters' units.
covariance_factor <- function(vcov) {
  if (!all(is.finite(vcov)) || any(diag(vcov) <= 0)) {
    return(NULL)
  }
  se <- sqrt(diag(vcov))
  tryCatch(se * t(chol(vcov / outer(se, se))), error = function(error) NULL)
}

# sqrt(g' V g), or NA if the fit has no covariance matrix. The differences run along the columns
# of V's factor, so each step is the same small part of a standard error, whatever the units and
# correlations. The four-point rule leaves an error of the order of step^4.
first_order_se <- function(fit, prepared) {
  working <- fit$estimates[[fit$working]]
  factor <- covariance_factor(working$vcov)
  if (is.null(factor)) {
    return(NA_real_ * prepared$estimate)
  }
  step <- 1 / 512
  shifts <- step * cbind(factor, -factor, 2 * factor, -2 * factor)
  values <- prepared$at(to_parameters(fit, t(working$coef + shifts), fit$working))
  part <- function(i) values[(i - 1L) * ncol(factor) + seq_len(ncol(factor)), , drop = FALSE]
  slopes <- (8 * (part(1L) - part(2L)) - (part(3L) - part(4L))) / (12 * step)
  stats::setNames(sqrt(colSums(slopes^2)), names(prepared$estimate))
}

delta_result <- function(estimate, se, conf, call) {
  if (anyNA(se)) {
    abort_input(c(
      "{.val {names(estimate)[is.na(se)]}} {?has/have} no first-order standard error.",
      i = "The fit has no covariance matrix, or the figure is not finite around the estimate.",
      i = "Try {.code method = \"bootstrap\"}."
    ), "undefined", call)
  }
  half_width <- stats::qnorm((1 + conf) / 2) * se
  list(summary = risk_summary(estimate, se, estimate - half_width, estimate + half_width))
}
