# Fitting a normal, Student t or skew-normal law to returns.

#' Fit a normal, Student t or skew-normal law to returns
#'
#' Estimates a [return_law()] from one asset's returns, taken as independent. With the mean
#' \eqn{\mu}, the scale \eqn{s} and the law's standard density \eqn{f}, the log-likelihood is
#' \deqn{\sum_t \log f((r_t - \mu) / s) - T \log s.}
#'
#' The normal and t laws are fitted by maximum likelihood, and the default method of
#' [estimation_risk()] is `"profile"`. Normal draws are made in the mean, the log of the scale and
#' `1 / df`. If the tails are no heavier than a normal's, or `df` would pass 10,000, the t fit is
#' the normal law with a warning, the status `"normal edge"` and no standard errors.
#'
#' The skew-normal law takes the sample's mean, standard deviation and skewness, with the usual
#' small-sample factors, because its likelihood is not regular at a skewness of 0. `vcov()` is the
#' large-sample covariance of those moments, estimated from the data. `logLik()` is taken at the
#' estimates, so it is no maximum. The default method is `"normal"`. The profile and the posterior
#' use the likelihood's own maximum.
#'
#' The posterior's prior is flat in the mean, the log of the scale, and `1 / df` or the skewness.
#'
#' @param returns At least 5 returns of one asset, in any form that [omega_ratio()] takes.
#' @inheritParams return_law
#' @param ... Must be empty.
#' @inheritParams fit_model
#' @return A fit for [omega_ratio()], [sharpe_ratio()], [value_at_risk()], the [other figures of a
#'   return][outcome_figures] and [the usual generics][estrisk_fit].
#'   [plot()][autoplot.estrisk_ratio] sets its Omega against the sample's.
#' @inherit return_law references
#' @examples
#' fit <- fit_return_law(diff(dow_prices$HD) / head(dow_prices$HD, -1), "t")
#' fit
#' estimation_risk(fit, omega_ratio, threshold = 0, method = "delta")
#' @export
fit_return_law <- function(returns, family, ..., fixed = NULL) {
  check_no_dots(...)
  if (!is.null(fixed)) {
    return(fit_with_fixed("fit_return_law", fixed))
  }
  values <- as_returns(returns)$values
  family <- check_return_family(family)
  if (ncol(values) > 1L) {
    abort_input(c(
      "{.arg returns} must hold one asset, but has {ncol(values)} columns.",
      i = "Select one of them."
    ))
  }
  values <- c(values)
  if (length(values) < 5L) {
    abort_input("{.arg returns} needs at least 5 values, but has {length(values)}.", "fit")
  }
  if (diff(range(values)) <= 1e-12 * max(abs(values))) {
    abort_input("{.arg returns} do not vary.", "fit")
  }
  check_return_range(min(values), max(values), "returns")
  working <- return_estimate(family, values, environment())
  if (family == "t" && working$coef[[3L]] == 0) {
    warn(c(
      "The tails are no heavier than a normal's, and the fit is that law.",
      i = "For standard errors, fit the {.val normal} family."
    ), "boundary")
  }
  warn_per_cent_returns(cbind(returns = values), "returns")
  names(working$coef) <- return_families[[family]]$parameters
  model <- new_return_law(family, natural_return_parameters(family, t(working$coef)))
  estimate <- coef(model)
  slopes <- c(1, estimate[[2L]], switch(family, t = -estimate[[3L]]^2, skew_normal = 1))
  new_fit(
    model,
    list(
      natural = list(coef = estimate, vcov = working$vcov * tcrossprod(slopes)), working = working
    ),
    working = "working", methods = if (family == "skew_normal") "normal" else "profile",
    data = list(values = values), log_lik = return_log_lik(family, estimate, values),
    nobs = length(values)
  )
}

return_estimate <- function(family, values, call) {
  switch(family,
    normal = normal_return_estimate(values),
    t = student_return_estimate(values, call),
    skew_normal = skewed_return_estimate(values, call)
  )
}

# The working parameters are the mean, the log of the scale, and the skewness or 1 / df.
natural_return_parameters <- function(family, working) {
  working[, 2L] <- exp(working[, 2L])
  if (family == "t") working[, 3L] <- 1 / working[, 3L]
  working
}

return_log_lik <- function(family, law, values) {
  z <- (values - law[[1L]]) / law[[2L]]
  total <- if (family == "skew_normal") {
    sum(skew_normal_log_density(z, law[[3L]]))
  } else if (family == "t" && law[[3L]] < Inf) {
    df <- law[[3L]]
    length(z) * stats::dt(0, df, log = TRUE) - (df + 1) / 2 * sum(log1p(z * z / df))
  } else {
    sum(stats::dnorm(z, log = TRUE))
  }
  total - length(z) * log(law[[2L]])
}

normal_return_estimate <- function(values) {
  variance <- mean((values - mean(values))^2)
  list(coef = c(mean(values), log(variance) / 2), vcov = diag(c(variance, 0.5)) / length(values))
}

skewed_return_estimate <- function(values, call = caller_env()) {
  moments <- c(history_moments(matrix(values)))
  skewness <- moments[[3L]]
  if (abs(skewness) >= max_skewness) {
    abort_input(c(
      "{.arg returns} have a skewness of {signif(skewness, 4)}, and no skew-normal law's reaches
      0.99527 in size.",
      i = "{.fn omega_ratio} takes the returns themselves, with no law."
    ), "fit", call)
  }
  u <- (values - moments[[1L]]) / moments[[2L]]
  influence <- cbind(values, u^2 / 2, u^3 - 3 * u - 1.5 * skewness * u^2, deparse.level = 0L)
  list(
    coef = replace(moments, 2L, log(moments[[2L]])), vcov = stats::cov(influence) / length(values)
  )
}

student_return_estimate <- function(values, call = caller_env()) {
  centre <- stats::median(values)
  # With half of the returns equal, the likelihood grows without bound as the scale falls to 0.
  if (max(rle(sort(values))$lengths) >= length(values) / 2) {
    abort_input("Half or more of {.arg returns} are equal, which no t law fits.", "fit", call)
  }
  unit <- stats::mad(values)
  scaled <- (values - centre) / unit
  if (max(abs(scaled)) > max_return_size) abort_tails_too_heavy(call)
  bounds <- c(1e-4, 1 - 1e-9)
  limits <- list(lower = c(-Inf, -Inf, 0), upper = c(Inf, Inf, bounds[[2L]]))
  best <- stats::nlminb(
    c(0, 0, 0.2),
    function(at) -return_log_lik("t", natural_return_parameters("t", t(at)), scaled),
    function(at) -student_slopes(at, scaled)$gradient,
    function(at) -student_slopes(at, scaled)$hessian,
    lower = c(-Inf, -Inf, bounds[[1L]]), upper = c(Inf, Inf, bounds[[2L]])
  )
  normal <- normal_return_estimate(scaled)$coef
  normal_log_lik <- return_log_lik("normal", c(normal[[1L]], exp(normal[[2L]])), scaled)
  if (best$par[[3L]] <= bounds[[1L]] || normal_log_lik >= -best$objective) {
    return(c(limits, list(
      coef = c(normal_return_estimate(values)$coef, 0), vcov = matrix(NA_real_, 3L, 3L),
      spreads = c(unit, 1, 1) / sqrt(length(values))
    )))
  }
  slopes <- student_slopes(best$par, scaled)
  vcov <- invert_information(slopes$hessian, 3L)
  step <- c(vcov %*% slopes$gradient)
  if (best$par[[3L]] >= bounds[[2L]] || !isTRUE(sum(step * slopes$gradient) < 1e-4)) {
    abort_tails_too_heavy(call)
  }
  c(limits, list(
    coef = (best$par + step) * c(unit, 1, 1) + c(centre, log(unit), 0),
    vcov = vcov * tcrossprod(c(unit, 1, 1))
  ))
}

abort_tails_too_heavy <- function(call) {
  abort_input(c(
    "The t likelihood of {.arg returns} has no maximum with {.arg df} above 1.",
    i = "The tails are too heavy for a law with a mean. Look for errors in the data."
  ), "fit", call)
}

# The gradient and Hessian of the t log-likelihood in the working parameters.
student_slopes <- function(working, values) {
  scale <- exp(working[[2L]])
  df <- 1 / working[[3L]]
  z <- (values - working[[1L]]) / scale
  z2 <- z * z
  q <- df + z2
  weight <- (df + 1) / q
  bend <- (z2 - 1) / q^2
  gradient <- c(
    sum(weight * z), sum(weight * z2 - 1),
    sum(digamma((df + 1) / 2) - digamma(df / 2) - log1p(z2 / df) + bend * q) / 2
  )
  lower <- c(
    -sum(weight * (df - z2) / q), -2 * df * sum(weight * z / q), sum(z * bend),
    -2 * df * sum(weight * z2 / q), sum(z2 * bend),
    sum((trigamma((df + 1) / 2) - trigamma(df / 2)) / 2 + z2 / (df * q) - bend) / 2
  )
  chain <- c(1 / scale, 1, -df^2)
  hessian <- matrix(lower[c(1:3, 2L, 4:5, 3L, 5:6)], 3L) * tcrossprod(chain)
  hessian[3L, 3L] <- hessian[3L, 3L] + 2 * df^3 * gradient[[3L]]
  list(gradient = gradient * chain, hessian = hessian)
}

return_law_from_working <- function(fit, values, parametrisation) {
  values <- natural_return_parameters(fit$family, within_bounds(fit, values))
  colnames(values) <- colnames(fit$parameters)
  with_coefficients(fit, values)
}

return_law_likelihood <- function(fit) {
  function(values) {
    laws <- to_parameters(fit, values, "working")
    totals <- apply(laws, 1L, function(law) {
      if (anyNA(law)) NaN else return_log_lik(fit$family, law, fit$data$values)
    })
    replace(totals, is.na(totals), -Inf)
  }
}

describe_return_law_data <- function(fit) paste(format_count(fit$nobs), "returns")

return_law_bootstrap <- function(fit, first, count, seed) {
  to_parameters(fit, in_parts(count, 1L, task = "Refitting", function(done, size) {
    values <- c(simulate(fit, seed = replicate_seed(seed, first + done)))
    t(tryCatch(
      return_estimate(fit$family, values, NULL)$coef,
      estrisk_error_fit = function(error) NaN * coef(fit)
    ))
  }))
}

describe_return_prior <- function(fit) {
  third <- c(normal = "", t = ", 1 / df", skew_normal = ", the skewness")[[fit$family]]
  paste0("flat in the mean", third, " and the log of the scale")
}

return_law_arguments <- function(fit) {
  list(fitter = "fit_return_law", given = list(returns = fit$data$values, family = fit$family))
}
