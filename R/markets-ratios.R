#' Omega and Sharpe ratios
#'
#' Omega is the expected gain above `threshold` over the expected loss below it. The Sharpe ratio
#' is the mean less `threshold`, over the standard deviation.
#'
#' @param x Returns, or a model of them.
#' @param threshold Returns to beat, for the same period as `x`.
#' @param ... Passed to the model's method.
#' @export
omega_ratio <- function(x, threshold = 0, ...) UseMethod("omega_ratio")
attr(omega_ratio, "all_draws") <- TRUE

#' @rdname omega_ratio
#' @export
sharpe_ratio <- function(x, threshold = 0, ...) UseMethod("sharpe_ratio")
attr(sharpe_ratio, "all_draws") <- TRUE
