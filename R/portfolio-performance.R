# Omega and Sharpe ratios.

#' Omega and Sharpe ratios
#'
#' For a return \eqn{R} and a threshold \eqn{L}, Omega is the expected gain over the expected loss,
#' \deqn{\Omega = E\max(R - L, 0) / E\max(L - R, 0),}
#' and the Sharpe ratio is \eqn{S = (E R - L) / sd(R)}. Both are for one period of the returns, and
#' neither is annualised. Omega is 1 at the mean.
#'
#' @section Samples:
#' The expectations are averages, and the variance has the divisor \eqn{n - 1}. The standard errors
#' are first-order. They allow for any skewness and kurtosis, but take the periods as independent.
#' Each is the standard deviation of the following, over \eqn{\sqrt{n}}:
#' * Omega: \eqn{(\max(R - L, 0) - \Omega \max(L - R, 0)) / E\max(L - R, 0)};
#' * Sharpe: \eqn{u - S u^2 / 2}, where \eqn{u} is the standardised return.
#'
#' Omega is `Inf` if no return is below the threshold and 0 if none is above, and the Sharpe ratio
#' of a constant is infinite. The standard error is then missing. If every return equals the
#' threshold, neither ratio exists.
#'
#' Missing values are refused, as are values above 1e50 in size and dates that repeat or run
#' backwards. A column is taken for prices, and refused, if its values are all positive and average
#' more than 0.5. One with a value below -1, or with most values above 1, may be in per cent: it is
#' used as it stands, with the warning `estrisk_warning_per_cent`. Smaller figures in per cent
#' cannot be told from decimals.
#'
#' @section Laws:
#' For [return_law()], [asset_model()] and their fits, the ratios are exact. Omega keeps about
#' twelve digits far into either tail, and its logarithm goes on where Omega itself would overflow
#' or underflow. [estimation_risk()] gives the error of a fit's ratio.
#'
#' @param x Returns as decimals, with a column for each asset: a vector, a matrix, a time series
#'   (`ts`, `zoo` or `xts`) or a data frame, which may have a column of dates. Or a model of them.
#' @param threshold Returns to beat, for the same period as `x`.
#' @param log Whether to give the logarithm of Omega.
#' @param ... Passed to the model's method.
#' @return For a sample, a data frame with `asset`, `threshold`, `estimate` and `se`, which
#'   [plots][autoplot.estrisk_ratio]. For a law, a numeric vector, or a matrix with one row for each
#'   parameter set.
#' @references Metel, M. R., Pirvu, T. A. and Wong, J. (2017). Risk management under Omega measure.
#'   *Risks* 5(2), 27. Omega is due to Keating and Shadwick (2002), cited there.
#' @examples
#' returns <- expm1(diff(log(EuStockMarkets)))
#' omega_ratio(returns)
#' sharpe_ratio(returns, threshold = 0.02 / 260)
#'
#' omega_ratio(return_law("t", mean = 0.1, sd = 0.3, df = c(3, 5, 30)), threshold = 0.01)
#' @export
omega_ratio <- function(x, threshold = 0, ...) UseMethod("omega_ratio")
attr(omega_ratio, "all_draws") <- TRUE

#' @rdname omega_ratio
#' @export
sharpe_ratio <- function(x, threshold = 0, ...) UseMethod("sharpe_ratio")
attr(sharpe_ratio, "all_draws") <- TRUE

#' @rdname omega_ratio
#' @export
omega_ratio.default <- function(x, threshold = 0, log = FALSE, ...) {
  check_no_dots(...)
  check_flag(log)
  if (!log) {
    return(sample_ratios(x, threshold, omega_of_sample, "Omega"))
  }
  ratios <- sample_ratios(x, threshold, omega_of_sample, "Log of Omega")
  ratios$se <- ratios$se / ratios$estimate
  ratios$estimate <- base::log(ratios$estimate)
  ratios
}

#' @export
sharpe_ratio.default <- function(x, threshold = 0, ...) {
  check_no_dots(...)
  sample_ratios(x, threshold, sharpe_of_sample, "Sharpe ratio")
}

# `estimator` takes one asset's returns, and gives a row of estimates and a row of standard errors.
sample_ratios <- function(x, threshold, estimator, title, call = caller_env()) {
  if (!missing(x) && inherits(x, "estrisk_model")) {
    abort_input(c(
      "{.arg x} must be returns or a model of them, but is another kind of model.",
      i = "{.fn return_law} makes normal, Student t and skew-normal laws."
    ), call = call)
  }
  values <- as_returns(x, "x", call)$values
  check_numbers(threshold, call = call)
  threshold <- as.double(threshold)
  if (nrow(values) < 2L) abort_input("{.arg x} needs at least 2 returns, but has 1.", call = call)
  check_result_size(4 * ncol(values), length(threshold), call)
  warn_per_cent_returns(values, "x")
  parts <- do.call(cbind, lapply(seq_len(ncol(values)), function(column) {
    estimator(values[, column], threshold)
  }))
  ratios <- data.frame(
    asset = rep(colnames(values), each = length(threshold)), threshold, estimate = parts[1L, ],
    se = ifelse(is.finite(parts[2L, ]), parts[2L, ], NA_real_), row.names = NULL
  )
  if (anyNA(ratios$estimate)) {
    abort_input(
      "Every return of {.val {unique(ratios$asset[is.na(ratios$estimate)])}} equals
      {.arg threshold}, so the ratio is 0 / 0.", "undefined", call
    )
  }
  structure(
    ratios,
    format = format_version, title = title, class = table_class("estrisk_ratio")
  )
}

#' @export
tidy.estrisk_ratio <- function(x, ...) data.frame(x)

# subset() would otherwise lose the name of the ratio.
#' @export
`[.estrisk_ratio` <- function(x, ...) {
  part <- NextMethod()
  if (is.data.frame(part)) attr(part, "title") <- attr(x, "title")
  part
}

# No return is both a gain and a loss, so the variance of the influence function has no cross term.
omega_of_sample <- function(returns, threshold) {
  count <- length(returns)
  vapply(threshold, function(level) {
    gains <- returns[returns > level] - level
    losses <- level - returns[returns < level]
    totals <- c(sum(gains), sum(losses))
    omega <- totals[[1L]] / totals[[2L]]
    relative_variance <- sum((gains / totals[[1L]])^2) + sum((losses / totals[[2L]])^2)
    c(omega, if (omega %in% 0) NA else omega * sqrt(relative_variance * count / (count - 1)))
  }, numeric(2L))
}

sharpe_of_sample <- function(returns, threshold) {
  centre <- mean(returns)
  spread <- stats::sd(returns)
  # The squares of returns this small underflow.
  if (spread < 1e-140) spread <- stats::sd(2^600 * returns) / 2^600
  sharpe <- (centre - threshold) / spread
  scores <- (returns - centre) / spread
  squares <- scores * scores
  # The variance is over size^2, which could overflow.
  size <- pmax(abs(sharpe), 1)
  share <- sharpe / size
  variance <- (1 / size - share * stats::cov(scores, squares)) / size +
    share^2 / 4 * stats::var(squares)
  # A variance of exactly 0, which two-valued returns can give, may round to below it.
  rbind(sharpe, size * sqrt(pmax(variance, 0) / length(returns)))
}
