# What a calibrated credit model answers beyond the methods of all fits.

calibrated_coefficients <- function(model) model$parameters[, model$free, drop = FALSE]

describe_calibrated <- function(model) {
  held <- model$parameters[1L, setdiff(simulated_columns, model$free)]
  c(paste("Held:", toString(paste(names(held), "=", signif(held, 4L)))), describe_credit(model))
}

describe_credit_data <- function(fit) {
  gap <- format_number(1e4 * sqrt(mean(residuals(fit)^2)), 3L)
  cli::pluralize("{fit$nobs} CDS quote{?s}, with a root mean square error of {gap} basis points")
}

calibrated_from_working <- function(fit, values, parametrisation) {
  firms <- calibrated_parameters(fit, values)
  firms[!is.finite(rowSums(firms)), ] <- NaN
  firms
}

# The bootstrap needs the same noise and identification as the covariance does.
credit_remedy <- function(fit) {
  if (!anyNA(vcov(fit))) {
    return(default_remedy(fit))
  }
  paste(
    cli::format_inline("A fit whose status is {.val {fit$status}} has no estimation risk."),
    identification_remedy
  )
}

#' @export
predict.estrisk_credit_fit <- function(object, maturity = object$data$maturity, ...) {
  check_no_dots(...)
  cds_premium(object, maturity, object$data$accrual, object$data$frequency)
}

#' @export
fitted.estrisk_credit_fit <- function(object, ...) {
  check_no_dots(...)
  predict(object)
}

#' @export
residuals.estrisk_credit_fit <- function(object, ...) object$data$values - fitted(object, ...)

# The noise is a parameter of the likelihood, though not of the model.
#' @export
logLik.estrisk_credit_fit <- function(object, ...) {
  structure(NextMethod(), df = length(object$free) + 1L)
}

# A curve has few quotes, so a normal quantile would cover too seldom. Intervals for the working
# parameters keep a volatility positive and the assets above a barrier that is held.
#' @export
confint.estrisk_credit_fit <- function(object, parm, level = 0.95, method = NULL, ...) {
  ends <- NextMethod()
  spare <- object$nobs - length(object$free)
  if ((method %||% "delta") == "delta" && spare > 0L) {
    working <- object$estimates$working
    scores <- stats::qt(interval_probabilities(level), spare)
    for (i in seq_len(nrow(ends))) {
      term <- rownames(ends)[[i]]
      estimate <- coef(object)[[term]]
      ends[i, ] <- if (term == "assets" && "barrier" %in% object$free) {
        # These assets depend on two working parameters.
        estimate * exp(scores * standard_errors(object)[[term]] / estimate)
      } else {
        shifts <- outer(scores * sqrt(working$vcov[[term, term]]), object$free == term)
        range(calibrated_parameters(object, t(working$coef + t(shifts)))[, term])
      }
    }
  }
  ends
}

credit_lacks <- function(model, name) {
  if (name %in% c("bootstrap", "profile", "posterior") && anyNA(vcov(model))) credit_remedy(model)
}

# The noise is profiled out. Integrating over its logarithm gives the same function.
credit_likelihood <- function(fit) {
  curve <- weighted_curve(as_model(fit), fit$data)
  targets <- sqrt(fit$data$weights) * fit$data$values
  function(values) {
    squares <- colSums((t(curve(values)) - targets)^2)
    ifelse(is.na(squares), -Inf, -fit$nobs / 2 * log(squares))
  }
}

credit_arguments <- function(fit) {
  quotes <- fit$data
  firm <- as.list(fit$parameters[1L, c("rate", "face", names(calibration_starts))])
  firm[fit$free] <- list(NULL)
  given <- c(list(premium = quotes$values), quotes[c("maturity", "accrual", "frequency")], firm)
  if (any(quotes$weights != 1)) given$weights <- quotes$weights
  list(fitter = "fit_credit", given = given, nullable = names(calibration_starts))
}
