# R's own defaults would return NULL or a list's insides, or stop without a class.

abort_no_method <- function(object, generic) {
  fitted <- inherits(object, "estrisk_fit")
  abort_input(c(
    "{.fn {generic}} does not apply to this {if (fitted) 'fit' else 'model'}.",
    i = "{.code ?estrisk} lists the figures of each model."
  ), "undefined", call = NULL)
}

#' @export
fitted.estrisk_model <- function(object, ...) abort_no_method(object, "fitted")

#' @export
residuals.estrisk_model <- function(object, ...) abort_no_method(object, "residuals")

#' @export
predict.estrisk_model <- function(object, ...) abort_no_method(object, "predict")

#' @export
simulate.estrisk_model <- function(object, ...) abort_no_method(object, "simulate")

#' @export
confint.estrisk_model <- function(object, ...) abort_no_method(object, "confint")

#' @export
glance.estrisk_model <- function(x, ...) abort_no_method(x, "glance")

#' @export
tidy.estrisk_model <- function(x, ...) abort_no_method(x, "tidy")

#' @export
summary.estrisk_model <- function(object, ...) object

#' @export
vcov.estrisk_model <- function(object, ...) abort_no_method(object, "vcov")

#' @export
logLik.estrisk_model <- function(object, ...) abort_no_method(object, "logLik")

#' @export
nobs.estrisk_model <- function(object, ...) abort_no_method(object, "nobs")

#' @export
mean.estrisk_model <- function(x, ...) abort_no_method(x, "mean")

#' @export
as.data.frame.estrisk_model <- function(x, ...) abort_no_method(x, "as.data.frame")

#' @rawNamespace S3method(ggplot2::autoplot, estrisk_model)
autoplot.estrisk_model <- function(object, ...) abort_no_method(object, "plot")

#' @export
quantile.estrisk_model <- function(x, ...) abort_no_method(x, "quantile")

#' @export
anova.estrisk_model <- function(object, ...) abort_no_method(object, "anova")

#' @export
density.estrisk_model <- function(x, ...) abort_no_method(x, "density")

#' @export
median.estrisk_model <- function(x, na.rm = FALSE, ...) quantile(x, 0.5, ...)

#' @importFrom stats update
#' @export
update.estrisk_model <- function(object, ...) {
  abort_input(c(
    "{.fn update} does not apply, as models and fits do not keep their call.",
    i = "Call the function that made this one again."
  ), "undefined", call = NULL)
}
