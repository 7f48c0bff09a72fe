# Likelihood-ratio tests.

#' Likelihood-ratio tests
#'
#' Tests each fit against the next smaller one. Twice the gain in log-likelihood is referred to a
#' chi-squared law whose degrees of freedom are the number of added parameters. The fits must be
#' to the same data, and it is for you to know that they are nested. If one added parameter is on
#' the edge of its range under the smaller fit, the p-value is halved. That holds for a
#' negative binomial's contagion, Makeham's term, and the edges that [fit_severity()] lists, such as
#' the exponential law within the Lomax. With more of them it is too large.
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
    check_capability(fits[[i]], "anova")
    if (!identical(observed_data(fits[[i]]), observed_data(object))) {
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
  fits <- fits[order(table$df)]
  nesting <- function(larger, smaller) family_of(larger)$nesting(larger, smaller)
  nested <- c("inside", unlist(Map(nesting, fits[-1L], fits[-length(fits)])))
  table <- table[order(table$df), ]
  statistic <- c(NA, 2 * diff(table$logLik))
  if (any(nested == "none")) abort_input("These laws are not nested. Compare them with {.fn AIC}.")
  if (any(statistic < -1e-6, na.rm = TRUE)) {
    abort_input("A fit with more parameters has a lower likelihood, so these are not nested.")
  }
  added <- c(NA, diff(table$df))
  halved <- nested == "edge" & added %in% 1L
  result <- data.frame(
    npar = table$df, logLik = table$logLik, AIC = table$AIC, Chisq = statistic, Df = added,
    "Pr(>Chisq)" = stats::pchisq(statistic, added, lower.tail = FALSE) / (1 + halved),
    row.names = rownames(table), check.names = FALSE
  )
  structure(result, heading = "Likelihood-ratio tests\n", class = table_class("anova"))
}

observed_data <- function(fit) family_of(fit)$observed(fit)
