# The portfolio of maximum Sharpe ratio or Omega.

#' The portfolio of maximum Sharpe ratio or Omega
#'
#' Finds the weights \eqn{w}, with sum 1, that maximise the Sharpe ratio
#' \eqn{w'e / \sqrt{w' \Sigma w}} or Omega, where \eqn{e} holds the mean returns less `threshold`.
#'
#' @section Sharpe ratio:
#' With short sales the weights are proportional to \eqn{\Sigma^{-1} e}. If that vector's sum is
#' not positive there is no optimum, as more leverage always does better, and the error
#' `estrisk_error_unbounded` gives the ratio's limit.
#'
#' Without them, the active-set algorithm of Metel, Pirvu and Wong adds or drops one asset at a
#' time and updates a Cholesky factor. Once many are held it exchanges them in blocks. The result is
#' exact to rounding, and an asset that is not held has a weight of exactly 0.
#'
#' Without short sales, if no mean exceeds `threshold`, the optimum is the best single asset, with
#' the warning `estrisk_warning_no_gain`. A negative Sharpe ratio rewards volatility.
#'
#' @section Omega:
#' Under a [returns_model()] Omega rises with the Sharpe ratio, so the portfolio is the same. For a
#' fit, Omega is that of the observed returns \eqn{r_t}, and the package Rglpk solves the linear
#' programme that minimises \eqn{\sum_t (L 1'y - r_t'y)^+} subject to \eqn{e'y = 1} and, without
#' short sales, \eqn{y \ge 0}. Here \eqn{L} is the threshold, and \eqn{w} is proportional to
#' \eqn{y}. The greatest Omega is unique, but the weights need not be. If some portfolio never falls
#' below `threshold`, Omega is infinite: a warning says so, and the result is the portfolio whose
#' worst return is best.
#'
#' @param model A result of [fit_returns()] or [returns_model()].
#' @param threshold The return to beat, such as the riskless rate, for one period of the returns.
#' @param short Whether weights may be negative.
#' @param objective The ratio to maximise.
#' @param object,x A portfolio.
#' @param ... Must be empty.
#' @return A list of class `estrisk_portfolio`. `weights()` gives the named weights, and
#'   [sharpe_ratio()][portfolio_ratios] and [omega_ratio()][portfolio_ratios] its ratios.
#'   `as.data.frame()` gives each `asset` with its `weight`, `mean` and `sd`, and `plot()` draws the
#'   40 largest weights. The elements `mean` and `sd` are the portfolio's, for one period, and
#'   `status` is `"regular"`, `"no_gain"` or `"no_loss"`. `mean()` and [variance()] are the
#'   portfolio's too.
#' @seealso [portfolio_risk] for how far to trust it.
#' @references Metel, M. R., Pirvu, T. A. and Wong, J. (2017). Risk management under Omega measure.
#'   *Risks*, 5(2), 27.
#' @examples
#' prices <- as.matrix(tail(dow_prices[-1], 253))
#' fit <- fit_returns(diff(prices) / head(prices, -1))
#' best <- optimal_portfolio(fit)
#' best
#' weights(best)[["HD"]]
#' plot(best)
#' @examplesIf requireNamespace("Rglpk", quietly = TRUE)
#' optimal_portfolio(fit, objective = "omega")
#' @order 1
#' @export
optimal_portfolio <- function(model, threshold = 0, short = FALSE,
                              objective = c("sharpe", "omega")) {
  check_class(model, "estrisk_returns", "a result of {.fn fit_returns} or {.fn returns_model}")
  check_numbers(threshold, scalar = TRUE)
  threshold <- as.double(threshold)
  check_flag(short)
  objective <- check_choice(objective, c("sharpe", "omega"))
  optimise <- if (objective == "omega" && !is.null(model$scenarios)) best_omega else best_sharpe
  best <- optimise(model, threshold, short)
  moments <- portfolio_moments_cpp(model$parameters, best$weights, engine_settings())
  portfolio <- structure(
    list(
      format = format_version, weights = best$weights, mean = moments[, 1L], sd = moments[, 2L],
      threshold = threshold, short = short, objective = objective, status = best$status,
      model = model
    ),
    class = "estrisk_portfolio"
  )
  if (nrow(best$weights) > 1L) {
    return(figure_numbers(portfolio))
  }
  if (!is_draw(model)) report_outcome(portfolio)
  portfolio
}
attr(optimal_portfolio, "all_draws") <- TRUE

best_sharpe <- function(model, threshold, short) {
  found <- portfolio_sharpe_cpp(
    model$parameters, length(model$assets), threshold, short, engine_settings("Optimising")
  )
  list(weights = found$weights, status = name_of("PortfolioOutcome", found$report[, 1L]))
}

report_outcome <- function(portfolio, call = caller_env()) {
  switch(portfolio$status,
    regular = NULL,
    no_gain = warn(c(
      "No asset's mean return exceeds the threshold of {portfolio$threshold}, so the optimum is the
      single asset {.val {names(which.max(weights(portfolio)))}}.",
      i = "Below the threshold, the ratio rewards volatility.",
      i = "{.arg threshold} is a decimal return for one period of the data."
    ), "no_gain"),
    no_loss = warn(c(
      "Some portfolios never fall below the threshold in these data, so their Omega is infinite.",
      i = "This is the one whose worst return is best. Use more dates or a higher {.arg threshold}."
    ), "infinite"),
    unbounded = abort_unbounded(portfolio, call),
    abort_input(c(
      "The search failed, as the assets are too nearly dependent or too extreme in size.",
      i = "Drop any asset that almost repeats or combines others."
    ), "singular", call)
  )
}

abort_unbounded <- function(portfolio, call) {
  abort_input(c(
    "With short sales these returns have no finite optimum: more leverage always does better.",
    x = if (portfolio$objective == "sharpe") {
      "The Sharpe ratio approaches {signif(sharpe_limit(portfolio), 4)} as the positions grow,
      because the portfolio of least variance does not beat the threshold."
    },
    i = "Use {.code short = FALSE}, or a lower {.arg threshold}."
  ), "unbounded", call)
}

# The best ratio among positions whose sum is 0.
sharpe_limit <- function(portfolio) {
  factor <- covariance_factor(covariance_matrix(portfolio$model))
  excess <- forwardsolve(factor, mean(portfolio$model) - portfolio$threshold)
  ones <- forwardsolve(factor, rep(1, nrow(factor)))
  sqrt(sum((excess - ones * sum(excess * ones) / sum(ones^2))^2))
}

#' @rdname optimal_portfolio
#' @importFrom stats weights
#' @export
weights.estrisk_portfolio <- function(object, ...) {
  check_no_dots(...)
  stats::setNames(c(object$weights), object$model$assets)
}

#' @export
coef.estrisk_portfolio <- function(object, ...) weights(object, ...)

#' @export
as.data.frame.estrisk_portfolio <- function(x, ...) {
  table <- asset_table(x$model)
  data.frame(table[1L], weight = c(x$weights), table[-1L])
}

#' @export
tidy.estrisk_portfolio <- function(x, ...) {
  check_no_dots(...)
  as.data.frame(x)
}

#' @export
summary.estrisk_portfolio <- function(object, ...) object

ratio_names <- c(sharpe = "Sharpe ratio", omega = "Omega")

portfolio_title <- function(portfolio) {
  paste("Portfolio of maximum", ratio_names[[portfolio$objective]])
}

portfolio_terms <- function(portfolio) {
  paste0(
    "Threshold ", format(portfolio$threshold, digits = 4L, scientific = 3L), ", ",
    if (portfolio$short) "with" else "without", " short sales"
  )
}

held_assets <- function(portfolio) {
  table <- as.data.frame(portfolio)
  table[utils::head(order(-abs(table$weight)), sum(table$weight != 0, na.rm = TRUE)), ]
}

describe_holdings <- function(portfolio) {
  paste0(
    portfolio_terms(portfolio), ": ", format_count(nrow(held_assets(portfolio))), " of ",
    count_assets(length(portfolio$weights)), " held"
  )
}

#' @export
print.estrisk_portfolio <- function(x, digits = 4L, ...) {
  print_wrapped(c(portfolio_title(x), describe_holdings(x), ""))
  print_assets(held_assets(x), digits)
  figures <- format_number(c(x$mean, x$sd, sharpe_ratio(x), omega_ratio(x)), digits)
  print_wrapped(c(
    "", paste("For one period:", toString(paste(c("mean", "sd", ratio_names), figures))),
    if (inherits(x$model, "estrisk_fit")) {
      "Chosen and judged on the same data: estimation_risk() shows the overstatement."
    }
  ))
  print_status(x$status)
  invisible(x)
}
