# Fitting the generalised extreme-value law to block maxima.

#' Fit the generalised extreme-value law to block maxima
#'
#' Estimates by maximum likelihood the [GEV law][loss_model] of a block's maximum \eqn{M},
#' \deqn{P(M \le x) = \exp(-(1 + \xi (x - \mu) / \sigma)^{-1 / \xi}),}
#' with the location \eqn{\mu}, the scale \eqn{\sigma} and the shape \eqn{\xi}.
#'
#' The likelihood has no bound for shapes under -1, nor as the shape grows while the law's lower end
#' closes on the smallest value. The estimate is the best of the edge at -1 and of the local maxima
#' that Newton's method reaches from five starts. It does not depend on the unit or the origin of
#' the data. Shapes up to -0.5 get a status and a warning, as in [fit_pot()]. The default method of
#' [estimation_risk()] is `"profile"`. With a dozen heavy-tailed maxima or fewer, the likelihood may
#' not fall far enough before it rises without bound. The interval is then missing, with a warning;
#' this is checked for fits without covariates. The posterior's prior is flat in the coefficients of
#' the location and of the log scale, and in the shape from -1 up.
#'
#' @param x The maxima of blocks, or the result of [block_maxima()]. Blocks whose maximum or
#'   covariate is missing are left out, with a warning.
#' @param location,scale One-sided formulas for the location and for the logarithm of the scale.
#'   A summary in a term, as in `I(year - mean(year))`, keeps its fitted value for new data.
#' @param data A data frame of covariates, with one row for each maximum. The default is `x`, if
#'   that is a result of `block_maxima()`.
#' @param block The length of a block, which turns the periods of [return_level()] into years:
#'   `"year"`, `"half-year"`, `"quarter"`, `"month"`, `"week"` or `"day"`. If `x` is a series with
#'   dates, its maxima over years, quarters or months are fitted. `NULL` takes `x` to be maxima
#'   already, and their block from the spacing of their dates. Undated maxima are yearly.
#' @inheritParams block_maxima
#' @param ... Must be empty.
#' @inheritParams fit_model
#' @return A fit, for the same functions as one from [fit_pot()]. [value_at_risk()] and the [other
#'   figures][loss_figures] describe the maximum of one block. The coefficients are `location`,
#'   `scale` and `shape`, or with covariates `location.` or `log_scale.` and each term.
#' @references Coles, S. (2001). *An Introduction to Statistical Modeling of Extreme Values*.
#'   Springer.
#' @examples
#' fit <- fit_gev(port_pirie$level)
#' fit
#' estimation_risk(fit, return_level, period = 100)
#' anova(fit, fit_gev(port_pirie$level, location = ~year, data = port_pirie))
#'
#' gumbel <- fit_gev(port_pirie$level, fixed = c(shape = 0))
#' anova(fit, gumbel)
#'
#' fit_gev(apple_losses, block = "quarter")
#' @export
fit_gev <- function(x, location = ~1, scale = ~1, data = NULL, block = NULL, ..., fixed = NULL,
                    partial = c("drop", "keep"), start_month = 1) {
  check_no_dots(...)
  if (!is.null(fixed)) {
    return(fit_with_fixed("fit_gev", fixed))
  }
  if (!is.null(block)) block <- check_choice(block, names(blocks_in_year))
  if (rlang::is_missing(x)) check_numbers(x)
  if (!is.null(data)) check_class(data, "data.frame", "a data frame")
  calendar <- block_calendar(partial, start_month)
  given <- !is.null(data)
  if (is.data.frame(x) || (!is.null(block) && is.object(x))) {
    maxima <- as_block_maxima(x, block, calendar, own_rows = given)
    block <- maxima$block[[1L]]
    data <- data %||% maxima
    x <- maxima$maximum
  }
  block <- block %||% block_of_dates(x)
  x <- losses_with_gaps(x)
  complete <- complete_rows(x, list(location, scale), data)
  parts <- list(
    location = new_covariates(location, data, length(x), complete = complete),
    log_scale = new_covariates(scale, data, length(x), complete = complete)
  )
  if (NROW(data) == length(x)) data <- some_rows(data, complete)
  x <- some_rows(x, complete)
  predictors <- Filter(Negate(is.null), lapply(parts, `[[`, "predictor"))
  data <- maxima_data(x, parts, data, keep = given | length(predictors) > 0L)
  found <- estimate_extremes(data, "maxima")
  model <- new_loss(
    c("estrisk_gev", "estrisk_extreme"), "gev", extreme_parameters(data, t(found$coef)),
    block = block, predictors = predictors
  )
  new_extreme_fit(model, data, found)
}

maxima_data <- function(x, parts, frame, keep, call = caller_env()) {
  # Any robust origin and unit will do, and sorting all values would copy them.
  some <- x[seq(1, length(x), by = length(x) %/% 2000L + 1L)]
  spread <- stats::IQR(some)
  unit <- if (spread > 0) spread else max(x) - min(x)
  check_span(max(x) - min(x), unit, call = call)
  data <- extreme_data(x, stats::median(some), unit, parts$location, parts$log_scale)
  data$covariates <- if (keep) kept_frame(frame)
  data
}

# With `own_rows` the user has given covariates for the blocks, so none can be left out.
as_block_maxima <- function(x, block, calendar, own_rows, call = caller_env()) {
  if (own_rows && calendar$partial == "drop") calendar$partial <- "doubt"
  own <- if (is.data.frame(x) && all(c("block", "maximum") %in% names(x))) unique(x$block)
  if (is.null(own) && !is.null(block)) {
    check_choice(block, names(calendar_blocks), "block", call)
    return(maxima_of(as_dated(x, "x", call), block, calendar, call))
  }
  if (!isTRUE(own %in% (block %||% names(calendar_blocks)))) {
    abort_input(c(
      "{.arg x} must be maxima, or dated losses with the {.arg block} over which to take them.",
      i = "Pass a result of {.fn block_maxima} alone, or a vector of maxima with its {.arg block}."
    ), call = call)
  }
  x
}

gev_from_working <- function(fit, values, parametrisation) {
  extreme_parameters(fit$data, within_bounds(fit, values))
}

gev_likelihood <- function(fit) {
  engine <- engine_settings()
  function(values) extreme_log_lik_cpp(fit$data, values, engine)
}

# Follows the profile of the shape upwards, until it passes the deviance or turns back. Given the
# shape and the gap from the law's lower end to the smallest value, the scale has a closed form.
gev_has_bounded_region <- function(fit, deviance) {
  count <- fit$nobs
  if (has_covariates(fit) || count > 200L) {
    return(TRUE)
  }
  x <- (fit$data$values - min(fit$data$values)) / fit$data$unit
  log_lik <- function(log_gap, shape) {
    logs <- log(x + exp(log_gap)) - log_gap
    -count * (log(shape * mean(exp(-logs / shape))) + 1 + log_gap + (1 + 1 / shape) * mean(logs))
  }
  top <- fit$log_lik + count * log(fit$data$unit)
  shape <- max(coef(fit)[["shape"]], 0.5)
  while (shape < count) {
    shape <- 1.1 * shape
    best <- stats::optimize(log_lik, c(-200, 10), shape = shape, maximum = TRUE)$objective
    if (2 * (top - best) > deviance) {
      return(TRUE)
    }
  }
  FALSE
}

gev_bootstrap <- function(fit, first, count, seed) {
  extreme_parameters(fit$data, refit_extremes(fit, first, count, seed))
}

law_of_gev <- function(model, newdata, call) {
  new_law("gev", cbind(
    extreme_predictor(model, "location", newdata, call),
    exp(extreme_predictor(model, "log_scale", newdata, call)), model$parameters[, "shape"]
  ))
}

describe_gev_data <- function(fit) {
  paste0(format_count(fit$nobs), " maxima, one a ", fit$block)
}

gev_arguments <- function(fit) {
  given <- c(list(x = fit$data$values, block = fit$block), extreme_formulas(fit))
  list(fitter = "fit_gev", given = given, lost = lost_covariates(fit))
}
