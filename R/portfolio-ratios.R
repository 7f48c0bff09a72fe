# Sharpe ratio and Omega of joint returns and portfolios.

#' Sharpe ratio and Omega of joint returns and portfolios
#'
#' The ratios of each asset, or of a portfolio, for one period of the returns. The Sharpe ratio is
#' \eqn{(\mu - L) / \sigma} at the threshold \eqn{L}. Omega is \eqn{E(R - L)^+ / E(L - R)^+}, under
#' the normal law for a [returns_model()] and over the observed returns for a fit.
#'
#' @param x A result of [fit_returns()], [returns_model()] or [optimal_portfolio()].
#' @param threshold Returns to beat: only one, if there are several assets and no `weights`.
#'   A portfolio's default is the one for which it was chosen.
#' @param weights `NULL` for each asset alone, or a portfolio: a result of [optimal_portfolio()],
#'   or weights with sum 1. Named weights may leave out assets that are not held.
#' @param log Whether to give the logarithm of Omega.
#' @param ... Must be empty.
#' @return A numeric vector with a value for each asset, or for each threshold.
#' @inherit optimal_portfolio references
#' @examples
#' prices <- as.matrix(dow_prices[c("AAPL", "HD", "KO", "XOM")])
#' returns <- diff(prices) / head(prices, -1)
#' early <- fit_returns(head(returns, 629))
#' omega_ratio(early)
#' best <- optimal_portfolio(early)
#' sharpe_ratio(best)
#'
#' # The same weights in the later years, and the error of that figure
#' late <- fit_returns(tail(returns, 629))
#' estimation_risk(late, sharpe_ratio, weights = best, method = "delta")
#' @name portfolio_ratios
NULL

#' @rdname portfolio_ratios
#' @export
sharpe_ratio.estrisk_returns <- function(x, threshold = 0, weights = NULL, ...) {
  check_no_dots(...)
  returns_ratio(x, threshold, weights, sharpe_of)
}

#' @rdname portfolio_ratios
#' @export
omega_ratio.estrisk_returns <- function(x, threshold = 0, weights = NULL, log = FALSE, ...) {
  check_no_dots(...)
  check_flag(log)
  returns_ratio(x, threshold, weights, function(...) omega_of(..., log))
}

#' @rdname portfolio_ratios
#' @export
sharpe_ratio.estrisk_portfolio <- function(x, threshold = x$threshold, ...) {
  check_no_dots(...)
  returns_ratio(x$model, threshold, x, sharpe_of)
}

#' @rdname portfolio_ratios
#' @export
omega_ratio.estrisk_portfolio <- function(x, threshold = x$threshold, log = FALSE, ...) {
  check_no_dots(...)
  check_flag(log)
  returns_ratio(x$model, threshold, x, function(...) omega_of(..., log))
}

returns_ratio <- function(model, threshold, weights, ratio, call = caller_env()) {
  each_asset <- is.null(weights) && length(model$assets) > 1L
  check_numbers(threshold, scalar = each_asset, call = call)
  threshold <- as.double(threshold)
  if (each_asset) {
    return(shape_by_asset(ratio(model, threshold, NULL), model$assets))
  }
  weights <- t(match_weights(weights %||% 1, model$assets, call))
  values <- do.call(cbind, lapply(threshold, function(level) ratio(model, level, weights)))
  shape_figure(values, paste("threshold", threshold))
}

match_weights <- function(weights, assets, call) {
  if (inherits(weights, "estrisk_portfolio")) {
    weights <- weights.estrisk_portfolio(weights)
  } else {
    check_numbers(weights, call = call)
    if (abs(sum(weights) - 1) > 1e-8 * sum(abs(weights)) || all(weights == 0)) {
      abort_input("{.arg weights} must have the sum 1, not {sum(weights)}.", call = call)
    }
  }
  if (is.null(names(weights))) {
    if (length(weights) != length(assets)) {
      abort_input(
        "{.arg weights} must have names or length {length(assets)}, not {length(weights)}.",
        call = call
      )
    }
    return(as.double(weights))
  }
  known <- names(weights) %in% assets & !duplicated(names(weights))
  check_each(names(weights), known, "those of distinct assets", arg = "names(weights)", call = call)
  replace(numeric(length(assets)), match(names(weights), assets), weights)
}

# These two give a matrix: a column for each asset if `weights` is NULL, and otherwise one column.
# `weights` has one portfolio a row. One portfolio or one parameter set serves for all.

sharpe_of <- function(model, threshold, weights) {
  if (is.null(weights)) {
    return((asset_means(model) - threshold) / sqrt(asset_variances(model)))
  }
  moments <- portfolio_moments_cpp(model$parameters, weights, engine_settings())
  (moments[, 1L, drop = FALSE] - threshold) / moments[, 2L]
}

omega_of <- function(model, threshold, weights, log = FALSE) {
  if (!is.null(model$scenarios)) {
    omega <- scenario_omega(model, threshold, weights)
    return(if (log) base::log(omega) else omega)
  }
  sharpe <- sharpe_of(model, threshold, weights)
  standard <- list(parameters = cbind(c(sharpe), 1))
  log_excess <- function(distance, side) student_log_excess(distance, Inf)
  array(exact_omega(standard, 0, log, log_excess), dim(sharpe))
}

scenario_omega <- function(model, threshold, weights) {
  counts <- model$parameters[, -seq_len(count_moments(model)), drop = FALSE]
  if (ncol(counts) == 0L) {
    return(replace(sharpe_of(model, threshold, weights), TRUE, NA))
  }
  excess <- model$scenarios - threshold
  if (!is.null(weights)) excess <- tcrossprod(excess, weights)
  if (NROW(weights) <= 1L) {
    return(counts %*% pmax(excess, 0) / counts %*% pmax(-excess, 0))
  }
  counts <- c(t(counts))
  cbind(colSums(counts * pmax(excess, 0)) / colSums(counts * pmax(-excess, 0)))
}
