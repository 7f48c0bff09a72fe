# Fitting bounded Brownian motion.

#' Fit bounded Brownian motion
#'
#' Estimates the peak volatility of [bounded Brownian motion][bounded_model] by maximum likelihood,
#' given the bounds and the first observation. The last observation becomes today's level.
#'
#' Over a step the probit follows
#' \deqn{z' = a z + \sqrt{a^2 - 1} U,}
#' with \eqn{a = e^{g dt}} and a standard normal \eqn{U}. The estimate of \eqn{a} is the one root
#' above 1 of a cubic, and `nobs()` counts the steps.
#'
#' The bounds are not estimated, and the estimate depends on them: try others. The model has no
#' drift, so it does not describe a rate that is pulled back to the middle of its band.
#'
#' @inheritSection fit_vasicek Dates
#'
#' @section Standard errors and diagnostics:
#' The likelihood's standard error is too small if the shocks have heavy tails. The sandwich
#' variance \eqn{\sum_i s_i^2 / I^2}, from the scores \eqn{s_i} of the steps and the observed
#' information \eqn{I}, allows for such tails, but not for correlated scores. `print()` shows both.
#'
#' `residuals()` gives the estimates of \eqn{U}. The element `diagnostics` of `summary()` sets their
#' mean, skewness, kurtosis and two lag-1 correlations against those of independent normal shocks,
#' with large-sample standard errors. [goodness_of_fit()] tests their law.
#'
#' @section Estimation risk:
#' The default method is `"profile"`. The prior is flat in the log of the volatility. Normal draws
#' are of the logarithm of the volatility. All four take the shocks as normal. To carry the sandwich
#' error into a figure, use `as_fit(fit, vcov(fit, type = "sandwich"))`.
#'
#' The bootstrap's histories start at the first observation, and every draw keeps today's level.
#' Histories much longer than the critical time end very near a bound, which reveals the volatility
#' more sharply than data that stay inside do. The bootstrap then understates the error. It and
#' [goodness_of_fit()] refuse data that span more than 800 critical times.
#'
#' @param x At least three levels, all strictly between the bounds: a numeric vector (oldest first),
#'   a `ts`, a `zoo` or `xts` series, or a data frame with one column of dates and one of numbers.
#' @param lower,upper The bounds.
#' @param dt The step in years. It may be left out if `x` has dates, and must otherwise agree with
#'   them to 5%.
#' @param object A result of `fit_bounded()`.
#' @param parametrisation `NULL` or `"natural"`, the only one.
#' @param type `"likelihood"` for the inverse of the observed information, or `"sandwich"`.
#' @param ... Must be empty.
#' @return A fit, which answers [the usual generics][estrisk_fit] and works wherever a
#'   [bounded_model()] does.
#' @inherit bounded_model references
#' @examples
#' fit <- fit_bounded(house_forecast)
#' summary(fit)
#' estimation_risk(fit, cdf, at = 0.5, horizon = 1 / 2)
#'
#' robust <- as_fit(fit, vcov(fit, type = "sandwich"))
#' estimation_risk(robust, critical_time, method = "delta")
#' @export
fit_bounded <- function(x, lower = 0, upper = 1, dt) {
  series <- as_series(x, "x")
  check_band(lower, upper, scalar = TRUE)
  if (missing(dt) && is.null(series$dt)) {
    abort_input(c(
      "{.arg dt} is missing, and {.arg x} has no dates to give the step.",
      i = "Give it in years, such as {.code dt = 1 / 252} for trading days."
    ))
  }
  dt <- resolve_step(series, if (missing(dt)) series$dt else dt, given = !missing(dt))
  band <- list(lower = as.double(lower), upper = as.double(upper))
  probits <- observed_probits(series, band)
  sums <- probit_sums(probits)
  age <- do.call(bounded_estimate_cpp, sums)
  width <- band$upper - band$lower
  volatility <- volatility_of_age(age, width, dt)
  log_variance <- log_volatility_variances(probits, age)
  last <- length(probits)
  new_fit(
    bounded_model(series$values[[last]], volatility, lower, upper),
    estimates = list(
      natural = list(
        coef = c(volatility = volatility),
        vcov = matrix(volatility^2 * log_variance[["likelihood"]]),
        sandwich = volatility^2 * log_variance[["sandwich"]]
      ),
      working = list(
        coef = c(log_volatility = log(volatility)), vcov = matrix(log_variance[["likelihood"]])
      )
    ),
    working = "working", methods = c("profile", "delta", "normal", "bootstrap"),
    data = list(values = series$values, time = series$time, dt = dt, probits = probits, age = age),
    log_lik = sum(log_transition(probits[-last], probits[-1L], age, width)), nobs = last - 1L,
    class = "estrisk_bounded_fit"
  )
}

observed_probits <- function(series, band, call = caller_env()) {
  values <- series$values
  probits <- band_probit(values, band)
  outside <- which(is.infinite(probits))
  if (length(outside) > 0L) {
    places <- if (is.null(series$time)) outside else format(series$time[outside])
    places <- paste0(places, " (", signif(values[outside], 7L), ")")
    noun <- if (is.null(series$time)) "position" else "date"
    abort_input(c(
      "{.arg x} must be strictly between the bounds {band$lower} and {band$upper}, but is not at
        {describe_places(places, noun)}.",
      i = "Check {.arg lower} and {.arg upper}, or fit a stretch inside them.",
      i = "Do not nudge such values inside: those nearest a bound drive the estimate."
    ), call = call)
  }
  if (length(values) < 3L) {
    abort_input("{.arg x} needs at least 3 values, but has {length(values)}.", "fit", call)
  }
  if (all(probits == probits[[1L]])) {
    abort_input("{.arg x} is constant, so there is no volatility.", "fit", call)
  }
  probits
}

probit_sums <- function(probits) {
  lag <- probits[-length(probits)]
  change <- diff(probits)
  list(
    steps = length(lag), lag_squares = sum(lag^2), products = sum(lag * change),
    change_squares = sum(change^2)
  )
}

volatility_of_age <- function(age, width, dt) width * sqrt(age / (pi * dt))

# A step's log-likelihood is -age - log(spread) - u^2 / 2 and a constant. Slopes are in the age,
# whose derivative in the log of the volatility is 2 age.
log_volatility_variances <- function(probits, age) {
  u <- probit_shock(probits[-length(probits)], probits[-1L], age)
  precision <- 1 / expm1(2 * age)
  scaled <- probits[-1L] * sqrt(precision)
  u_slope <- -scaled - u * precision
  u_curvature <- (scaled + 2 * u * precision) * (1 + precision) - u_slope * precision
  scores <- -2 * age * (1 + precision + u * u_slope)
  information <- 4 * age^2 * sum(u_slope^2 + u * u_curvature - 2 * precision * (1 + precision))
  c(likelihood = 1 / information, sandwich = sum(scores^2) / information^2)
}

#' @rdname fit_bounded
#' @export
vcov.estrisk_bounded_fit <- function(object, parametrisation = NULL,
                                     type = c("likelihood", "sandwich"), ...) {
  check_no_dots(...)
  estimate <- estimate_in(object, parametrisation)
  if (check_choice(type, c("likelihood", "sandwich")) == "sandwich") {
    estimate$vcov[] <- estimate$sandwich
  }
  estimate$vcov
}

bounded_from_working <- function(fit, values, parametrisation) {
  with_coefficients(as_model(fit), cbind(volatility = exp(values[, 1L])))
}

bounded_likelihood <- function(fit) {
  sums <- probit_sums(fit$data$probits)
  function(values) {
    age <- fit$data$age * exp(2 * (values[, 1L] - fit$estimates$working$coef[[1L]]))
    # Divided through by exp(2 age), so that nothing overflows.
    decay <- exp(-age)
    pull <- -expm1(-age)
    squares <- decay^2 * sums$change_squares - 2 * decay * pull * sums$products +
      pull^2 * sums$lag_squares
    spread <- probit_spread(age)
    ifelse(spread > 0, -sums$steps * (age + log(spread)) - squares / (2 * spread^2), -Inf)
  }
}

refit_bounded <- function(fit, first, count, seed, statistics) {
  data <- fit$data
  # The probits grow by a factor of sqrt(2) in each critical time, and their squares must be finite.
  critical_times <- fit$nobs * data$dt / critical_time(fit)
  if (critical_times > 800) {
    abort_input(c(
      "The data span {format_count(critical_times)} critical times, past the limit of 800 for
        simulated refits.",
      i = "The model would have left for a bound long ago, so it does not describe this series."
    ), "limit", call = NULL)
  }
  refits <- bounded_refits_cpp(
    data$probits[[1L]], data$age, fit$nobs, statistics, first, count, seed,
    engine_settings("Refitting")
  )
  volatility <- volatility_of_age(refits[, 1L], bounded_cells(fit)$width, data$dt)
  list(
    parameters = with_coefficients(as_model(fit), cbind(volatility)),
    statistics = refits[, -1L, drop = FALSE]
  )
}

bounded_bootstrap <- function(fit, first, count, seed) {
  refit_bounded(fit, first, count, seed, statistics = FALSE)$parameters
}

bounded_statistics <- function(fit, count, seed) {
  refit_bounded(fit, 0, count, seed, statistics = TRUE)
}

describe_bounded_data <- function(fit) {
  paste0(format_count(length(fit$data$values)), " levels, ", describe_step(fit$data$dt))
}

bounded_arguments <- function(fit) {
  data <- fit$data
  x <- if (is.null(data[["time"]])) data$values else dated_frame(data$time, data$values)
  band <- bounded_cells(fit)
  list(
    fitter = "fit_bounded",
    given = list(x = x, lower = band$lower, upper = band$upper, dt = data$dt)
  )
}

# The level is a martingale, so each one is the mean of the next.
#' @export
fitted.estrisk_bounded_fit <- function(object, ...) {
  check_no_dots(...)
  utils::head(object$data$values, -1L)
}
