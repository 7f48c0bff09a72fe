# The residuals of a bounded fit, and what they say about the model.

#' @export
residuals.estrisk_bounded_fit <- function(object, ...) {
  check_no_dots(...)
  probits <- object$data$probits
  probit_shock(probits[-length(probits)], probits[-1L], object$data$age)
}

bounded_log_survival <- function(fit) {
  stats::pnorm(residuals(fit), lower.tail = FALSE, log.p = TRUE)
}

# `expected` and `se` are those of a large sample of independent standard normal shocks.
shock_diagnostics <- function(shocks) {
  count <- length(shocks)
  moment <- function(order) mean((shocks - mean(shocks))^order)
  lag_correlation <- function(x) {
    x <- x - mean(x)
    sum(x[-1L] * x[-count]) / sum(x^2)
  }
  data.frame(
    statistic = c(
      "mean", "skewness", "kurtosis", "lag-1 correlation", "lag-1 correlation of squares"
    ),
    value = c(
      mean(shocks), moment(3L) / moment(2L)^1.5, moment(4L) / moment(2L)^2,
      lag_correlation(shocks), lag_correlation(shocks^2)
    ),
    expected = c(0, 0, 3, 0, 0), se = sqrt(c(1, 6, 24, 1, 1) / count)
  )
}

sandwich_error <- function(fit) sqrt(vcov(fit, type = "sandwich")[[1L]])

#' @export
print.estrisk_bounded_fit <- function(x, digits = 4L, ...) {
  NextMethod()
  table <- shock_diagnostics(residuals(x))
  kurtosis <- table$value[table$statistic == "kurtosis"]
  print_wrapped(sprintf(
    "Sandwich se %s. Residual kurtosis %s, against 3 under the model.",
    format_number(sandwich_error(x), digits), format_number(kurtosis, 3L)
  ))
  invisible(x)
}

#' @export
summary.estrisk_bounded_fit <- function(object, ...) {
  result <- NextMethod()
  result$sandwich_se <- sandwich_error(object)
  result$diagnostics <- shock_diagnostics(residuals(object))
  class(result) <- c("estrisk_bounded_summary", class(result))
  result
}

#' @export
print.estrisk_bounded_summary <- function(x, digits = 4L, ...) {
  print_summary_head(x, digits)
  print_wrapped(c("", paste("Sandwich se", format_number(x$sandwich_se, digits)), ""))
  table <- x$diagnostics
  print_columns(list(
    Residuals = table$statistic, value = format_number(table$value, digits),
    expected = format_plain(table$expected), se = format_number(table$se, digits)
  ))
  criteria <- unlist(x$statistics[c("logLik", "AIC", "BIC")])
  print_wrapped(c("", toString(sprintf("%s %.2f", c("Log-likelihood", "AIC", "BIC"), criteria))))
  invisible(x)
}
