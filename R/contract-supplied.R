# Estimates with their covariance, but without their data.

new_supplied_fit <- function(model, vcov, log_lik, nobs, call) {
  estimate <- coef(model)
  vcov <- check_covariance(vcov, names(estimate), call)
  free <- diag(vcov) > 0
  check_each(estimate, is.finite(estimate) | !free, "finite", arg = "coef(x)", call = call)
  new_fit(
    model,
    list(
      natural = list(coef = estimate, vcov = vcov),
      working = list(coef = estimate[free], vcov = vcov[free, free, drop = FALSE])
    ),
    working = "working", methods = c("normal", "delta"), data = list(free = which(free)),
    log_lik = log_lik, nobs = nobs, class = "estrisk_supplied"
  )
}

check_covariance <- function(vcov, labels, call) {
  if (inherits(vcov, c("Matrix", "data.frame")) || is.numeric(vcov) && length(vcov) == 1L) {
    vcov <- as.matrix(vcov)
  }
  check_class(vcov, "matrix", "a matrix", call = call)
  check_numbers(vcov, call = call)
  vcov <- match_square(vcov, labels, "vcov", "parameter", call)
  negative <- labels[diag(vcov) < 0]
  if (length(negative) > 0L) {
    abort_input("{.arg vcov} gives {.val {negative}} a negative variance.", call = call)
  }
  free <- rowSums(vcov != 0) + colSums(vcov != 0) > 0
  if (!any(free)) abort_input("{.arg vcov} is all 0, which leaves nothing to vary.", call = call)
  se <- sqrt(pmax(diag(vcov)[free], 1e-300))
  correlation <- vcov[free, free, drop = FALSE] / se / rep(se, each = length(se))
  uneven <- which(abs(correlation - t(correlation)) > 1e-8, arr.ind = TRUE)
  if (length(uneven) > 0L) {
    abort_input("{.arg vcov} is not symmetric in {.val {labels[free][uneven[1, ]]}}.", call = call)
  }
  smallest <- min(eigen(correlation, symmetric = TRUE, only.values = TRUE)$values)
  if (smallest <= 0 || is.null(covariance_factor(vcov[free, free, drop = FALSE]))) {
    abort_input(c(
      "{.arg vcov} is not positive definite: its correlations have the eigenvalue
      {signif(smallest, 4)}.",
      i = "It is not repaired, since a figure can depend most on that direction."
    ), call = call)
  }
  vcov
}

supplied_record <- function() {
  list(to_parameters = supplied_from_working, describe_data = describe_supplied_data)
}

supplied_from_working <- function(fit, values, parametrisation) {
  all <- t(coef(fit))[rep(1L, nrow(values)), , drop = FALSE]
  all[, fit$data$free] <- values
  with_coefficients(as_model(fit), all)
}

# Further arguments, such as new data, are for the model: the stored value cannot answer them.
#' @export
logLik.estrisk_supplied <- function(object, ...) {
  if (...length() > 0L) logLik(as_model(object), ...) else NextMethod()
}

describe_supplied_data <- function(fit) {
  if (is.na(fit$nobs)) "data that are not given" else paste(format_count(fit$nobs), "observations")
}

# Without data, these are the model's.

#' @rawNamespace S3method(ggplot2::autoplot, estrisk_supplied)
autoplot.estrisk_supplied <- function(object, ...) autoplot(as_model(object), ...)

#' @export
simulate.estrisk_supplied <- function(object, ...) simulate(as_model(object), ...)
