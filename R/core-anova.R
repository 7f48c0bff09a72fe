#' Likelihood-ratio tests
#'
#' Tests each fit against the next smaller one. Twice the gain in log-likelihood is referred to a
#' chi-squared law whose degrees of freedom are the number of added parameters. The fits must be
#' to the same data, and it is for you to know that they are nested. A Poisson frequency lies on
#' the edge of the negative binomial's range, so the p-value of that test is halved.
#'
#' @param object,... Fits, in any order.
#' @return An `anova` table with one row for each fit, the smallest first.
#' @examples
#' level <- port_pirie$level
#' anova(fit_gev(level), fit_gev(level, location = ~year, data = port_pirie))
#' @export
anova.estrisk_fit <- function(object, ...) {
  fits <- list(object, ...)
  labels <- vapply(as.list(substitute(list(object, ...)))[-1L], rlang::as_label, "")
  for (i in seq_along(fits)) {
    check_class(fits[[i]], "estrisk_fit", "a fit", labels[[i]])
    if (inherits(fits[[i]], "estrisk_supplied")) abort_no_method(fits[[i]], "anova")
    observed <- function(fit) list(fit$data$values, fit[["threshold"]])
    if (!identical(observed(fits[[i]]), observed(object))) {
      abort_input(
        "{.arg {labels[[i]]}} and {.arg {labels[[1]]}} were fitted to different data or thresholds."
      )
    }
  }
  table <- do.call(rbind, lapply(fits, glance))
  if (anyDuplicated(table$df) > 0L) {
    abort_input(c(
      "Fits with the same number of parameters are not nested.",
      i = "Compare them with {.fn AIC}."
    ))
  }
  rownames(table) <- make.unique(labels)
  halved <- vapply(fits, function(fit) isTRUE(fit[["nested_on_edge"]]), NA)[order(table$df)]
  table <- table[order(table$df), ]
  statistic <- c(NA, 2 * diff(table$logLik))
  if (any(statistic < -1e-6, na.rm = TRUE)) {
    abort_input("A fit with more parameters has a lower likelihood, so these are not nested.")
  }
  added <- c(NA, diff(table$df))
  result <- data.frame(
    npar = table$df, logLik = table$logLik, AIC = table$AIC, Chisq = statistic, Df = added,
    "Pr(>Chisq)" = stats::pchisq(statistic, added, lower.tail = FALSE) / (1 + halved),
    row.names = rownames(table), check.names = FALSE
  )
  structure(result, heading = "Likelihood-ratio tests\n", class = c("anova", "data.frame"))
}
