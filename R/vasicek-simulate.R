# Simulating short rates.

#' Simulate short rates
#'
#' Draws paths of a Vasicek model by its [exact transition][fit_vasicek], so the step causes no
#' error.
#'
#' @param object A result of [vasicek_model()] or [fit_vasicek()].
#' @param nsim The number of paths. A model of several parameter sets gives one path for each, and
#'   `nsim` must be their number. A result holds at most 250 million rates.
#' @inheritParams estimation_risk
#' @param horizon The length of the paths from today's rate, in years: a whole number of steps.
#'   With `NULL`, a model runs for one year, and a fit gives histories like its data, on the same
#'   dates and from the first observation. The bootstrap refits these under the same seed.
#' @param dt The step in years. `NULL` is that of the fit's data, or else a month.
#' @param lambda The market price of risk. 0 gives the real-world drift, and the result of
#'   [market_price_of_risk()] the risk-neutral one.
#' @param ... Must be empty.
#' @return A matrix with one column for each path, whose first row is the starting rate. The
#'   attribute `seed` records the seed.
#' @examples
#' model <- vasicek_model(k = 0.2, theta = 0.03, sigma = 0.01, r0 = 0.05)
#' simulate(model, nsim = 3, seed = 1, horizon = 1, dt = 1 / 4)
#' @export
simulate.estrisk_vasicek <- function(object, nsim = 1, seed = NULL, horizon = NULL, dt = NULL,
                                     lambda = 0, ...) {
  check_no_dots(...)
  check_count(nsim, 1L, max_result_size)
  parameters <- object$parameters
  if (!nrow(parameters) %in% c(1L, nsim)) {
    abort_input("{.arg nsim} must be {nrow(parameters)}, one path for each parameter set.")
  }
  check_lambda(lambda, object)
  parameters[, "a"] <- parameters[, "a"] - parameters[, "sigma"] * lambda

  data <- object[["data"]]
  lengths <- if (is.null(horizon) && is.null(dt)) data$steps
  dt <- dt %||% data$dt %||% (1 / 12)
  check_positive(dt, scalar = TRUE)
  like_data <- is.null(horizon) && !is.null(data)
  years <- if (like_data) sum(data$steps %||% object$nobs) * data$dt else horizon %||% 1
  steps <- if (is.null(lengths)) count_steps(years, dt) else length(lengths)
  check_result_size(steps + 1, nsim)
  seed <- resolve_seed(seed)
  start <- if (like_data) data$values[[1L]] else object$r0
  paths <- vasicek_paths_cpp(
    parameters, start, dt, steps, as.double(lengths), nsim, seed, engine_settings("Simulating")
  )
  attr(paths, "seed") <- seed
  paths
}
