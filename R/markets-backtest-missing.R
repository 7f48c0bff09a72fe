# R's own defaults would return NULL, or stop without a class.

#' @rawNamespace
#' S3method(anova, estrisk_backtest, abort_not_for_backtest)
#' S3method(coef, estrisk_backtest, abort_not_for_backtest)
#' S3method(confint, estrisk_backtest, abort_not_for_backtest)
#' S3method(density, estrisk_backtest, abort_not_for_backtest)
#' S3method(fitted, estrisk_backtest, abort_not_for_backtest)
#' S3method(glance, estrisk_backtest, abort_not_for_backtest)
#' S3method(logLik, estrisk_backtest, abort_not_for_backtest)
#' S3method(mean, estrisk_backtest, abort_not_for_backtest)
#' S3method(median, estrisk_backtest, abort_not_for_backtest)
#' S3method(nobs, estrisk_backtest, abort_not_for_backtest)
#' S3method(predict, estrisk_backtest, abort_not_for_backtest)
#' S3method(quantile, estrisk_backtest, abort_not_for_backtest)
#' S3method(residuals, estrisk_backtest, abort_not_for_backtest)
#' S3method(simulate, estrisk_backtest, abort_not_for_backtest)
#' S3method(update, estrisk_backtest, abort_not_for_backtest)
#' S3method(vcov, estrisk_backtest, abort_not_for_backtest)
#' S3method(weights, estrisk_backtest, abort_not_for_backtest)
abort_not_for_backtest <- function(...) {
  abort_input(c(
    "A backtest has no single model, so this does not apply to it.",
    i = "{.code as.data.frame(x, what = \"days\")} gives each day's forecast."
  ), "undefined", call = NULL)
}
