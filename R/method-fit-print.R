# The print and the summary of a fit.

fit_heading <- function(fit) {
  c(paste(fit$title, "fitted to", fit$data_title), describe_model(fit))
}

print_status <- function(status) {
  if (status != "regular") print_wrapped(paste("Status:", status))
}

#' @rdname estrisk_fit
#' @export
print.estrisk_fit <- function(x, digits = 4L, ...) {
  print_wrapped(c(fit_heading(x), ""))
  print_columns(list(
    " " = names(coef(x)),
    estimate = format_number(coef(x), digits),
    se = format_number(sqrt(diag(vcov(x))), digits)
  ))
  if (!is.na(x$log_lik)) print_wrapped(c("", sprintf("Log-likelihood %.2f", x$log_lik)))
  print_status(x$status)
  invisible(x)
}

#' @rdname estrisk_fit
#' @export
summary.estrisk_fit <- function(object, conf = 0.95, ...) {
  free <- setdiff(names(coef(object)), names(object[["fixed"]]))
  vcov <- vcov(object)[free, free, drop = FALSE]
  se <- sqrt(diag(vcov))
  structure(
    list(
      format = format_version, heading = fit_heading(object), conf = conf,
      coefficients = tidy(object, conf, ...), statistics = glance(object),
      correlation = vcov / outer(se, se)
    ),
    class = "estrisk_fit_summary"
  )
}

print_summary_head <- function(x, digits) {
  print_wrapped(c(x$heading, ""))
  numbers <- lapply(x$coefficients[-1L], format_number, digits)
  names(numbers) <- c("estimate", "se", format_percent(interval_probabilities(x$conf), 6L))
  print_columns(c(list(" " = x$coefficients$term), numbers))
}

#' @export
print.estrisk_fit_summary <- function(x, digits = 4L, ...) {
  print_summary_head(x, digits)
  print_wrapped(c("", "Correlation of the estimates"))
  print_matrix(formatC(x$correlation, digits = 3L, format = "f", decimal.mark = "."))
  statistics <- x$statistics
  if (!is.na(statistics$logLik)) {
    print_wrapped(c("", sprintf(
      "Log-likelihood %.2f, AIC %.2f, BIC %.2f", statistics$logLik, statistics$AIC, statistics$BIC
    )))
  }
  print_status(statistics$status)
  invisible(x)
}
