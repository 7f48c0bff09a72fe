# Simulating bounded Brownian motion.

#' Simulate bounded Brownian motion
#'
#' Draws paths by the [exact transition][bounded_figures], so the step causes no error. With
#' the growth rate \eqn{g} of [bounded_model()] and a standard normal \eqn{U}, the probit moves to
#' \deqn{z' = a z + \sqrt{a^2 - 1} U, \quad a = e^{g dt}.}
#'
#' The state is the probit. Long after the critical time a level may round to a bound, although the
#' process never reaches one, and [fit_bounded()] then refuses the path.
#'
#' @inheritParams simulate.estrisk_vasicek
#' @param object A result of [bounded_model()] or [fit_bounded()].
#' @param nsim The number of paths. A model of several parameter sets gives one path for each, and
#'   `nsim` must be their number. A result holds at most 250 million levels.
#' @param horizon The length of the paths from today's level, in years: a whole number of steps.
#'   With `NULL`, a model runs for one year, and a fit gives histories like its data, from the
#'   first observation. These are the histories that the bootstrap refits under the same seed.
#' @param absorbed `TRUE` stops each path when it first reaches the band's midpoint, even between
#'   two steps. Until then it is the free path of the same seed.
#' @return A matrix with one column for each path, whose first row is the start. The attribute
#'   `seed` records the seed.
#' @inherit bounded_model references
#' @examples
#' model <- bounded_model(start = 3, volatility = 2, upper = 10)
#' simulate(model, nsim = 3, seed = 1, horizon = 1, dt = 1 / 4)
#' @export
simulate.estrisk_bounded <- function(object, nsim = 1, seed = NULL, horizon = NULL, dt = NULL,
                                     absorbed = FALSE, ...) {
  check_no_dots(...)
  check_count(nsim, 1L, max_result_size)
  data <- object[["data"]]
  dt <- dt %||% data$dt %||% (1 / 12)
  check_positive(dt, scalar = TRUE)
  if (is.null(horizon) && !is.null(data$values)) {
    horizon <- object$nobs * data$dt
    object$parameters[, "start"] <- data$values[[1L]]
  }
  sets <- bounded_cells(object, absorbed = absorbed)
  if (!sets$sets %in% c(1L, nsim)) {
    abort_input("{.arg nsim} must be {sets$sets}, one path for each parameter set.")
  }
  steps <- count_steps(horizon %||% 1, dt)
  check_result_size(steps + 1, nsim)
  seed <- resolve_seed(seed)
  paths <- bounded_paths_cpp(
    cbind(sets$start, sets$probit, sets$lower, sets$upper, sets$growth * dt), absorbed, steps, nsim,
    seed, engine_settings("Simulating")
  )
  attr(paths, "seed") <- seed
  paths
}

bounded_study <- function(model) {
  values <- model[["data"]]$values
  dt <- model[["data"]]$dt %||% (1 / 12)
  band <- as.list(model$parameters[1L, ])
  starting_at <- function(start) new_bounded(`[<-`(model$parameters, , "start", start))
  list(
    size = if (!is.null(values)) length(values),
    draw = function(n, seed) {
      c(simulate(starting_at(values[1L] %||% band$start), 1, seed, (n - 1) * dt, dt))
    },
    refit = function(x) fit_bounded(x, band$lower, band$upper, dt),
    in_state = function(x) starting_at(x[[length(x)]])
  )
}
