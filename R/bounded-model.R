# Bounded Brownian motion.

#' Bounded Brownian motion
#'
#' A martingale that stays strictly inside a band: a forecast probability, a managed exchange rate
#' or a correlation. With \eqn{H} = `upper - lower` and the probit
#' \eqn{z = \Phi^{-1}((S - lower) / H)},
#' \deqn{dS = h e^{-z^2 / 2} dW.}
#' It is not a Brownian motion reflected at the bounds, which some fields call by the same name.
#'
#' The probit is an Ornstein-Uhlenbeck process that is repelled from 0 at the growth rate
#' \deqn{g = \pi h^2 / H^2.}
#' Carr prints twice this rate, under which \eqn{S} is no martingale; see `vignette("carr")`.
#'
#' @param start Today's level, strictly between the bounds.
#' @param volatility The peak volatility \eqn{h}, reached at the band's midpoint, in the units of
#'   `start` per square root of a year. It must be within a factor of 1e100 of the band's width.
#' @param lower,upper The bounds.
#' @return A model for [its law at a horizon][bounded_figures], [option_price()],
#'   [claims on a corridor][hitting_probability], [simulate()][simulate.estrisk_bounded] and
#'   [plot()][autoplot.estrisk_bounded]. Vectors give one parameter set for each element. `coef()`
#'   returns `volatility`.
#' @references Carr (2017). Bounded Brownian motion. *Risks* 5, 61.
#' @seealso [fit_bounded()]
#' @examples
#' model <- bounded_model(start = 3, volatility = 2, upper = 10)
#' model
#' quantile(model, c(0.05, 0.5, 0.95), horizon = 1)
#' @export
bounded_model <- function(start, volatility, lower = 0, upper = 1) {
  check_numbers(start)
  check_positive(volatility)
  check_band(lower, upper)
  given <- list(volatility = volatility, start = start, lower = lower, upper = upper)
  common_length(given)
  model <- new_bounded(do.call(cbind, lapply(given, as.double)))
  sets <- bounded_cells(model)
  check_inside_band(sets$start, sets, "start")
  check_each(
    sets$volatility, abs(log10(sets$volatility / sets$width)) <= 100,
    "within a factor of 1e100 of the band's width",
    arg = "volatility"
  )
  model
}

new_bounded <- function(parameters) {
  new_model("estrisk_bounded", "Bounded Brownian motion", parameters)
}

check_band <- function(lower, upper, scalar = FALSE, call = caller_env()) {
  check_numbers(lower, scalar, call = call)
  check_numbers(upper, scalar, call = call)
  size <- common_length(list(lower = lower, upper = upper), call)
  width <- as.double(upper) - as.double(lower)
  check_each(
    rep_len(upper, size), width > 0 & width < Inf, "above {.arg lower} by a finite amount",
    arg = "upper", call = call
  )
}

# `x` has one element for each of the `cells`.
check_inside_band <- function(x, cells, arg, call = caller_env()) {
  outside <- which(!is.finite(band_probit(x, cells)) & !is.na(cells$width))
  if (length(outside) > 0L) {
    i <- outside[[1L]]
    set <- if (cells$sets > 1L) paste(" in parameter set", (i - 1L) %% cells$sets + 1L) else ""
    abort_input(c(
      "{.arg {arg}} must be strictly between the bounds {cells$lower[[i]]} and {cells$upper[[i]]},
        but is {describe_value(x[[i]])}{set}.",
      i = "The process never reaches a bound. Are the level and the bounds in the same unit?"
    ), call = call)
  }
}

# One cell for each parameter set and each element of the named vectors in `...`, sets first: a list
# of the parameters, those vectors and what follows from them, all of one length.
bounded_cells <- function(model, ..., absorbed = FALSE, call = caller_env()) {
  check_class(
    model, "estrisk_bounded", "a result of {.fn bounded_model} or {.fn fit_bounded}",
    call = call
  )
  check_flag(absorbed, call = call)
  given <- lapply(list(...), as.double)
  size <- if (length(given) > 0L) common_length(given, call) else 1L
  sets <- nrow(model$parameters)
  check_result_size(sets, size, call)
  own <- lapply(stats::setNames(nm = colnames(model$parameters)), function(name) {
    as.vector(model$parameters[, name])
  })
  own$width <- own$upper - own$lower
  own$probit <- band_probit(own$start, own)
  own$growth <- growth_rate(own$volatility, own$width)
  if (absorbed && any(own$probit == 0, na.rm = TRUE)) {
    abort_input(c(
      "A process that starts at the midpoint is absorbed there at once.",
      i = "Start it on one side, or set {.code absorbed = FALSE}."
    ), call = call)
  }
  varying <- given[lengths(given) > 1L]
  c(
    lapply(own, rep.int, size), lapply(given, function(x) rep(rep_len(x, size), each = sets)),
    list(sets = sets, labels = if (sets > 1L) {
      do.call(paste, c(unname(Map(paste, names(varying), varying)), sep = ", "))
    })
  )
}

shape_cells <- function(values, cells) shape_figure(matrix(values, cells$sets), cells$labels)

growth_rate <- function(volatility, width) pi * (volatility / width)^2

# From the nearer bound, so that both ends of the band keep their digits. It is infinite on and
# beyond a bound, and 0 where only rounding parts `x` from the midpoint.
band_probit <- function(x, band) {
  below <- x - band$lower
  above <- band$upper - x
  rounding <- 2 * .Machine$double.eps * pmax(abs(band$lower), abs(band$upper))
  side <- sign(above - below) * (abs(above - below) > rounding | pmin(below, above) <= 0)
  side * stats::qnorm(pmax(pmin(below, above), 0) / (band$upper - band$lower))
}

band_level <- function(probit, band) {
  gap <- (band$upper - band$lower) * stats::pnorm(-abs(probit))
  ifelse(probit > 0, band$upper - gap, band$lower + gap)
}

# The standard deviation of the probit, net of its growth. `age` is the growth rate times the time.
probit_spread <- function(age) sqrt(-expm1(-2 * age))

# The standard normal shock that takes the probit from `from` to `to`.
probit_shock <- function(from, to, age) {
  ifelse(is.finite(to), (to - from + expm1(-age) * to) / probit_spread(age), to)
}

bounded_coefficients <- function(model) model$parameters[, "volatility", drop = FALSE]

bounded_with_coefficients <- function(model, values) {
  unless_invalid(replace_coefficients(model, values), values[, 1L] <= 0)
}

describe_bounded <- function(model) {
  span <- function(name) {
    paste(signif(unique(range(model$parameters[, name])), 7L), collapse = " to ")
  }
  sprintf("Today's level: %s. Lower bound: %s. Upper bound: %s.",
    span("start"), span("lower"), span("upper")
  )
}
