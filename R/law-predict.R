# What a model of a loss expects of each observation.

#' Predictions, fitted values and residuals of a loss
#'
#' `predict()` gives the mean loss, or with a `level` its quantile, for each row of covariates.
#' `fitted()` gives the mean of the law of each observation that was fitted. That is the law of a
#' recorded loss, of a loss above the threshold, or of a maximum. `residuals()` gives minus the log
#' of each observation's fitted probability of being exceeded. If the model is right, they are
#' standard exponential.
#'
#' @param object A model or a fit of a loss; see [loss_figures].
#' @param newdata For a fit with covariates, a data frame that holds them. `NULL` is the
#'   observations that were fitted.
#' @param level `NULL` for the mean, or probabilities for quantiles. The mean of a
#'   peaks-over-threshold model is that of a loss above its threshold.
#' @param ... Must be empty.
#' @return A numeric vector, with one value for each row or observation. A model without covariates
#'   and without `newdata` has one prediction. Several levels give all rows at the first, then all
#'   at the second, and so on. Several parameter sets give one row for each.
#' @seealso [augment()][update.estrisk_fit] sets them beside the data.
#' @examples
#' trend <- fit_gev(port_pirie$level, location = ~year, data = port_pirie)
#' predict(trend, data.frame(year = c(1925, 1985)), level = 0.99)
#' head(fitted(trend))
#' @export
predict.estrisk_loss <- function(object, newdata = NULL, level = NULL, ...) {
  check_no_dots(...)
  call <- environment()
  if (!is.null(level)) check_level(level)
  if (!is.null(newdata)) check_class(newdata, "data.frame", "a data frame")
  varies <- has_covariates(object)
  if (varies && is.null(newdata) && has_data(object)) {
    predict_at_data(object, level)
  } else {
    predict_at_rows(object, newdata, level, varies, call)
  }
}

predict_at_rows <- function(object, newdata, level, varies, call) {
  rows <- if (is.null(newdata)) 1L else nrow(newdata)
  if (rows == 0L) {
    return(numeric())
  }
  above <- if (is.null(level) && inherits(object, "estrisk_pot")) object$threshold
  name <- if (is.null(level)) "shortfall" else "quantile"
  log_survival <- log1p(-c(level %||% 0))
  labels <- paste("level", level)
  if (varies || rows == 1L) {
    return(loss_figure(object, name, log_survival, labels, above, if (varies) newdata, call))
  }
  values <- loss_values(object, name, log_survival, above, NULL, call)
  check_result_size(length(values), rows, call)
  values <- values[, rep(seq_along(log_survival), each = rows), drop = FALSE]
  shape_by_row(object, values, newdata, labels)
}

predict_at_data <- function(fit, level, call = caller_env()) {
  if (is.null(level)) {
    return(fitted(fit))
  }
  share <- if (inherits(fit, "estrisk_pot")) fit$parameters[[1L, "probability"]] else 1
  if (any(1 - level > share)) abort_undefined(fit, call)
  values <- c(evaluate_law(data_law(fit), "quantile", log((1 - c(level)) / share)))
  if (length(level) > 1L) {
    names(values) <- paste0("row ", seq_len(fit$nobs), ", level ", rep(level, each = fit$nobs))
  }
  values
}

#' @rdname predict.estrisk_loss
#' @export
fitted.estrisk_loss <- function(object, ...) {
  check_capability(object, "fitted")
  check_no_dots(...)
  rep_len(c(evaluate_law(data_law(object), "shortfall", 0)), object$nobs)
}

#' @rdname predict.estrisk_loss
#' @export
residuals.estrisk_loss <- function(object, ...) {
  check_capability(object, "residuals")
  -data_log_survival(object)
}

loss_observations <- function(fit) {
  rows <- data.frame(x = fit$data$values)
  covariates <- fit$data[["covariates"]]
  if (!NROW(covariates) %in% c(fit$nobs, length(fit$data[["losses"]])) || is.null(covariates)) {
    return(rows)
  }
  if (nrow(covariates) > fit$nobs) {
    covariates <- covariates[fit$data$losses > fit$threshold, , drop = FALSE]
  }
  `rownames<-`(cbind(rows, covariates[names(covariates) != "x"]), NULL)
}
