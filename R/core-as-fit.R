#' Any estimate with its covariance, as a fit
#'
#' Lets [estimation_risk()] work on another package's fit, or on one of this package's models with a
#' covariance that you supply. `estimation_risk()` calls it by itself for another package's fit.
#'
#' The parameters are taken as normal, \eqn{N(\hat\theta, V)} with `coef()` as \eqn{\hat\theta} and
#' `vcov()` as \eqn{V}, and the methods are `"normal"`, the default, and `"delta"`. A draw outside a
#' model's range has no figure, and is counted.
#'
#' A covariance matrix is never repaired. One that is not symmetric, or not positive definite, is
#' refused. A parameter whose row is all 0 is held fixed.
#'
#' Only [estimation_risk()] and the usual generics use the covariance. A chain ladder's errors and
#' capital still come from its triangle, and warn that they do.
#'
#' @section Other packages:
#' A fit works if `coef()` gives a vector and `vcov()` its covariance, S4 classes included. For any
#' other, pass the estimates and their covariance. Your figure gets a model on which
#' `coef()` gives the drawn values. For `lm`, `glm`, `survreg` and `nls`, so does `predict()` with
#' `newdata`.
#' * `survreg`: the log of the scale joins the coefficients, as it does the covariance.
#' * `stats4::mle` and `arima`: fixed parameters stay fixed.
#' * `flexsurvreg`: the covariance is the inverse of its Hessian. Its own `vcov()` may have been
#'   moved to the nearest positive definite matrix, which can understate a reserve's error
#'   threefold.
#'
#' @param x Another package's fit, a model or fit of this one, or a named vector of estimates.
#' @param vcov The covariance of `coef(x)`, whose names are matched in any order. `NULL` is that
#'   of `x`, and leaves a fit of this package as it is.
#' @return A fit for [estimation_risk()] and [the usual generics][estrisk_fit]. It has no data.
#' @inherit capital_mortality references
#' @examples
#' line <- lm(dist ~ speed, cars)
#' at_30 <- function(model) predict(model, data.frame(speed = 30))
#' estimation_risk(line, at_30, method = "delta")
#'
#' severity <- as_fit(loss_model("lognormal", 10, 2), vcov = diag(c(0.2, 0.1)^2))
#' estimation_risk(severity, value_at_risk, 0.995, method = "delta")
#' @export
as_fit <- function(x, vcov = NULL) {
  call <- environment()
  if (missing(x)) abort_input("{.arg x} is missing, and has no default.")
  if (inherits(x, "estrisk_fit")) {
    if (is.null(vcov)) {
      return(x)
    }
    fit <- new_supplied_fit(as_model(x), vcov, NA_real_, NA_real_, call)
    fit$data_title <- paste0(x$data_title, ", with a covariance of your own")
    return(fit)
  }
  if (!inherits(x, "estrisk_model")) {
    found <- foreign_estimates(x, vcov, call)
    return(new_supplied_fit(found$model, found$vcov, found$log_lik, found$nobs, call))
  }
  if (is.null(vcov)) abort_input("A model has no data, so it needs a {.arg vcov}.")
  if (nrow(x$parameters) > 1L) abort_input("{.arg x} must have one parameter set.")
  new_supplied_fit(x, vcov, NA_real_, NA_real_, call)
}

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
