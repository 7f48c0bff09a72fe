# R's own defaults would return NULL, or stop without a class.

abort_not_for_portfolio <- function(generic) {
  abort_input(c(
    "{.fn {generic}} does not apply to a portfolio.",
    i = "{.code estimation_risk(fit, optimal_portfolio)} gives the errors of its weights."
  ), "undefined", call = NULL)
}

#' @export
anova.estrisk_portfolio <- function(object, ...) abort_not_for_portfolio("anova")

#' @export
confint.estrisk_portfolio <- function(object, ...) abort_not_for_portfolio("confint")

#' @export
density.estrisk_portfolio <- function(x, ...) abort_not_for_portfolio("density")

#' @export
fitted.estrisk_portfolio <- function(object, ...) abort_not_for_portfolio("fitted")

#' @export
glance.estrisk_portfolio <- function(x, ...) abort_not_for_portfolio("glance")

#' @export
logLik.estrisk_portfolio <- function(object, ...) abort_not_for_portfolio("logLik")

#' @export
median.estrisk_portfolio <- function(x, na.rm = FALSE, ...) abort_not_for_portfolio("median")

#' @export
nobs.estrisk_portfolio <- function(object, ...) abort_not_for_portfolio("nobs")

#' @export
predict.estrisk_portfolio <- function(object, ...) abort_not_for_portfolio("predict")

#' @export
quantile.estrisk_portfolio <- function(x, ...) abort_not_for_portfolio("quantile")

#' @export
residuals.estrisk_portfolio <- function(object, ...) abort_not_for_portfolio("residuals")

#' @export
simulate.estrisk_portfolio <- function(object, ...) abort_not_for_portfolio("simulate")

#' @export
update.estrisk_portfolio <- function(object, ...) abort_not_for_portfolio("update")

#' @export
vcov.estrisk_portfolio <- function(object, ...) abort_not_for_portfolio("vcov")

#' @export
weights.estrisk_returns <- function(object, ...) {
  abort_input(
    "Returns have no weights: {.fn optimal_portfolio} chooses them.", "undefined",
    call = NULL
  )
}
