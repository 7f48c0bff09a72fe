# Turns a model of one parameter set into a fit.
#
# `estimates` holds one list(coef, vcov) for each parametrisation, the public one first. `working`
# names the one in which the estimator is nearest to normal, and that one may also have
# `lower` and `upper` bounds and a `step` for derivatives, in standard errors. If it is called
# "working", it is internal and the only one that to_parameters() takes.
# `methods` are those that estimation_risk() may use, the best first. `class` is for
# methods that come before those of all fits.
new_fit <- function(model, estimates, working, methods, data, log_lik, nobs, class = NULL) {
  boundaries <- count_boundaries(model)
  estimates <- lapply(estimates, function(estimate) {
    dimnames(estimate$vcov) <- rep(list(names(estimate$coef)), 2L)
    estimate$factor <- covariance_factor(estimate$vcov)
    estimate
  })
  fields <- list(
    estimates = estimates, working = working, methods = methods, data = data,
    log_lik = log_lik, nobs = nobs, status = c(names(which(boundaries > 0)), "regular")[[1L]]
  )
  fit <- structure(c(unclass(model), fields), class = c(class, "estrisk_fit", class(model)))
  fit$data_title <- describe_data(fit)
  fit
}

# The model inside a fit.
as_model <- function(fit) {
  own <- c("estimates", "working", "methods", "data", "data_title", "log_lik", "nobs", "status")
  fit[own] <- NULL
  class(fit) <- class(fit)[-seq_len(match("estrisk_fit", class(fit)))]
  fit
}

# The methods by which a fit joins estimation_risk(). Those that return parameters give a matrix
# like the model's own, with NaN in a row where no model exists. The samplers return replicates
# first, ..., first + count - 1, each of which depends on its number and the seed alone.

# `values` has one row for each parameter set, in the named parametrisation.
to_parameters <- function(fit, values, parametrisation) UseMethod("to_parameters")

# Moves working parameters that are beyond their bounds on to them.
within_bounds <- function(fit, values) {
  working <- fit$estimates[[fit$working]]
  for (j in seq_along(working$lower)) {
    if (working$lower[[j]] > -Inf) values[, j] <- pmax.int(values[, j], working$lower[[j]])
  }
  for (j in seq_along(working$upper)) {
    if (working$upper[[j]] < Inf) values[, j] <- pmin.int(values[, j], working$upper[[j]])
  }
  values
}

# For "profile": a function from a matrix of working parameters to their log-likelihoods, up to a
# constant, with -Inf where the data are impossible.
log_likelihood <- function(fit) UseMethod("log_likelihood")

# `factor` is the lower Cholesky factor of the covariance in that parametrisation.
draw_normal <- function(fit, first, count, seed, parametrisation, factor) UseMethod("draw_normal")

#' @export
draw_normal.estrisk_model <- function(fit, first, count, seed, parametrisation, factor) {
  centre <- fit$estimates[[parametrisation]]$coef
  values <- multinormal_cpp(centre, factor, first, count, seed, engine_settings("Drawing"))
  to_parameters(fit, values, parametrisation)
}

draw_bootstrap <- function(fit, first, count, seed) UseMethod("draw_bootstrap")

draw_posterior <- function(fit, first, count, seed) UseMethod("draw_posterior")

# A line on the data, for print().
describe_data <- function(fit) UseMethod("describe_data")

#' @export
describe_data.estrisk_model <- function(fit) paste(format_count(fit$nobs), "observations")

# A fit whose covariance is too large to form has its own.
standard_errors <- function(fit) UseMethod("standard_errors")

#' @export
standard_errors.estrisk_model <- function(fit) sqrt(diag(vcov(fit)))

estimate_in <- function(fit, parametrisation, call = caller_env()) {
  choices <- setdiff(names(fit$estimates), "working")
  fit$estimates[[check_choice(parametrisation %||% choices, choices, "parametrisation", call)]]
}

#' Methods for fits
#'
#' Every fit answers the same generics. It also works wherever a model does, and its `status` is
#' `"regular"` or names the boundary that the estimate is on.
#'
#' @param object,x A fit, such as one from [fit_vasicek()].
#' @param parametrisation One of the parametrisations on the fit's help page. `NULL` is the first.
#' @param parm Names or positions of parameters. The default is all.
#' @param level,conf The level of the intervals.
#' @param method A method of [estimation_risk()]. `NULL` is `"profile"` if that is the fit's
#'   default, and otherwise `"delta"`, which gives Wald intervals. A fit of fits takes theirs.
#'   Bootstrap intervals are shifted by the estimator's bias, and may then cover poorly.
#' @param digits The number of significant digits to print.
#' @param ... For `confint()` and `tidy()`, `draws` and `seed` of [estimation_risk()].
#' @return
#' * `vcov()`: the inverse of the observed information, or `NA` where normal theory fails.
#' * `confint()`: a matrix with one row for each parameter.
#' * `tidy()`: a data frame with `term`, `estimate`, `std.error`, `conf.low` and `conf.high`.
#' * `glance()`: a data frame of one row with `nobs`, `df`, `logLik`, `AIC`, `BIC` and `status`.
#' * `summary()`: a list with `coefficients` and `statistics`, which are those two, and the
#'   `correlation` of the estimates.
#' @seealso [anova.estrisk_fit()]. The fit's own page covers `simulate()` and `plot()`.
#' @examples
#' fit <- fit_vasicek(fed_yields$m3[1:320])
#' summary(fit)
#' vcov(fit, parametrisation = "paper")
#' confint(fit, "k", method = "posterior", seed = 1)
#' glance(fit)
#' @name estrisk_fit
NULL

#' @rdname estrisk_fit
#' @export
coef.estrisk_fit <- function(object, parametrisation = NULL, ...) {
  check_no_dots(...)
  estimate_in(object, parametrisation)$coef
}

#' @rdname estrisk_fit
#' @export
vcov.estrisk_fit <- function(object, parametrisation = NULL, ...) {
  check_no_dots(...)
  estimate_in(object, parametrisation)$vcov
}

#' @rdname estrisk_fit
#' @export
logLik.estrisk_fit <- function(object, ...) {
  free <- length(coef(object))
  structure(object$log_lik, df = free, nobs = object$nobs, class = "logLik")
}

#' @rdname estrisk_fit
#' @export
nobs.estrisk_fit <- function(object, ...) object$nobs

#' @rdname estrisk_fit
#' @export
confint.estrisk_fit <- function(object, parm, level = 0.95, method = NULL, ...) {
  check_level(level, scalar = TRUE)
  own_parts <- if (is.null(method)) object$data[["fits"]]
  default <- if (object$methods[[1L]] == "profile") "profile" else "delta"
  method <- check_choice(method %||% default, object$methods, "method")
  estimate <- coef(object)
  terms <- names(estimate)
  if (!missing(parm)) {
    if (!is.character(parm)) check_numbers(parm)
    known <- parm %in% if (is.numeric(parm)) seq_along(terms) else terms
    check_each(parm, known, "the name or position of a parameter", "See {.code coef(object)}.")
    terms <- if (is.numeric(parm)) terms[parm] else as.character(parm)
  }
  probabilities <- interval_probabilities(level)
  passed <- list(...)
  do.call(check_no_dots, passed[!rlang::names2(passed) %in% c("draws", "seed")])
  ends <- if (!is.null(own_parts)) {
    do.call(rbind, lapply(own_parts, function(part) confint(part, level = level, ...)))
  } else if (method == "delta") {
    estimate + outer(standard_errors(object), stats::qnorm(probabilities))
  } else {
    risk <- estimation_risk(object, coef, ..., method = method, conf = level)
    as.matrix(risk$summary[c("lower", "upper")])
  }
  dimnames(ends) <- list(names(estimate), sub("%", " %", format_percent(probabilities, 6L)))
  ends[terms, , drop = FALSE]
}

#' @rdname estrisk_fit
#' @export
tidy.estrisk_fit <- function(x, conf = 0.95, ...) {
  # Packages built on broom pass these two to every method.
  dots <- list(...)
  conf <- dots[["conf.level"]] %||% conf
  dots[c("conf.int", "conf.level")] <- NULL
  check_level(conf, scalar = TRUE)
  if ("level" %in% names(dots)) abort_input("The level of the intervals is {.arg conf} here.")
  ends <- rlang::exec("confint", x, level = conf, !!!dots)
  data.frame(
    term = names(coef(x)), estimate = coef(x), std.error = standard_errors(x),
    conf.low = ends[, 1L], conf.high = ends[, 2L], row.names = NULL
  )
}

#' @rdname estrisk_fit
#' @export
glance.estrisk_fit <- function(x, ...) {
  data.frame(
    nobs = nobs(x), df = attr(logLik(x), "df"), logLik = x$log_lik,
    AIC = stats::AIC(x), BIC = stats::BIC(x), status = x$status
  )
}
