# The total of a random number of losses.

#' The total of a random number of losses
#'
#' The number of losses is Poisson with mean `frequency` times a random factor of mean 1 and
#' variance `contagion`. A gamma factor makes it negative binomial. With \eqn{N} losses \eqn{X_i},
#' the model is that of the total paid,
#' \deqn{\sum_{i = 1}^N \min(\max(X_i - deductible, 0), limit).}
#'
#' If `frequency` or `severity` is a fit, so is the result. Its coefficients are theirs, and
#' [estimation_risk()] varies both, by default with a bootstrap that refits each independently.
#'
#' @section Truncated severities:
#' Counts are usually of the losses that were recorded. With a truncated [fit_severity()], the mean
#' number of all losses is then `frequency` divided by the probability of being recorded, and the
#' total includes the unrecorded ones. Both terms depend on the severity's parameters, which
#' [estimation_risk()] allows for.
#'
#' The data say little about those small losses. On the Pareto edge of a family there are infinitely
#' many, and unless the Pareto index is under 1 every figure of their total is `Inf`. Set `above` to
#' the threshold for the total of recorded losses alone.
#'
#' @section Peaks over a threshold:
#' Only the losses above the threshold enter the total, and `frequency` is their mean number. If it
#' counts all losses, set `counted = "all"`: it is then multiplied by the share above the threshold.
#' That is the default if the fitted counts add up to the number of all losses given to [fit_pot()].
#'
#' @param frequency The mean number of losses for one unit of exposure, or a result of
#'   [fit_frequency()]. With the exposure, it may be at most a billion.
#' @param severity A model or a fit of one loss, such as [loss_model()] or [fit_severity()]. A
#'   law of your own from [model_family()] enters as a table of its quantiles, which is good to
#'   about 1e-6. A number is a loss of that fixed size. If losses can be negative they pay 0, with a
#'   warning.
#' @param contagion The variance of the factor. A negative binomial fit brings its own. Vectors here
#'   and in `frequency` give one parameter set for each element.
#' @param mixing The law of the factor. A fitted contagion is always estimated under the gamma.
#' @param limit,deductible The terms for each loss.
#' @param exposure The exposure of the period, which multiplies `frequency`.
#' @param counted Whether `frequency` counts the `"recorded"` losses of a truncated fit or `"all"`
#'   of them. `NULL` is the first for a fit to counts, and the second for a number. For peaks over a
#'   threshold, see below.
#' @param above An amount. Losses up to it are left out, and the others are paid as before.
#' @param newdata For a severity with covariates, a data frame of one row that holds them.
#' @return A model for [value_at_risk()], [expected_shortfall()], the [other figures of a
#'   total][compound_figures], [compare_allocations()] and [reinsurer_model()].
#' @inherit loss_model references
#' @examples
#' model <- compound_model(100, loss_model("lognormal", meanlog = 0, sdlog = 2))
#' value_at_risk(model, 0.999)
#'
#' # Capital from losses recorded above 1,200,000, and its estimation risk
#' claims <- secura[secura$year <= 2000, ]
#' fit <- compound_model(
#'   fit_frequency(table(claims$year)), fit_severity(claims$loss, "lognormal", threshold = 1.2e6)
#' )
#' estimation_risk(fit, value_at_risk, 0.999, method = "delta")
#' @export
compound_model <- function(frequency, severity, contagion = 0,
                           mixing = c("gamma", "inverse_gaussian"), limit = Inf, deductible = 0,
                           exposure = 1, counted = NULL, above = 0, newdata = NULL) {
  parts <- list(frequency = as_frequency(frequency, contagion), severity = as_severity(severity))
  mixing <- check_choice(mixing, c("gamma", "inverse_gaussian"))
  if (!identical(limit, Inf)) check_positive(limit, scalar = TRUE)
  check_not_negative(deductible, scalar = TRUE)
  check_not_negative(above, scalar = TRUE)
  check_positive(exposure, scalar = TRUE)
  check_limit(max(parts$frequency$parameters[, 1L]) * exposure, max_mean_count, "The mean count")
  counted <- counted %||% default_counted(frequency, parts$severity)
  counted <- check_choice(counted, c("recorded", "all"))
  law <- law_of(parts$severity, newdata, environment())
  step <- if (is_plain(law)) table_step_for(law, environment())
  if (deductible == 0 && above == 0) warn_of_gains(law)
  model <- new_joint(
    "estrisk_compound", "Compound loss", parts,
    mixing = mixing, limit = as.double(limit), deductible = as.double(deductible),
    exposure = as.double(exposure), counted = counted, above = as.double(above), newdata = newdata
  )
  model$table_step <- step
  # A saved total of peaks may say "all" and mean the peaks, so this is a field of its own.
  if (counted == "all" && inherits(parts$severity, "estrisk_pot")) model$thinned <- TRUE
  model
}

default_counted <- function(frequency, severity) {
  if (!inherits(severity, "estrisk_pot")) {
    return(if (is.numeric(frequency)) "all" else "recorded")
  }
  total <- if (has_data(frequency) && has_data(severity)) sum(frequency$data$values)
  if (!isTRUE(total == severity$data$total && total > severity$nobs)) {
    return("recorded")
  }
  rlang::inform(c(i = paste0(
    "The counts add up to all ", format_count(total),
    " losses, so `counted` is taken to be \"all\"."
  )), class = "estrisk_message_counted")
  "all"
}

as_frequency <- function(frequency, contagion, call = caller_env()) {
  check_not_negative(contagion, call = call)
  if (!rlang::is_missing(frequency) && inherits(frequency, "estrisk_frequency")) {
    if (all(contagion == 0)) {
      return(frequency)
    }
    if (frequency$family != "poisson" || length(contagion) > 1L) {
      abort_input(c(
        "With a fit, {.arg contagion} must be one number, and the fit a Poisson one.",
        i = "A negative binomial fit has estimated it."
      ), call = call)
    }
    # The counts were fitted without it, so it joins the model but not the resampling.
    frequency$assumed_contagion <- as.double(contagion)
    return(frequency)
  }
  check_class(frequency, c("numeric", "integer"), "a mean count or a result of {.fn fit_frequency}",
    call = call
  )
  check_not_negative(frequency, call = call)
  common_length(list(frequency = frequency, contagion = contagion), call)
  family <- if (all(contagion == 0)) "poisson" else "negative_binomial"
  new_frequency(family, cbind(as.double(frequency), as.double(contagion)))
}

as_severity <- function(severity, call = caller_env()) {
  if (!rlang::is_missing(severity) && is.numeric(severity)) {
    check_positive(severity, scalar = TRUE, call = call)
    return(loss_model("constant", severity))
  }
  check_class(severity, "estrisk_loss", "a model of a loss, such as {.fn loss_model}", call = call)
  severity
}

warn_of_gains <- function(law) {
  signed <- is_plain(law) || name_of("Family", law$code) %in% c("normal", "gev")
  share <- if (signed) max(-expm1(evaluate_law(law, "log_survival", -1e-300))) else 0
  if (isTRUE(share > 1e-6)) {
    warn("The severity is negative for {format_percent(share)} of losses, which pay 0.", "method")
  }
}

# What the kernels take, for a period of so many years: src/models/compound/claims.h describes it.
# Years are independent, so the factor on their total has a smaller variance.
compound_law <- function(model, years = 1) {
  parts <- parts_of(model)
  severity <- parts$severity
  frequency <- parts$frequency
  law <- law_of(severity, model[["newdata"]], NULL)
  law$floor <- model$above
  law$table_step <- model[["table_step"]]
  if (inherits(severity, "estrisk_pot")) {
    law$above <- law$shift
    law$floor <- max(law$floor, law$shift)
  } else if (model$counted == "recorded") {
    law$above <- severity[["truncation"]] %||% -Inf
  }
  counts <- frequency$parameters
  counts[, 1L] <- counts[, 1L] * model$exposure * years
  if (isTRUE(model[["thinned"]])) {
    counts[, 1L] <- counts[, 1L] * severity$parameters[, "probability"]
  }
  counts[, 2L] <- (frequency[["assumed_contagion"]] %||% counts[, 2L]) / years
  c(law, list(
    counts = counts, mixing = code_of("MixingLaw", model$mixing), deductible = model$deductible,
    limit = model$limit
  ))
}

# For each parameter set, the mean number of payments times their moment of each order.
claim_moments <- function(law, orders) {
  if (!is_plain(law)) {
    return(claim_moments_cpp(law, orders, engine_settings()))
  }
  bound <- bind_law(law)
  from <- law$deductible - law$shift
  start <- max(law$floor - law$shift, from)
  top <- from + law$limit
  moments <- matrix(NaN, nrow(law$parameters), length(orders))
  rows <- which(stats::complete.cases(law$parameters))
  try_part("cdf or quantile", call = NULL, for (row in rows) {
    chances <- exp(plain_log_survival(bound, c(start, law$above - law$shift), row))
    moments[row, ] <- vapply(orders, function(order) {
      excess <- function(to) if (order == 0L) 0 else excess_moment(bound, row, from, to, order)
      (min(start, top) - from)^order * chances[[1L]] + excess(top) - excess(min(start, top))
    }, 1) / chances[[2L]]
  })
  moments * law$counts[, 1L]
}

describe_compound <- function(model) {
  law <- compound_law(model)
  severity <- model$parts$severity
  amount <- function(name, x, none) if (x != none) paste(name, amount_labels(x))
  terms <- c(
    amount("above", law$floor, 0), amount("deductible", law$deductible, 0),
    amount("limit", law$limit, Inf), amount("exposure", model$exposure, 1)
  )
  mixing <- if (model$mixing == "gamma") "gamma" else "inverse Gaussian"
  counts <- paste0(
    "Poisson counts", if (any(law$counts[, 2L] > 0)) paste(" with", mixing, "contagion")
  )
  c(
    paste(c(counts, paste("severity:", severity$title), terms), collapse = "; "),
    describe_fixed(model),
    if (isTRUE(severity[["truncation"]] > 0) || isTRUE(model[["thinned"]])) {
      paste("The frequency counts", model$counted, "losses.")
    },
    if (nrow(law$counts) == 1L) {
      moments <- format_number(claim_moments(law, 0:1))
      paste0("Mean number of payments ", moments[[1L]], ", mean total ", moments[[2L]])
    }
  )
}

# The parameters of a fit that were given and not estimated.
describe_fixed <- function(model) {
  parts <- model$parts[setdiff(names(model$parts), model$estimated)]
  fixed <- c(
    unlist(unname(lapply(parts, coef))),
    contagion = model$parts$frequency[["assumed_contagion"]]
  )
  if (length(model$estimated) > 0L && length(fixed) > 0L) {
    paste("Fixed:", toString(paste(names(fixed), format_number(fixed))))
  }
}

compound_arguments <- function(fit) {
  given <- given_parts(fit)
  frequency <- given$frequency
  if (inherits(frequency, "estrisk_fit")) {
    given$contagion <- frequency[["assumed_contagion"]]
    given$frequency$assumed_contagion <- NULL
  } else {
    given[c("frequency", "contagion")] <- as.list(frequency$parameters[1L, ])
  }
  if (inherits(given$severity, "estrisk_pot") && !isTRUE(fit[["thinned"]])) {
    fit$counted <- "recorded"
  }
  terms <- c("mixing", "limit", "deductible", "exposure", "counted", "above", "newdata")
  list(fitter = "compound_model", given = c(given, unclass(fit)[intersect(terms, names(fit))]))
}
