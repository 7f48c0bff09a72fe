# The yearly return of an asset class.

#' The yearly return of an asset class
#'
#' A shifted lognormal law for the simple yearly return, \eqn{\exp(meanlog + sdlog \cdot Z) + shift}
#' with a standard normal \eqn{Z}. Give either those three parameters or the moments. The moments
#' are safer, because in a nearly normal law `meanlog` and `shift` nearly cancel.
#'
#' A `skewness` of 0 gives the normal law, and a negative one the mirror image of a shifted
#' lognormal, which has a highest return and no lowest. The family is smooth through 0.
#'
#' Returns are decimals. To convert parameters in per cent, subtract `log(100)` from `meanlog` and
#' divide `shift` by 100.
#'
#' @param mean,sd,skewness The moments of the return. `mean` lies between -1 and 1, `sd` is at most
#'   1, and `skewness` lies from -10 to 10.
#' @param meanlog,sdlog,shift The parameters, instead of the moments.
#' @param nobs The number of years from which `mean` and `sd` were estimated, if the history itself
#'   is not at hand. The result is then a fit. Its two estimates are independent, with the
#'   normal-theory variances \eqn{sd^2 / nobs} and \eqn{sd^2 / (2 nobs)}, and the skewness counts as
#'   known. It has no likelihood, and [estimation_risk()] takes `"delta"` or `"normal"`.
#' @return A model or fit for [fund_model()], whose coefficients are the moments. `plot()` shows its
#'   density, and `simulate()` is as for a fund.
#' @seealso [fit_asset()]
#' @inherit gainsharing_cost references
#' @examples
#' asset_model(meanlog = 3.576 - log(100), sdlog = 0.24905, shift = -0.31033)
#' asset_model(mean = 0.12, sd = 0.2, skewness = 0.1, nobs = 84)
#' @export
asset_model <- function(mean = NULL, sd = NULL, skewness = 0, meanlog = NULL, sdlog = NULL,
                        shift = 0, nobs = NULL) {
  by_parameters <- !is.null(meanlog) || !is.null(sdlog) || !missing(shift)
  if (by_parameters == (!is.null(mean) || !is.null(sd) || !missing(skewness))) {
    abort_input(
      "Give either {.arg mean}, {.arg sd} and {.arg skewness}, or {.arg meanlog}, {.arg sdlog} and
      {.arg shift}."
    )
  }
  if (by_parameters) {
    check_numbers(meanlog, scalar = TRUE)
    check_positive(sdlog, scalar = TRUE)
    check_numbers(shift, scalar = TRUE)
    size <- exp(meanlog + sdlog^2 / 2)
    spread <- sqrt(expm1(sdlog^2))
    moments <- c(size + shift, size * spread, spread * (spread^2 + 3))
    hint <- "From per cent, subtract `log(100)` from `meanlog` and divide `shift` by 100."
  } else {
    check_numbers(mean, scalar = TRUE)
    check_positive(sd, scalar = TRUE)
    check_numbers(skewness, scalar = TRUE)
    moments <- c(mean, sd, skewness)
    hint <- decimal_return_hint
  }
  check_asset_moments(moments, hint)
  if (is.null(nobs)) {
    return(new_asset(moments))
  }
  check_count(nobs, 2L, 1e6)
  new_asset_fit(
    new_asset(moments, free = 1:2), diag(c(moments[[2L]]^2, 0.5)) / nobs,
    methods = c("delta", "normal"), data = list(), log_lik = NA_real_, nobs = nobs
  )
}

check_asset_moments <- function(moments, hint, call = caller_env()) {
  if (!isTRUE(abs(moments[[1L]]) < 1 && moments[[2L]] <= 1)) {
    abort_input(c(
      "A yearly return needs a mean between -1 and 1 and a standard deviation of at most 1, but
      these are {signif(moments[[1L]], 5)} and {signif(moments[[2L]], 5)}.",
      i = hint
    ), call = call)
  }
  skewness <- moments[[3L]]
  check_each(skewness, abs(skewness) <= 10, "from -10 to 10", call = call)
}

# One rate, such as a hurdle or a constant return, in each element.
check_yearly_rate <- function(x, scalar = FALSE, arg = caller_arg(x), call = caller_env()) {
  check_numbers(x, scalar, arg, call)
  check_each(x, abs(x) < 1, "strictly between -1 and 1", decimal_return_hint, arg, call)
}

# Returns list(values, time), oldest first.
check_yearly_returns <- function(x, arg = caller_arg(x), call = caller_env()) {
  force(arg)
  series <- as_dated(x, arg, call)
  values <- series$values
  check_each(values, values >= -1, "-1 (a total loss) or more", decimal_return_hint, arg, call)
  if (mostly_doubles(cbind(values))) {
    abort_input(
      c("Most of {.arg {arg}} are 100% or more in size.", i = decimal_return_hint),
      call = call
    )
  }
  step <- if (!is_counter(series$time)) time_step(series$time, arg, call)
  if (!is.null(step) && abs(step - 1) > 0.05) {
    abort_input(c(
      "{.arg {arg}} must be yearly, but the dates are {signif(step, 4)} years apart.",
      i = "Compound them to yearly returns."
    ), call = call)
  }
  series
}

asset_moment_names <- c("mean", "sd", "skewness")

# `free` says which moments are coefficients.
new_asset <- function(moments, free = 1:3) {
  parameters <- matrix(as.double(moments), ncol = 3L, dimnames = list(NULL, asset_moment_names))
  new_model("estrisk_asset", "Shifted lognormal return", parameters, free = free)
}

asset_coefficients <- function(model) {
  `colnames<-`(model$parameters, asset_moment_names)[, model$free, drop = FALSE]
}

describe_asset <- function(model) {
  if (3L %in% model$free) {
    return(character())
  }
  paste("Skewness taken as known:", format_number(model$parameters[[1L, 3L]]))
}

#' @export
simulate.estrisk_asset <- function(object, nsim = 1, seed = NULL, years = NULL, ...) {
  years <- years %||% if (is.null(object[["data"]]$values)) 30 else object$nobs
  simulate(lone_asset_fund(object), nsim, seed, years, ...)
}

#' @rawNamespace S3method(ggplot2::autoplot, estrisk_asset)
autoplot.estrisk_asset <- function(object, ...) {
  check_no_dots(...)
  moments <- object$parameters[1L, ]
  scores <- seq(-3.7, 3.7, length.out = 400L)
  value <- moments[[1L]] + moments[[2L]] * standard_asset_return(moments[[3L]], scores)
  curve <- data.frame(value, density = exp(asset_log_density(moments, value)))
  history <- object[["data"]]$values
  bars <- if (!is.null(history)) {
    ggplot2::geom_histogram(
      ggplot2::aes(y = ggplot2::after_stat(.data$density)), data.frame(value = history),
      breaks = pretty(history, ceiling(sqrt(length(history))) + 2L),
      fill = "grey85", colour = "white"
    )
  }
  ggplot2::ggplot(curve, ggplot2::aes(.data$value)) +
    bars +
    ggplot2::geom_line(ggplot2::aes(y = .data$density), colour = palette[["blue"]]) +
    ggplot2::scale_x_continuous(labels = percent_labels) +
    ggplot2::labs(title = object$title, x = "Yearly return", y = "Density") +
    plot_theme()
}

asset_with_coefficients <- function(model, values) {
  unless_invalid(
    replace_coefficients(model, values), values[, colnames(values) == "sd", drop = FALSE] <= 0
  )
}

asset_study <- function(model) {
  list(
    size = model[["nobs"]], refit = fit_asset,
    draw = function(n, seed) c(simulate(model, 1, seed, years = n))
  )
}
