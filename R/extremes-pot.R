# Peaks over a threshold.

#' Peaks over a threshold
#'
#' Losses above `threshold` arrive as a Poisson process, and their excesses over it follow the
#' [generalised Pareto law][loss_model]. For a threshold \eqn{u}, a scale \eqn{\sigma} and a shape
#' \eqn{\xi}, \deqn{P(X > u + y \mid X > u) = (1 + \xi y / \sigma)^{-1 / \xi}.}
#' `fit_pot()` estimates this model by maximum likelihood, and `pot_model()` builds it from given
#' parameters.
#'
#' An excess is strictly above the threshold: losses equal to it count as below, and the fit says
#' how many there are. The likelihood has no bound for shapes under -1, so the shape is kept at -1
#' or more. Without covariates the estimate is the global maximum on that range, found by discarding
#' intervals of `shape / scale` that provably cannot hold it. With covariates it is the best of
#' Newton's method from five starts and of the edge at -1. No estimate depends on the currency unit.
#'
#' A shape of -1 has the status `boundary`, and one up to -0.5 the status `non-regular`. Normal
#' theory fails there, so such a fit warns and has no standard errors.
#'
#' @section Estimation risk:
#' The default method is `"profile"`. By default, every method includes the error in how often the
#' threshold is exceeded: binomial for the share of losses, and Poisson for the yearly rate. It
#' matters most near the threshold. The bootstrap refits as many excesses as the data have, and
#' draws the counts above and below the threshold as Poisson. `coef()`, `vcov()`, `logLik()` and
#' `nobs()` are those of the excesses alone. The posterior's prior is flat in the coefficients of
#' the log scale and in the shape from -1 up, with Jeffreys's priors for the share and the yearly
#' rate.
#'
#' @param x Losses, both below and above the threshold. If it holds only those above, levels refer
#'   to those. Rows whose loss or covariate is missing are left out, with a warning, and so do not
#'   count towards the yearly rate.
#' @param threshold The threshold; see [threshold_diagnostics()].
#' @param years The length of the record, which [return_level()] needs.
#' @param scale For `fit_pot()`, a one-sided formula for the logarithm of the scale. For
#'   `pot_model()`, the scale.
#' @param data A data frame of covariates, with one row for each of `x`.
#' @param exceedances `"estimated"`, or `"fixed"` to take how often the threshold is exceeded as
#'   known, as most textbooks and packages do.
#' @param ... Must be empty.
#' @inheritParams fit_model
#' @return A model for [value_at_risk()], [expected_shortfall()], [return_level()] and the [other
#'   figures of a loss][loss_figures]. A fit also answers [the usual generics][estrisk_fit],
#'   [anova()][anova.estrisk_fit], [goodness_of_fit()] and [plot()][autoplot.estrisk_loss]. Its
#'   coefficients are `scale` and `shape`, or with covariates `log_scale.` and each term.
#' @references Davison, A. C. and Smith, R. L. (1990). Models for exceedances over high thresholds.
#'   *Journal of the Royal Statistical Society B* 52(3), 393-442.
#'
#'   Coles, S. (2001). *An Introduction to Statistical Modeling of Extreme Values*. Springer.
#' @examples
#' fit <- fit_pot(danish_fire$loss, threshold = 10, years = 11)
#' fit
#' estimation_risk(fit, value_at_risk, level = 0.999)
#'
#' trend <- fit_pot(danish_fire$loss, 10, years = 11, scale = ~date, data = danish_fire)
#' anova(fit, trend)
#' return_level(trend, 100, newdata = data.frame(date = as.Date("1991-01-01")))
#'
#' return_level(pot_model(threshold = 10, scale = 7, shape = 0.5, rate = 10), period = 100)
#' @export
fit_pot <- function(x, threshold, years = NULL, scale = ~1, data = NULL,
                    exceedances = c("estimated", "fixed"), ..., fixed = NULL) {
  check_no_dots(...)
  if (!is.null(fixed)) {
    return(fit_with_fixed("fit_pot", fixed))
  }
  x <- losses_with_gaps(x)
  check_numbers(threshold, scalar = TRUE)
  if (!is.null(years)) check_positive(years, scalar = TRUE)
  if (!is.null(data)) check_class(data, "data.frame", "a data frame")
  estimated <- check_choice(exceedances, c("estimated", "fixed")) == "estimated"
  threshold <- as.double(threshold)
  given <- length(x)
  complete <- complete_rows(x, list(scale), data)
  x <- some_rows(x, complete)
  above <- exceedances_cpp(x, threshold, engine_settings())
  count <- length(above$values)
  if (count == 0L) {
    abort_input("No loss is above {.arg threshold}: the largest is {signif(max(x))}.", "fit")
  }
  covariates <- new_covariates(scale, data, given, x > threshold, complete = complete)
  frame <- if (!is.null(covariates$predictor)) kept_frame(some_rows(data, complete))
  data <- extreme_data(above$values, threshold, above$mean_excess, NULL, covariates)
  data <- c(data, list(total = length(x), ties = above$ties, years = years))
  # For update(), which may lower the threshold. Keeping more would make a saved fit too large.
  if (length(x) <= 1e6) data[c("losses", "covariates")] <- list(x, frame)
  found <- estimate_extremes(data, "excesses")

  extra <- c(odds = 1 / count + 1 / (length(x) - count), volume = 1 / length(x))
  extra <- extra[estimated & c(count < length(x), !is.null(years))]
  data$extra <- names(extra)
  model <- new_pot(pot_parameters(data, t(found$coef)), threshold, covariates$predictor)
  new_extreme_fit(model, data, found, extra)
}

#' @rdname fit_pot
#' @param shape The shape. A positive one is a heavy tail.
#' @param rate The mean number of losses above the threshold in a year.
#' @param probability The share of losses that are above the threshold.
#' @export
pot_model <- function(threshold, scale, shape, rate = NULL, probability = 1) {
  check_numbers(threshold, scalar = TRUE)
  check_positive(scale)
  check_numbers(shape)
  if (!is.null(rate)) check_positive(rate)
  check_numbers(probability)
  check_each(probability, probability > 0 & probability <= 1, "above 0 and at most 1")
  given <- list(scale = scale, shape = shape, probability = probability)
  given$rate <- rate
  given <- lapply(given, as.double)
  common_length(given)
  new_pot(do.call(cbind, c(list(log_scale = log(given$scale)), given[-1L])), as.double(threshold))
}

new_pot <- function(parameters, threshold, predictor = NULL) {
  new_model(
    c("estrisk_pot", "estrisk_extreme", "estrisk_loss"), "Peaks-over-threshold model", parameters,
    threshold = threshold, predictors = if (!is.null(predictor)) list(log_scale = predictor)
  )
}

# `odds` moves the log odds of an exceedance, and `volume` the log of the yearly number of losses.
pot_parameters <- function(data, working, odds = 0, volume = 0) {
  count <- length(data$values)
  probability <- count / (count + (data$total - count) * exp(-odds))
  parameters <- cbind(extreme_parameters(data, working), probability)
  if (is.null(data$years)) {
    return(parameters)
  }
  cbind(parameters, rate = probability * exp(volume) * data$total / data$years)
}

# NULL if the model does not know it.
yearly_rate <- function(model) {
  parameters <- model$parameters
  if ("rate" %in% dimnames(parameters)[[2L]]) as.double(parameters[, "rate"])
}

# The named working parameter, or 0 if it is fixed.
working_column <- function(data, values, name) {
  column <- match(name, data$extra)
  if (is.na(column)) 0 else values[, length(data$offset) + column]
}

pot_from_working <- function(fit, values, parametrisation) {
  data <- fit$data
  pot_parameters(
    data, within_bounds(fit, values), working_column(data, values, "odds"),
    working_column(data, values, "volume")
  )
}

pot_likelihood <- function(fit) {
  data <- fit$data
  engine <- engine_settings()
  share <- length(data$values) / data$total
  drift <- data[["drift"]] %||% c(odds = 0, volume = 0)
  function(values) {
    odds <- working_column(data, values, "odds") - drift[["odds"]]
    volume <- working_column(data, values, "volume") - drift[["volume"]]
    binomial <- share * odds - log1p(share * expm1(odds))
    poisson <- volume - expm1(volume)
    extreme_log_lik_cpp(data, values, engine) + data$total * (binomial + poisson)
  }
}

pot_bootstrap <- function(fit, first, count, seed) {
  data <- fit$data
  parameters <- pot_parameters(data, refit_extremes(fit, first, count, seed))
  if (length(data$extra) > 0L) {
    means <- rep(c(fit$nobs, data$total - fit$nobs), count)
    counts <- matrix(draw_variates("poisson", 2 * count, seed, means, 2 * first), 2L)
    if (data$total > fit$nobs) parameters[, "probability"] <- counts[1L, ] / colSums(counts)
    if (!is.null(data$years)) parameters[, "rate"] <- counts[1L, ] / data$years
  }
  parameters
}

law_of_pot <- function(model, newdata, call) {
  parameters <- model$parameters
  parameters <- parameters[, match("shape", dimnames(parameters)[[2L]]) + -1:1, drop = FALSE]
  scale <- exp(extreme_predictor(model, "log_scale", newdata, call))
  if (length(scale) > nrow(parameters)) {
    parameters <- parameters[rep_len(seq_len(nrow(parameters)), length(scale)), ]
  }
  parameters[, 1L] <- scale
  new_law("tail", parameters, model$threshold)
}

abort_undefined_pot <- function(model, call) {
  abort_input(c(
    "This figure needs losses below the threshold of {model$threshold}, or beyond the model's end.",
    i = "The model describes levels from {signif(1 - min(model$parameters[, 'probability']))} up.",
    i = "Ask for more, lower the threshold, or set {.arg above} to the threshold or more."
  ), "undefined", call)
}

describe_pot <- function(model) {
  span <- function(x, format) paste(format(unique(range(x))), collapse = " to ")
  rate <- yearly_rate(model)
  paste0(
    "Threshold ", format(model$threshold, big.mark = ",", scientific = 9L), ", exceeded by ",
    span(model$parameters[, "probability"], format_percent), " of losses",
    if (!is.null(rate)) paste0(", ", span(rate, format_number), " times a year")
  )
}

describe_pot_data <- function(fit) {
  data <- fit$data
  fixed <- length(data$extra) == 0L && data$total > fit$nobs
  paste0(
    format_count(fit$nobs), " excesses among ", format_count(data$total), " losses",
    if (fixed) ", that share fixed",
    if (data$ties > 0) paste0(" (", format_count(data$ties), " at the threshold count as below)")
  )
}

# Jeffreys's priors of the share and of the yearly number, in their working parameters.
pot_log_prior <- function(fit, values) {
  data <- fit$data
  odds <- working_column(data, values, "odds")
  volume <- working_column(data, values, "volume")
  numeric(nrow(values)) + (odds + volume) / 2 - log1p(fit$nobs / data$total * expm1(odds))
}

pot_arguments <- function(fit) {
  data <- fit$data
  estimated <- length(data$extra) > 0L || (data$total == fit$nobs && is.null(data[["years"]]))
  given <- c(extreme_formulas(fit)[c("scale", "data")], list(
    x = data[["losses"]], threshold = fit$threshold, years = data[["years"]],
    exceedances = if (!estimated) "fixed"
  ))
  list(
    fitter = "fit_pot", given = given,
    lost = c(if (is.null(given[["x"]])) "x", lost_covariates(fit))
  )
}

# `drift` is where other counts above and below the threshold put the further working parameters.
pot_with_simulated_data <- function(fit, seed) {
  data <- fit$data
  means <- c(fit$nobs, data$total - fit$nobs)
  counts <- pmax(draw_variates("poisson", 2L, seed, means), 0.5)
  drift <- c(odds = diff(log(means / counts)), volume = log(sum(counts) / data$total))
  fit$data$drift <- replace(drift, !names(drift) %in% data$extra, 0)
  fit$data$values <- c(simulate(fit, seed = seed))
  fit
}
