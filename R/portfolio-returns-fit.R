# Fitting the joint returns of several assets.

#' Fit the joint returns of several assets
#'
#' Estimates the means and covariance matrix of returns that are independent from one date to the
#' next, and keeps the dates as scenarios for Omega.
#'
#' The covariance \eqn{S} has the divisor \eqn{T - 1} for \eqn{T} dates, as in [cov()]. `logLik()`
#' is the maximum of the normal likelihood, and `vcov()` follows normal theory:
#' \eqn{S_{ij} / T} between two means, and \eqn{(S_{ik} S_{jl} + S_{il} S_{jk}) / (T - 1)} between
#' \eqn{S_{ij}} and \eqn{S_{kl}}. Heavy tails make the second too small. With \eqn{n} assets there
#' are \eqn{n (n + 3) / 2} parameters, so `vcov()` is formed only on request, for at most 100
#' assets. Standard errors and Wald intervals have no such limit.
#'
#' @section Estimation risk:
#' The default method of [estimation_risk()] is `"bootstrap"`. It resamples whole dates, so it
#' keeps heavy tails and the dependence between assets, but not that between dates. The other
#' methods take the returns as normal, and no figure that rests on the scenarios. `"delta"` and
#' `"normal"` take at most 40 assets, and `"profile"` 8. The posterior is exact, under Jeffreys's
#' prior.
#'
#' @param returns Simple returns as decimals, with a column for each asset: a matrix,
#'   a data frame, which may have a column of dates, or a `ts`, `zoo` or `xts` series. There must be
#'   more dates than assets. Prices and per cent are detected as in [omega_ratio()].
#' @param object A result of `fit_returns()` or [returns_model()].
#' @param nsim The number of periods.
#' @inheritParams estimation_risk
#' @param ... Must be empty.
#' @return A fit that answers [the usual generics][estrisk_fit] and works wherever a
#'   [returns_model()] does.
#'
#'   `simulate()` gives a matrix of `nsim` rows and a column for each asset, with the attribute
#'   `seed`. A model draws normal returns. A fit draws its own dates, and `nobs(object)` rows are
#'   the bootstrap's first resample under that seed. `residuals()` are the returns less their means.
#'
#'   `plot()` sets each asset's mean against its standard deviation, for a fit with 95% intervals.
#' @inherit optimal_portfolio references
#' @examples
#' prices <- as.matrix(dow_prices[c("AAPL", "HD", "KO", "XOM")])
#' fit <- fit_returns(diff(prices) / head(prices, -1))
#' fit
#' plot(fit)
#' simulate(fit, 3, seed = 1)
#' @order 1
#' @export
fit_returns <- function(returns) {
  call <- environment()
  series <- as_returns(returns)
  values <- series$values
  dates <- nrow(values)
  size <- ncol(values)
  check_limit(size, max_assets, "The number of assets")
  if (dates <= size) {
    abort_input(c(
      "{.arg returns} must have more dates than assets, but has {dates} row{?s} and {size}
      column{?s}.",
      x = "The covariance matrix would be singular.",
      i = "Use more dates or fewer assets, or a shrinkage estimate in {.fn returns_model}."
    ), "singular")
  }
  constant <- vapply(seq_len(size), function(j) {
    ends <- range(values[, j])
    ends[[2L]] - ends[[1L]] <= 1e-10 * max(abs(ends))
  }, NA)
  if (any(constant)) {
    abort_input(c(
      "The returns of {.val {colnames(values)[constant]}} never vary.", i = riskless_hint
    ), "singular")
  }
  model <- new_returns_model(
    returns_moments_cpp(values, engine_settings()), colnames(values),
    "The covariance matrix of {.arg returns}", call, values
  )
  warn_per_cent_returns(values, "returns")
  log_lik <- -dates / 2 * (size * (log(2 * pi) + 1 + log1p(-1 / dates)) + model$log_determinant)
  # No `estimates`: their covariance grows as the fourth power of the number of assets.
  fit <- new_fit(
    model, list(), "natural", c("bootstrap", "delta"), series, log_lik, dates, "estrisk_returns_fit"
  )
  fit$bootstrap_title <- "Bootstrap of dates"
  fit
}

max_vcov_assets <- 100L
max_delta_assets <- 40L

describe_returns_data <- function(fit) {
  dates <- fit$data$dates
  paste0(
    format_count(fit$nobs), " dates of ", count_assets(length(fit$assets)),
    if (!is.null(dates)) paste0(", ", paste(format(range(dates)), collapse = " to "))
  )
}

#' @export
coef.estrisk_returns_fit <- function(object, parametrisation = NULL, ...) {
  check_choice(parametrisation %||% "natural", "natural", "parametrisation")
  coef(as_model(object), ...)
}

# For a matrix A, the blocks A and (A_ik A_jl + A_il A_jk) over the pairs i >= j and k >= l.
moment_blocks <- function(model, a) {
  places <- covariance_places(model)
  i <- places$row
  j <- places$column
  means <- seq_along(model$assets)
  blocks <- matrix(0, count_moments(model), count_moments(model))
  blocks[means, means] <- a
  blocks[-means, -means] <- a[i, i] * a[j, j] + a[i, j] * a[j, i]
  blocks
}

moment_divisors <- function(fit) fit$nobs - (seq_len(count_moments(fit)) > length(fit$assets))

#' @export
vcov.estrisk_returns_fit <- function(object, parametrisation = NULL, ...) {
  check_limit(length(object$assets), max_vcov_assets, "For a full covariance, the number of assets")
  terms <- names(coef(object, parametrisation, ...))
  vcov <- moment_blocks(object, covariance_matrix(object)) / moment_divisors(object)
  dimnames(vcov) <- list(terms, terms)
  vcov
}

returns_standard_errors <- function(fit) {
  places <- covariance_places(fit)
  variances <- asset_variances(fit)[1L, ]
  covariances <- fit$parameters[1L, length(variances) + seq_along(places$row)]
  spread <- variances[places$row] * variances[places$column] + covariances^2
  sqrt(c(variances, spread) / moment_divisors(fit))
}

# The same blocks of the covariance's Cholesky factor are, once scaled, the factor of vcov().
returns_working <- function(fit) {
  size <- length(fit$assets)
  if (size > max_delta_assets) {
    return(list(coef = NA_real_))
  }
  places <- covariance_places(fit)
  divisors <- moment_divisors(fit) * c(rep(1, size), 1 + (places$row == places$column))
  blocks <- moment_blocks(fit, covariance_factor(covariance_matrix(fit)))
  list(
    coef = fit$parameters[1L, seq_along(divisors)],
    factor = blocks / rep(sqrt(divisors), each = length(divisors))
  )
}

returns_bootstrap <- function(fit, first, count, seed) {
  returns_bootstrap_cpp(fit$scenarios, first, count, seed, engine_settings("Resampling"))
}

#' @rdname fit_returns
#' @export
simulate.estrisk_returns <- function(object, nsim = 1, seed = NULL, ...) {
  check_no_dots(...)
  check_count(nsim, 1L, max_result_size)
  check_result_size(nsim, length(object$assets))
  seed <- resolve_seed(seed)
  engine <- engine_settings("Simulating")
  returns <- if (is.null(object$scenarios)) {
    factor <- covariance_factor(covariance_matrix(object))
    multinormal_cpp(asset_means(object), factor, 0, nsim, seed, engine)
  } else {
    dates <- rep(seq_len(nrow(object$scenarios)), scenario_counts(object))
    if (length(dates) == 0L) refuse(object, "simulate", "It has no dates.")
    drawn <- returns_dates_cpp(length(dates), nsim, seed, engine)
    object$scenarios[dates[drawn + 1], , drop = FALSE]
  }
  structure(returns, dimnames = list(NULL, object$assets), seed = seed)
}

#' @export
residuals.estrisk_returns_fit <- function(object, ...) object$scenarios - fitted(object, ...)

#' @export
fitted.estrisk_returns_fit <- function(object, ...) {
  check_no_dots(...)
  t(mean(object))[rep(1L, object$nobs), , drop = FALSE]
}

#' @export
print.estrisk_returns_fit <- function(x, digits = 4L, ...) {
  print_wrapped(c(fit_heading(x), ""))
  table <- asset_table(x)
  print_assets(data.frame(table[1:2], se = table$sd / sqrt(x$nobs), table[3L]), digits)
  print_wrapped(c("", sprintf("Log-likelihood %.2f", x$log_lik)))
  invisible(x)
}

# Its `correlation` is that of the estimated means alone, which is that of the assets.
#' @export
summary.estrisk_returns_fit <- function(object, conf = 0.95, ...) {
  correlation <- stats::cov2cor(covariance_matrix(object))
  dimnames(correlation) <- rep(list(object$assets), 2L)
  structure(
    list(
      format = format_version, heading = fit_heading(object), conf = conf,
      coefficients = tidy(object, conf, ...), statistics = glance(object), correlation = correlation
    ),
    class = c("estrisk_returns_summary", "estrisk_fit_summary")
  )
}

#' @export
print.estrisk_returns_summary <- function(x, ...) {
  shown <- x
  kept <- seq_len(min(nrow(x$correlation), 10L))
  shown$coefficients <- x$coefficients[kept, ]
  shown$correlation <- x$correlation[kept, kept, drop = FALSE]
  shown$heading <- c(x$heading, sprintf(
    "The means of %s follow. tidy() has all %s parameters.",
    count_assets(length(kept)), format_count(nrow(x$coefficients))
  ))
  print.estrisk_fit_summary(shown, ...)
  invisible(x)
}

returns_study <- function(model) {
  list(size = model[["nobs"]], refit = fit_returns, draw = function(n, seed) {
    `attr<-`(simulate(model, n, seed), "seed", NULL)
  })
}
