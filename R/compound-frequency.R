# Fitting a law to numbers of losses.

#' Fit a law to numbers of losses
#'
#' Estimates by maximum likelihood the mean count `lambda` for one unit of exposure. The negative
#' binomial is a Poisson law whose mean is multiplied, anew in each period, by a gamma factor of
#' mean 1 and variance `contagion`. A count of mean \eqn{m} then has the variance
#' \eqn{m + contagion \cdot m^2}.
#'
#' If the counts vary no more than Poisson counts do, the contagion is 0. The fit then has the
#' `status` `Poisson edge` and no standard errors, and warns.
#'
#' @param counts The number of losses in each period, zeros included. If it is a `table()` of years,
#'   quarters or months, those that it skips count as 0, with a warning. Missing counts are left
#'   out.
#' @param exposure The size of each period, in years or any other unit: one number, or one for each.
#' @param family The law of the counts.
#' @param ... Must be empty.
#' @inheritParams fit_model
#' @return A fit for [compound_model()] and [the usual generics][estrisk_fit]. The default method of
#'   [estimation_risk()] is `"profile"`. `simulate()` gives a matrix with one column for each of
#'   `nsim` sets of counts like the data, and `plot()` shows the counts within their fitted 95%
#'   range. The count itself has [its own figures][outcome_figures]. `fitted()` gives the mean
#'   counts, `predict(fit, exposure)` those of other periods, and `residuals()` Pearson's. The
#'   posterior has the prior of [capital_compound].
#' @inherit loss_model references
#' @examples
#' counts <- table(factor(hurricanes$year, 1925:1995))
#' poisson <- fit_frequency(counts)
#' poisson
#' anova(poisson, fit_frequency(counts, family = "negative_binomial"))
#' plot(poisson)
#' @export
fit_frequency <- function(counts, exposure = 1, family = c("poisson", "negative_binomial"),
                          ..., fixed = NULL) {
  check_no_dots(...)
  if (!is.null(fixed)) {
    return(fit_with_fixed("fit_frequency", fixed))
  }
  data <- count_data(counts, exposure)
  family <- check_choice(family, c("poisson", "negative_binomial"))
  if (family != "poisson" && length(data$values) < 2L) {
    abort_input("A negative binomial needs the {.arg counts} of at least 2 periods.", "fit")
  }
  model <- new_frequency(family, refit_counts(family, matrix(data$values), data$exposure))
  fit <- new_fit(
    model, frequency_estimates(model, data),
    working = "working", methods = c("profile", "delta", "normal", "bootstrap"), data = data,
    log_lik = count_log_lik(model$parameters, data), nobs = length(data$values)
  )
  if (fit$status != "regular") {
    warn(c(
      "The counts vary no more than Poisson counts do, so the contagion is 0.",
      i = "For standard errors, fit {.code family = \"poisson\"}."
    ), "boundary")
  }
  fit
}

# The most payments that a period may have on average.
max_mean_count <- 1e9

count_data <- function(counts, exposure, call = caller_env()) {
  if (!rlang::is_missing(counts)) counts <- with_empty_periods(counts, exposure)
  periods <- names(counts)
  counts <- losses_with_gaps(counts, "counts", call)
  whole <- is.na(counts) | (counts >= 0 & counts == round(counts))
  check_each(counts, whole, "whole and not negative", call = call)
  check_limit(max(counts, na.rm = TRUE), max_mean_count, "The largest count", call)
  check_positive(exposure, call = call)
  if (!length(exposure) %in% c(1L, length(counts))) {
    abort_input(
      "{.arg exposure} has length {length(exposure)}, but must have length 1 or {length(counts)},
      like {.arg counts}.",
      call = call
    )
  }
  if (max(counts, na.rm = TRUE) == 0) {
    abort_input("All {.arg counts} are 0, so they give no positive rate.", "fit", call)
  }
  data <- list(
    values = counts, exposure = rep_len(as.double(exposure), length(counts)), periods = periods
  )
  kept <- complete_rows(counts, call = call)
  lapply(data, function(column) column[kept])
}

# `parameters` holds lambda and the contagion, which is not a coefficient of the Poisson family.
new_frequency <- function(family, parameters) {
  title <- if (family == "poisson") "Poisson frequency" else "Negative binomial frequency"
  colnames(parameters) <- c("lambda", "contagion")
  new_model("estrisk_frequency", title, parameters, family = family)
}

# One row of parameters for each column of counts.
refit_counts <- function(family, counts, exposure) {
  if (family == "poisson") {
    return(cbind(colSums(counts) / sum(exposure), 0))
  }
  negative_binomial_cpp(counts, exposure, engine_settings("Fitting"))
}

count_log_lik <- function(parameters, data) {
  apply(parameters, 1L, function(own) {
    mean <- own[[1L]] * data$exposure
    sum(stats::dnbinom(data$values, size = 1 / own[[2L]], mu = mean, log = TRUE))
  })
}

# The working parameters are the log of lambda and the contagion, in units of the Poisson variance.
frequency_estimates <- function(model, data) {
  estimate <- coef(model)
  free <- seq_along(estimate)
  vcov <- if (length(free) == 1L) {
    matrix(1 / sum(data$values))
  } else {
    invert_information(if (estimate[[2L]] > 0) {
      -count_information_cpp(data$values, data$exposure, estimate[[1L]], estimate[[2L]])
    }, 2L)
  }
  rescaled <- function(slopes) vcov * tcrossprod(slopes[free])
  list(
    natural = list(coef = estimate, vcov = rescaled(c(estimate[[1L]], 1))),
    working = list(
      coef = c(u = log(estimate[[1L]]), v = unname(estimate[-1L]) * mean(data$values)),
      vcov = rescaled(c(1, mean(data$values))), lower = c(-Inf, 0)[free]
    )
  )
}

frequency_coefficients <- function(model) {
  values <- `colnames<-`(model$parameters, c("lambda", "contagion"))
  if (model$family == "poisson") values[, 1L, drop = FALSE] else values
}

frequency_boundaries <- function(model) {
  zeros <- colSums(model$parameters == 0, na.rm = TRUE)
  c("no losses" = zeros[[1L]], "Poisson edge" = if (model$family != "poisson") zeros[[2L]])
}

frequency_nesting <- function(larger, smaller) {
  if (smaller$parameters[[2L]] == 0 && larger$family != "poisson") "edge" else "inside"
}

# The unit of the working contagion, which stays that of the data when they are simulated anew.
typical_count <- function(fit) fit$data[["typical"]] %||% mean(fit$data$values)

frequency_with_simulated_data <- function(fit, seed) {
  fit$data[c("typical", "values")] <- list(typical_count(fit), c(draw_counts(fit, 0, 1L, seed)))
  fit
}

frequency_from_working <- function(fit, values, parametrisation) {
  values <- within_bounds(fit, values)
  cbind(exp(values[, 1L]), if (ncol(values) > 1L) values[, 2L] / typical_count(fit) else 0)
}

frequency_likelihood <- function(fit) {
  function(values) count_log_lik(to_parameters(fit, values, "working"), fit$data)
}

describe_frequency_data <- function(fit) {
  sprintf(
    "%s count%s totalling %s", format_count(fit$nobs), if (fit$nobs > 1L) "s" else "",
    format_count(sum(fit$data$values))
  )
}

frequency_bootstrap <- function(fit, first, count, seed) {
  in_parts(count, ceiling(chunk_numbers / fit$nobs), function(done, size) {
    refit_counts(fit$family, draw_counts(fit, first + done, size, seed), fit$data$exposure)
  })
}

frequency_history <- function(fit, replicate, seed) {
  counts <- c(draw_counts(fit, replicate, 1L, seed))
  if (max(counts) > 0) {
    suppressWarnings(
      fit_frequency(counts, fit$data$exposure, fit$family), classes = "estrisk_warning"
    )
  }
}

# With m the mean count and c = v / m, the density is lambda^(-1/2) / ((c + 1 / m) (1 + c)).
frequency_log_prior <- function(fit, values) {
  v <- if (ncol(values) > 1L) values[, 2L] else 0
  values[, 1L] / 2 - log1p(v) - log1p(v / typical_count(fit))
}

frequency_arguments <- function(fit) {
  data <- fit$data
  list(fitter = "fit_frequency", given = list(
    counts = stats::setNames(data$values, data$periods), family = fit$family,
    exposure = if (all(data$exposure == data$exposure[[1L]])) data$exposure[[1L]] else data$exposure
  ))
}

frequency_with_coefficients <- function(model, values) {
  unless_invalid(replace_coefficients(model, values), values < 0)
}
