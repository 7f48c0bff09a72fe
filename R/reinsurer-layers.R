# The price of layers of catastrophe cover.

#' The price of layers of catastrophe cover
#'
#' A layer is owed \eqn{Y = \min(\max(C - attachment, 0), cap - attachment)} at `maturity`, where
#' \eqn{C} is the total loss over the whole term. If the reinsurer's assets \eqn{V} are then less
#' than its liabilities \eqn{L} plus \eqn{Y}, it pays only the share \eqn{V / (L + Y)}. The price is
#' \deqn{(1 + markup) E[e^{-\int_0^T r dt} Y \min(1, V / (L + Y))].}
#'
#' Each layer is priced as the reinsurer's only catastrophe contract, and all on common paths.
#'
#' @section Estimators:
#' * `"conditional"` simulates only the rates. Given those, the assets' shock is integrated as a put
#'   and the liabilities' by quadrature, or by stratified draws if its volatility is over 0.6 of the
#'   assets'. The losses come from [their grid][compound_figures]. The discount factor, the last
#'   rate and the rate's integral are control variates. Its error is thousands of times less than
#'   the plain one's.
#' * `"control_variate"` simulates everything, with the discounted \eqn{Y} as its control.
#' * `"plain"` is the paper's: the mean of the discounted payments.
#'
#' Rates follow Ninomiya and Victoir's scheme, which stays positive and whose bias falls with the
#' square of the step. Where it does not apply, because \eqn{v^2 > 4 \kappa m}, each step is drawn
#' exactly. `mc_se` leaves out that bias and the grid's error, which together are about 1e-5 in the
#' example. Memory does not grow with the paths.
#'
#' [estimation_risk()] takes the conditional estimator. It passes on its `seed`, so that all
#' parameter draws share one set of paths.
#'
#' @param model A result of [reinsurer_model()].
#' @param attachment,cap The totals at which cover starts and ends, for at most 1,000 layers. `cap`
#'   is not the width, and must be finite.
#' @param maturity The term in years, at most 100.
#' @param markup The loading, as a decimal.
#' @param estimator See below.
#' @param paths The number of paths, from 100 to 10 billion, with at most 100 billion time steps in
#'   all. `NULL` is 4,096 for the conditional estimator, and otherwise 100,000.
#' @param steps The number of time steps a year. `NULL` is 12, or more if rates revert fast.
#' @inheritParams estimation_risk
#' @return A data frame with one row for each layer: `attachment`, `cap`, the price `estimate` and
#'   its `mc_se`, the price `default_free` of a reinsurer that cannot fail, and the cost of default,
#'   `default_cost`, with its own `default_cost_se`. All include the markup. The plain estimator
#'   takes that cost from its paths, so only for the others is it the difference of the prices. The
#'   attribute `seed` records the seed. Several parameter sets add rows and a column `set`.
#' @inherit reinsurer_model references
#' @examples
#' losses <- compound_model(0.5, loss_model("lognormal", meanlog = 2, sdlog = 0.5))
#' model <- reinsurer_model(losses, assets = 130, liabilities = 100)
#' layer_price(model, attachment = c(10, 20, 30), cap = 90, maturity = 3, markup = 0.4, seed = 1)
#' layer_price(model, 10, 90, 3, 0.4, estimator = "plain", paths = 20000, seed = 1)
#' @export
layer_price <- function(model, attachment, cap, maturity, markup = 0,
                        estimator = c("conditional", "control_variate", "plain"), paths = NULL,
                        seed = NULL, steps = NULL) {
  check_class(model, "estrisk_reinsurer", "a result of {.fn reinsurer_model}")
  layers <- check_layers(attachment, cap)
  check_numbers(markup, scalar = TRUE)
  check_each(markup, markup > -1, "above -1")
  estimator <- check_choice(estimator, c("conditional", "control_variate", "plain"))
  paths <- paths %||% if (estimator == "conditional") 4096 else 1e5
  settings <- path_settings(model$market, maturity, steps, paths, seed)
  law <- kernel_law(compound_law(part_of(model, "losses"), maturity))
  sets <- nrow(model$parameters)
  check_result_size(sets, 8 * nrow(layers))
  values <- if (estimator == "conditional") {
    conditional_prices(model$market, law, layers, settings)
  } else {
    simulated_prices(model$market, law, layers, settings, estimator == "control_variate")
  }
  check_resolved(values$default_free + values$estimate, model)
  rows <- c(
    if (sets > 1L) list(set = rep(seq_len(sets), nrow(layers))),
    lapply(layers, rep, each = sets), lapply(values, `*`, 1 + markup)
  )
  labels <- paste(amount_labels(layers$attachment), "to", amount_labels(layers$cap))
  structure(list2DF(rows), seed = settings$seed, labels = labels, class = table_class())
}
attr(layer_price, "all_draws") <- TRUE
attr(layer_price, "simulated") <- TRUE

check_layers <- function(attachment, cap, call = caller_env()) {
  check_not_negative(attachment, call = call)
  check_numbers(cap, call = call)
  count <- common_length(list(attachment = attachment, cap = cap), call)
  check_limit(count, 1000L, "The number of layers", call)
  cap <- rep_len(as.double(cap), count)
  check_each(
    cap, cap > attachment, "above {.arg attachment}",
    "It is the total loss at which cover ends, not the layer's width.", "cap", call
  )
  list2DF(list(attachment = rep_len(as.double(attachment), count), cap = cap))
}

# `market` is in the order of ReinsurerPaths in src/models/reinsurer/paths.h.
path_settings <- function(market, maturity, steps, paths, seed, call = caller_env()) {
  check_positive(maturity, scalar = TRUE, call = call)
  check_limit(maturity, 100, "The maturity in years", call)
  check_count(paths, 100L, 1e10, call = call)
  speed <- market$reversion + market$lambda
  steps <- steps %||% ceiling(min(1e4, max(12, 24 * speed)))
  check_count(steps, 1L, 1e4, call = call)
  steps <- max(1, ceiling(steps * maturity - 1e-9))
  check_limit(paths * steps, 1e11, "The number of time steps over all paths", call)
  list(
    market = c(
      market$rate, market$reversion * market$long_rate, speed, market$rate_volatility,
      market$assets, market$asset_elasticity, market$asset_volatility,
      market$liabilities, market$liability_elasticity, market$liability_volatility
    ),
    maturity = as.double(maturity), steps = steps, count = paths, seed = resolve_seed(seed, call)
  )
}

simulated_prices <- function(market, law, layers, settings, controlled, call = caller_env()) {
  if (nrow(law$counts) > 1L) {
    abort_input(
      "Several parameter sets, as in {.fn estimation_risk}, need the conditional {.arg estimator}.",
      call = call
    )
  }
  count <- settings$count
  check_payments(law, count, call)
  engine <- engine_settings("Simulating")
  free <- default_free_prices(market, law, layers, settings)
  means <- payoff_sums_cpp(settings, law, layers$attachment, layers$cap, engine) / count
  claim <- means[1L, ]
  cost <- means[2L, ]
  claim_variance <- means[3L, ] - claim^2
  covariance <- means[5L, ] - claim * cost
  # The standard error of cost - slope claim.
  error <- function(slope) {
    sqrt(pmax(means[4L, ] - cost^2 - slope * (2 * covariance - slope * claim_variance), 0) /
      (count - 1))
  }
  slope <- ifelse(controlled & claim_variance > 0, covariance / claim_variance, 0)
  cost_estimate <- cost - slope * (claim - free)
  list(
    estimate = if (controlled) free - cost_estimate else claim - cost,
    mc_se = error(if (controlled) slope else 1), default_free = free,
    default_cost = cost_estimate, default_cost_se = error(slope)
  )
}

conditional_prices <- function(market, law, layers, settings) {
  # Past this claim the reinsurer pays all but 1e-5 of what it ever can, and wider ranges would thin
  # out the knots.
  caps <- pmin(layers$cap, layers$attachment + 1e5 * debt_scale(market))
  curve <- default_curve(market, max(caps - layers$attachment), settings)
  values <- layer_values_cpp(law, curve, layers$attachment, caps, engine_settings("Pricing"))
  free <- cir_bond(market, settings$maturity) * values[, 1L]
  cost <- pmin(pmax(values[, 2L], 0), free)
  estimate <- free - cost
  if (any(caps < layers$cap)) {
    free <- pmax(default_free_prices(market, law, layers, settings), estimate)
    cost <- free - estimate
  }
  error <- sqrt(pmax(values[, 3L], 0))
  list(
    estimate = estimate, mc_se = error, default_free = free, default_cost = cost,
    default_cost_se = error
  )
}

default_free_prices <- function(market, law, layers, settings) {
  no_default <- list(offset = 1, spacing = 1, share = matrix(0, 0L, 1L), covariance = diag(0, 0L))
  claims <- layer_values_cpp(law, no_default, layers$attachment, layers$cap, engine_settings())
  cir_bond(market, settings$maturity) * claims[, 1L]
}

debt_scale <- function(market) max(market$liabilities, market$assets / 20)

# The discounted share that default takes of a claim, at knots up to `widest`: a DefaultCurve of
# src/models/reinsurer/layer_values.h. It bends over the assets' standard deviation in the log of
# the debts.
default_curve <- function(market, widest, settings) {
  offset <- debt_scale(market)
  reach <- log1p(widest / offset)
  spacing <- max(min(market$asset_volatility * sqrt(settings$maturity) / 3, 0.1), reach / 300)
  claims <- offset * expm1(spacing * 0:(ceiling(reach / spacing) + 4L))
  smooth <- market$liability_volatility <= 0.6 * market$asset_volatility
  sums <- default_share_sums_cpp(
    settings, claims, if (smooth) gauss_rule(sqrt(1:6)) else matrix(0, 0L, 2L),
    cir_means(market, settings$maturity), engine_settings("Simulating")
  )
  sums[lower.tri(sums)] <- t(sums)[lower.tri(sums)]
  means <- sums[-1L, 1L] / settings$count
  covariance <- sums[-1L, -1L] / settings$count - tcrossprod(means)
  shares <- -(1:3)
  # Sweeping out one control at a time passes over those that add nothing.
  least <- pmax(1e-9 * diag(covariance)[1:3], 1e-16)
  for (j in 1:3) {
    if (covariance[[j, j]] <= least[[j]]) next
    slopes <- covariance[, j] / covariance[[j, j]]
    means <- means - slopes * means[[j]]
    covariance <- covariance - tcrossprod(slopes, covariance[, j])
  }
  list(
    offset = offset, spacing = spacing, share = matrix(means[shares]),
    covariance = covariance[shares, shares] / (settings$count - 4)
  )
}
