# Claims on a corridor.

#' Claims on a corridor
#'
#' Figures of [bounded Brownian motion][bounded_model] from its start \eqn{S} until it leaves a
#' corridor from \eqn{D} to \eqn{U} inside the band. Prices are not discounted.
#'
#' * `hitting_probability()`: the probability of reaching `level`, and of doing so before `before`.
#'   For \eqn{U} before \eqn{D} it is \eqn{(S - D) / (U - D)}, whatever the volatility.
#' * `green_function()`: the mean time spent at the level \eqn{K} until the exit, per unit of level:
#'   \deqn{G(S, K) = L(S, K) e^{k^2} / h^2,}
#'   where \eqn{k} is the probit of \eqn{K}. With `type = "local_time"` it is the mean variance that
#'   accrues there, \deqn{L(S, K) = 2 (\min(S, K) - D) (U - \max(S, K)) / (U - D).}
#' * `mean_exit_time()`: the integral of \eqn{G} over \eqn{K}, in years.
#' * `butterfly_price()`: the mean of a payoff at `maturity` that is 0 outside the corridor and
#'   peaks at `strike`. With `type = "hitting"` the peak is 1, and the price is the probability that
#'   the process is then inside the corridor and reaches the strike before it leaves. With
#'   `"local_time"` the payoff is \eqn{L}, and the price is the mean local time at the strike from
#'   then until the exit.
#'
#' A process that starts outside the corridor has left it, so its Green function and its exit time
#' are 0. Carr's equations 24 and 37 are corrected here; see `vignette("carr")`.
#'
#' @param model A result of [bounded_model()] or [fit_bounded()].
#' @param level Levels to reach, strictly inside the band.
#' @param before Levels that must not be reached first: one, or one for each `level`. `NULL` gives
#'   the probability of ever reaching `level`.
#' @param corridor Two rising levels, strictly inside the band.
#' @param at Levels.
#' @param strike Levels strictly inside the corridor.
#' @param maturity Times to maturity in years: one, or one for each strike.
#' @param type See Details.
#' @inherit cdf return
#' @inherit bounded_model references
#' @examples
#' model <- bounded_model(start = 3, volatility = 2, upper = 10)
#' hitting_probability(model, level = 7, before = 1)
#' green_function(model, at = 4, corridor = c(1, 7))
#' mean_exit_time(model, corridor = c(1, 7))
#' butterfly_price(model, strike = 4, maturity = 1, corridor = c(1, 7))
#' @export
hitting_probability <- function(model, level, before = NULL) {
  check_numbers(level)
  if (!is.null(before)) check_numbers(before)
  cells <- bounded_cells(model, level = level, before = before %||% Inf)
  check_inside_band(cells$level, cells, "level")
  if (any(cells$level == cells$before)) abort_input("{.arg before} must differ from {.arg level}.")
  rising <- cells$level > cells$start
  # The martingale ends at `level`, or else at `before` or the bound behind it.
  bound <- ifelse(rising, cells$lower, cells$upper)
  between <- function(x, a, b) x >= pmin(a, b) & x <= pmax(a, b)
  end <- ifelse(between(cells$before, bound, cells$start), cells$before, bound)
  blocked <- between(cells$before, cells$start, cells$level)
  shape_cells(ifelse(blocked, 0, (cells$start - end) / (cells$level - end)), cells)
}
attr(hitting_probability, "all_draws") <- TRUE

#' @rdname hitting_probability
#' @export
green_function <- function(model, at, corridor, type = c("time", "local_time")) {
  check_numbers(at)
  type <- check_choice(type, c("time", "local_time"))
  cells <- bounded_cells(model, at = at)
  corridor_probits(corridor, cells)
  values <- mean_local_time(cells$start, cells$at, corridor)
  if (type == "time") {
    log_speed <- band_probit(cells$at, cells)^2 - 2 * log(cells$volatility)
    values <- ifelse(values > 0, exp(log(values) + log_speed), 0)
  }
  shape_cells(values, cells)
}
attr(green_function, "all_draws") <- TRUE

#' @rdname hitting_probability
#' @export
mean_exit_time <- function(model, corridor) {
  cells <- bounded_cells(model)
  ends <- corridor_probits(corridor, cells)
  bounded_exit_time_cpp(cbind(cells$probit, ends), cells$growth / pi, engine_settings())
}
attr(mean_exit_time, "all_draws") <- TRUE

#' @rdname hitting_probability
#' @export
butterfly_price <- function(model, strike, maturity, corridor, type = c("hitting", "local_time")) {
  check_numbers(strike)
  check_not_negative(maturity)
  type <- check_choice(type, c("hitting", "local_time"))
  cells <- bounded_cells(model, strike = strike, maturity = maturity)
  ends <- corridor_probits(corridor, cells)
  check_each(strike, strike > corridor[[1L]] & strike < corridor[[2L]], "inside {.arg corridor}")
  peak <- mean_local_time(cells$strike, cells$strike, corridor)
  values <- mean_local_time(cells$start, cells$strike, corridor) / peak
  age <- cells$growth * cells$maturity
  later <- which(age > 0)
  probits <- cbind(cells$probit, ends[, 1L], band_probit(cells$strike, cells), ends[, 2L])
  values[later] <- bounded_butterfly_cpp(
    probits[later, , drop = FALSE], age[later], engine_settings("Pricing")
  )
  shape_cells(if (type == "hitting") values else values * peak, cells)
}
attr(butterfly_price, "all_draws") <- TRUE

# Checks the corridor, and gives the probits of its two ends in each cell.
corridor_probits <- function(corridor, cells, call = caller_env()) {
  check_numbers(corridor, call = call)
  if (length(corridor) != 2L || corridor[[1L]] >= corridor[[2L]]) {
    abort_input("{.arg corridor} must be two levels, the lower one first.", call = call)
  }
  do.call(cbind, lapply(as.double(corridor), function(end) {
    check_inside_band(rep_len(end, length(cells$start)), cells, "corridor", call)
    band_probit(end, cells)
  }))
}

# Carr's equation 21.
mean_local_time <- function(start, at, corridor) {
  share <- pmax(pmin(start, at) - corridor[[1L]], 0) / (corridor[[2L]] - corridor[[1L]])
  2 * share * pmax(corridor[[2L]] - pmax(start, at), 0)
}
