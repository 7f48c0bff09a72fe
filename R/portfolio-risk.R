# The estimation risk of an optimal portfolio.

#' The estimation risk of an optimal portfolio
#'
#' `estimation_risk(fit, optimal_portfolio)` lets the fit play the truth, and optimises again on
#' each resample of its dates. An optimiser favours the assets whose means happen to be overstated,
#' so it claims more than its portfolio delivers.
#'
#' @section Figures:
#' The weight of each asset comes first. Four figures follow:
#' * `claimed`: the maximised ratio, on the resample that chose the weights;
#' * `delivered`: the ratio of those weights under the fit;
#' * `overstatement`: the first less the second;
#' * `moved`: the share of the portfolio that differs from the fit's own optimum,
#'   \eqn{\sum_i |w_i - \hat w_i| / 2}.
#'
#' An asset with one of these names is labelled like `claimed (asset)`.
#'
#' The mean overstatement is a rough guide to how far the fit's own ratio exceeds what its portfolio
#' will deliver, and not a correction. It runs low where the assets are alike, since the resamples
#' take the differences in the data for real ones.
#'
#' @section Awkward resamples:
#' One in which no mean exceeds the threshold holds its best single asset. It is kept, and the
#' element `boundary` gives the share. One with no finite optimum, or too few distinct dates to
#' determine one, has missing figures: the element `undefined` and a warning give the share. With
#' short sales, weights near such resamples are huge, so rely on quantiles and not on `se`.
#'
#' The Sharpe ratio is maximised for all draws at once. Omega takes a linear programme for each, of
#' some milliseconds, so ask for fewer `draws`. The delta method cannot see assets enter or leave,
#' nor the last three figures, which it leaves missing.
#'
#' @param object A result of `estimation_risk(fit, optimal_portfolio)`.
#' @param type `"ratio"` for the laws of the claimed and the delivered ratio, or `"weights"` for the
#'   intervals of the 30 largest weights.
#' @param ... Must be empty.
#' @return A ggplot. The result of [estimation_risk()] has all its usual methods.
#' @inherit optimal_portfolio references
#' @examples
#' prices <- as.matrix(tail(dow_prices[-1], 253))
#' fit <- fit_returns(diff(prices) / head(prices, -1))
#' risk <- estimation_risk(fit, optimal_portfolio, draws = 1000, seed = 1)
#' risk
#' plot(risk)
#' plot(risk, type = "weights")
#' @order 1
#' @name portfolio_risk
NULL

portfolio_figures <- c("claimed", "delivered", "overstatement", "moved")

#' @export
figure_numbers.estrisk_portfolio <- function(value) {
  model <- value$model
  weights <- value$weights
  origin <- model
  origin$parameters <- model$origin
  origin$is_draw <- TRUE
  ratio <- if (value$objective == "omega") omega_of else sharpe_of
  claimed <- ratio(model, value$threshold, weights)
  delivered <- ratio(origin, value$threshold, weights)
  own <- optimal_portfolio(origin, value$threshold, value$short, value$objective)$weights
  moved <- rowSums(abs(weights - rep(own, each = nrow(weights)))) / 2
  overstatement <- ifelse(claimed == delivered, 0, claimed - delivered)
  shape_by_asset(
    cbind(weights, claimed, delivered, overstatement, moved), portfolio_labels(model$assets)
  )
}

# The four figures keep their names, whatever the assets are called.
portfolio_labels <- function(assets) {
  taken <- assets %in% portfolio_figures
  assets[taken] <- paste(assets[taken], "(asset)")
  c(assets, portfolio_figures)
}

#' @export
finish_risk.estrisk_portfolio <- function(value, risk) {
  claimed <- length(value$weights) + 1L
  if (is.null(risk$values)) {
    risk$summary[claimed + 1:3, c("se", "lower", "upper")] <- NA_real_
    risk$first_order_se[claimed + 1:3] <- NA_real_
  } else {
    # Weights have kinks, and the other figures sit at an extreme: there is nothing to compare.
    risk$first_order_se[] <- NA_real_
    at_threshold <- if (value$objective == "omega") 1 else 0
    no_gain <- sum(risk$values[, claimed] <= at_threshold, na.rm = TRUE)
    risk$boundary <- c("no mean above the threshold" = no_gain / nrow(risk$values))
  }
  risk$portfolio <- value[c("threshold", "short", "objective")]
  class(risk) <- c("estrisk_portfolio_risk", class(risk))
  risk
}

# The summary with the mean of the draws: the `weights`, largest first, and the other `figures`.
portfolio_tables <- function(risk) {
  table <- risk$summary
  table$mean <- table$estimate + table$bias
  assets <- seq_len(nrow(table) - length(portfolio_figures))
  weights <- table[assets, ]
  if (!is.null(risk$values)) {
    weights$held <- colMeans(risk$values[, assets, drop = FALSE] != 0, na.rm = TRUE)
  }
  ranks <- order(-abs(weights$estimate), -abs(weights$mean))
  list(weights = weights[ranks, ], figures = table[-assets, ])
}

#' @export
print.estrisk_portfolio_risk <- function(x, digits = 4L, ...) {
  ratio <- ratio_names[[x$portfolio$objective]]
  print_wrapped(c(
    paste("Estimation risk of the portfolio of maximum", ratio), portfolio_terms(x$portfolio),
    paste(x$fit_title, "fitted to", x$fit_data), method_title(x), ""
  ))
  drawn <- !is.null(x$values)
  ends <- format_percent(interval_probabilities(x$conf), 6L)
  shown <- function(table, extra = NULL) {
    columns <- c("figure", "estimate", if (drawn) "mean", "se", "lower", "upper")
    table <- table[c(columns, if (drawn) extra)]
    names(table)[length(columns) - 1:0] <- ends
    table
  }
  tables <- portfolio_tables(x)
  tables$figures$figure <- c(paste(portfolio_figures[1:2], ratio), "overstatement", "weight moved")
  print_assets(shown(tables$figures, "mc_se")[if (drawn) 1:4 else 1L, ], digits)
  print_wrapped(c("", "Weights"))
  print_assets(shown(tables$weights, "held"), digits, 10L)
  notes <- if (drawn) {
    c(
      "A draw's portfolio claims one ratio on that draw, and delivers one on the fit.",
      "The overstatement tends to run low: it is a guide, not a correction.",
      "mc_se: Monte Carlo error of the mean. held: share of draws with the asset.",
      paste("Draws with no mean above the threshold, kept:", format_percent(x$boundary)),
      paste("Draws with no finite optimum, left out:", format_percent(x$undefined[[1L]]))
    )
  } else {
    "To first order no asset enters or leaves, and nothing is overstated. Use the bootstrap."
  }
  print_wrapped(c("", notes))
  invisible(x)
}
