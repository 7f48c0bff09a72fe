# Maximum likelihood for a family in plain R.

#' Fit a model of your own
#'
#' Estimates the parameters of a [model_family()] by maximum likelihood. The covariance is the
#' inverse of the observed information. That is exact for a formula that runs in C++, and otherwise
#' found by numerical differences.
#'
#' The search needs no derivatives, and finds the scale of each parameter by itself. It ends at a
#' peak of the likelihood that lies uphill from the family's `start`. A `start` that is computed
#' from the data is the safest. If the likelihood may have several peaks, try several starts.
#'
#' @section Fits without a smooth peak:
#' These get a warning of class `estrisk_warning_boundary`, a `status`, and no standard errors. The
#' profile and the bootstrap still work, as a rough guide.
#' * `boundary`: the likelihood is flat in the parameters named, or rises as they go to an end of
#'   their range. They may also be ones that the data cannot tell apart. Hold one of them `fixed`.
#' * `non-regular`: the maximum is at a corner or a cliff, as when a parameter is the end of the
#'   support.
#'
#' A search that does not come to rest has the status `not converged`, and the warning
#' `estrisk_warning_convergence`. A likelihood that has no bound is the error `estrisk_error_fit`.
#'
#' @section Estimation risk:
#' The default method of [estimation_risk()] is `"profile"`. The bootstrap refits data from the
#' family's simulator. It reports the share of refits that have no maximum, and the share "at an end
#' of a range": those in which a positive parameter, or the odds of a unit one, is over 3,000 times
#' larger or smaller than its estimate. The posterior uses the family's `log_prior`, and prints it.
#'
#' @param family A result of [model_family()], or the name of a law of [loss_model()].
#' @param data A vector, a data frame or a matrix, which the family's functions get as it is. Rows
#'   whose missing values make the log-density missing are left out, with a warning.
#' @param fixed Values at which to hold some coefficients, under the names that `coef()` gives
#'   them. It still shows them, with a variance of 0, and they do not count as degrees of freedom.
#' @return A fit for [estimation_risk()], [the usual generics][estrisk_fit],
#'   [anova()][anova.estrisk_fit] and [update()][update.estrisk_fit]. [capabilities()] lists the
#'   rest. `simulate()` gives the `nsim` sets of data that the bootstrap refits under the same seed:
#'   the columns of a matrix if `data` is a vector, and otherwise a list.
#' @examples
#' # A regression whose spread grows with the speed
#' braking <- model_family(
#'   "Braking distance", c(a = "real", b = "real", spread = "positive"),
#'   log_density = ~ dnorm(dist, a * speed + b * speed^2, spread * speed, log = TRUE),
#'   simulate = function(par, data) {
#'     data$dist <- with(data, rnorm(speed, par$a * speed + par$b * speed^2, par$spread * speed))
#'     data
#'   }
#' )
#' fit <- fit_model(braking, cars)
#' fit
#' anova(fit, fit_model(braking, cars, fixed = c(b = 0)))
#'
#' at_30 <- function(model) sum(coef(model)[c("a", "b")] * c(30, 900))
#' estimation_risk(fit, at_30)
#' estimation_risk(fit, at_30, method = "bootstrap", draws = 200, seed = 1)
#' @export
fit_model <- function(family, data, fixed = NULL) {
  call <- environment()
  family <- check_family(family, setdiff(law_names(), "constant"), own = TRUE)
  if (missing(data)) abort_input("{.arg data} is missing, and has no default.")
  fit_custom(family, check_rows(data, call), fixed, call)
}

check_rows <- function(data, call) {
  plain <- is.numeric(data) || is.logical(data)
  if (!(is.data.frame(data) || plain && length(dim(data)) <= 2L) || NROW(data) == 0L) {
    abort_input(
      "{.arg data} must be a numeric vector, a matrix or a data frame with at least one row, but is
      {describe_value(data)}.",
      call = call
    )
  }
  if (plain && length(dim(data)) == 1L) as.vector(data) else data
}

# `recording` holds the fields that fit_severity() adds to its model. A fit that is one of many
# runs spares the test of its simulator.
fit_custom <- function(family, rows, fixed, call, recording = list(), is_run = FALSE) {
  record <- if (is.character(family)) builtin_law(family) else family
  check_column_names(record, rows, call)
  warn_of_no_log(record$log_density)
  if (!is.character(family)) family <- record <- self_contained(record, colnames(rows))
  fixed <- check_fixed(fixed, record$parameters, call)
  seen <- shifted_rows(rows, recording[["shift"]] %||% 0)
  complete <- stats::complete.cases(seen)
  start <- starting_values(record, some_rows(seen, complete), fixed, call)
  rows <- some_rows(rows, usable_rows(record, as.list(start), seen, complete, call))
  model <- rlang::exec(new_custom, family, t(start), !!!recording)
  model$fixed <- fixed
  data <- custom_data(rows)
  if (is_law_family(record)) model$plain <- assumed_law(record, start, data)
  check_start(model, data, call)

  free <- free_ranges(model)
  searched <- search_custom(model, rows, c(map_ranges(t(start[names(free)]), free, "to")))
  model <- searched$model
  found <- searched$found
  height <- custom_height(model, rows)
  status <- suppressWarnings(peak_status(height, found, free, call))
  model$parameters <- custom_from_working(model, t(found$point))
  if (is_law_family(record)) model$plain <- examine_fitted_law(model, data, start, call)
  if (is.null(found$factor)) {
    found$spreads <- suppressWarnings(axis_steps(
      height, found$point, found$height, widest_steps(free)
    ))
  }
  fit <- new_custom_fit(model, data, found)
  fit$status <- status
  warn_of_status(fit)
  if (is_run) {
    return(fit)
  }
  if (!is.character(family)) tell_of_obstacles(fit, rows)
  check_simulator(fit, call)
}

# The peak that is `found`, and the `model`. That is marked `in_r` if R gives another likelihood
# there than the tape does, and `rough` if Newton's method cannot be trusted to find such a peak.
search_custom <- function(model, rows, start) {
  widest <- widest_steps(free_ranges(model))
  height <- custom_height(model, rows)
  taped <- is_tape(likelihood_tape(model, rows))
  differs <- function(point) {
    both <- suppressWarnings(c(plain_height(model, rows)(point), height(point)))
    both[[1L]] != both[[2L]] && !isTRUE(abs(diff(both)) <= 1e-9 * (1 + min(abs(both))))
  }
  found <- if (!taped || !differs(start)) suppressWarnings(find_peak(height, start, widest))
  if (taped) {
    if (is.null(found) || differs(found$point)) {
      model$in_r <- TRUE
      return(search_custom(model, rows, start))
    }
    exact <- if (is.null(found$factor)) {
      hidden_peak(model, rows, found)
    } else {
      exact_peak(model, rows, found)
    }
    model$rough <- is.null(exact)
    found <- exact %||% found
  }
  list(model = model, found = found)
}

widest_steps <- function(ranges) ifelse(ranges == "real", Inf, 1)

# The `rows` as the user gave them, and their `values` if they are one column of numbers.
custom_data <- function(rows) {
  column <- if (is.data.frame(rows) && ncol(rows) == 1L) rows[[1L]] else rows
  list(rows = rows, values = if (is.numeric(column) && NCOL(column) == 1L) as.double(column))
}

new_custom_fit <- function(model, data, found) {
  free <- free_ranges(model)
  model$origin <- found$point
  size <- length(free)
  vcov <- if (is.null(found$factor)) matrix(NA_real_, size, size) else tcrossprod(found$factor)
  estimate <- coef(model)
  own <- match(names(free), names(estimate))
  natural <- diag(0, length(estimate))
  natural[own, own] <- vcov * crossprod(map_ranges(t(estimate[own]), free, "slope"))
  working <- list(coef = stats::setNames(found$point, names(free)), vcov = vcov)
  working$spreads <- found[["spreads"]]
  new_fit(
    model, list(natural = list(coef = estimate, vcov = natural), working = working),
    working = "working", methods = "profile", data = data, log_lik = found$height,
    nobs = NROW(data$rows)
  )
}

# The log-likelihood of `rows`, as a function of one set of working parameters.
custom_height <- function(model, rows) {
  if (!is_tape(likelihood_tape(model, rows))) {
    return(plain_height(model, rows))
  }
  height_by_rows(custom_heights(model, rows))
}

plain_height <- function(model, rows) {
  log_lik <- natural_likelihood(model, rows)
  par <- as.list(custom_coefficients(model)[1L, ])
  free <- free_ranges(model)
  places <- match(names(free), names(par))
  positive <- which(free == "positive")
  unit <- which(free == "unit")
  function(point) {
    if (any(abs(point[positive]) > 700) || any(abs(point[unit]) > 36)) {
      return(-Inf)
    }
    point[positive] <- exp(point[positive])
    point[unit] <- 1 / (1 + exp(-point[unit]))
    par[places] <- point
    total <- tryCatch(log_lik(par), error = function(error) NaN)
    if (is.na(total)) -Inf else total
  }
}

# The same of `par`. A recorded loss has the density of one that is known to exceed the threshold.
natural_likelihood <- function(model, rows) {
  log_density <- part_function(law_record(model), "log_density")
  rows <- shifted_rows(rows, model$shift)
  threshold <- model[["truncation"]] %||% -Inf
  if (threshold == -Inf) {
    return(function(par) sum(log_density(par, rows)))
  }
  bound <- bind_law(law_of_custom(model, NULL, NULL))
  function(par) {
    bound$sets <- list(par)
    recorded <- plain_log_survival(bound, threshold, 1L)
    if (recorded > -Inf) sum(log_density(par, rows)) - length(rows) * recorded else -Inf
  }
}

custom_likelihood <- function(fit) {
  check_unchanged(fit)
  heights <- custom_heights(fit, fit$data$rows)
  function(values) {
    totals <- suppressWarnings(heights(values))
    replace(totals, totals == Inf, -Inf)
  }
}

# The search takes an error for an impossible parameter, which would hide a missing function.
check_unchanged <- function(fit) {
  par <- as.list(custom_coefficients(fit)[1L, ])
  found <- try_part("log_density", natural_likelihood(fit, fit$data$rows)(par), NULL)
  if (!isTRUE(abs(found - fit$log_lik) <= 1e-8 * (1 + abs(fit$log_lik)))) {
    abort_family(c(
      "The family's {.arg log_density} no longer gives the log-likelihood that was fitted.",
      i = "It must depend on {.arg par} and {.arg data} alone, and draw no random numbers."
    ), NULL)
  }
}
