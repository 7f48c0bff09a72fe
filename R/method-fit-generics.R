# The generics that every fit answers.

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
#'   default, and otherwise `"delta"`, which gives Wald intervals. For a model built from
#'   several fits, each parameter's interval uses the default method of its own fit.
#'   The bootstrap's percentiles are shifted by the estimator's bias: see its `interval`.
#' @param digits The number of significant digits to print.
#' @param ... For `confint()` and `tidy()`, `draws`, `seed` and `interval` of [estimation_risk()].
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
  free <- length(coef(object)) - length(object[["fixed"]])
  structure(object$log_lik, df = free, nobs = object$nobs, class = "logLik")
}

#' @rdname estrisk_fit
#' @export
nobs.estrisk_fit <- function(object, ...) object$nobs

#' @rdname estrisk_fit
#' @export
confint.estrisk_fit <- function(object, parm, level = 0.95, method = NULL, ...) {
  check_level(level, scalar = TRUE)
  own_parts <- if (is.null(method)) fitted_parts(object)
  default <- if (object$methods[[1L]] == "profile") "profile" else "delta"
  method <- check_choice(method %||% default, risk_methods, "method")
  estimate <- coef(object)
  terms <- chosen_terms(parm, names(estimate))
  passed <- list(...)
  do.call(check_no_dots, passed[!rlang::names2(passed) %in% c("draws", "seed", "interval")])
  if (method != "bootstrap") check_interval(passed[["interval"]], object, method, named = TRUE)
  ends <- if (!is.null(own_parts)) {
    do.call(rbind, lapply(own_parts, function(part) confint(part, level = level, ...)))
  } else if (method == "delta") {
    estimate + outer(standard_errors(object), stats::qnorm(interval_probabilities(level)))
  } else {
    risk <- estimation_risk(object, coef, ..., method = method, conf = level)
    as.matrix(risk$summary[c("lower", "upper")])
  }
  interval_matrix(ends, names(estimate), level)[terms, , drop = FALSE]
}

# The terms that `parm` of confint() names or counts.
chosen_terms <- function(parm, terms, call = caller_env()) {
  if (missing(parm)) {
    return(terms)
  }
  if (!is.character(parm)) check_numbers(parm, call = call)
  known <- parm %in% if (is.numeric(parm)) seq_along(terms) else terms
  check_each(parm, known, "the name or position of a parameter", "See {.code coef(object)}.",
    call = call
  )
  if (is.numeric(parm)) terms[parm] else as.character(parm)
}

interval_matrix <- function(ends, terms, level) {
  percents <- format_percent(interval_probabilities(level), 6L)
  `dimnames<-`(ends, list(terms, sub("%", " %", percents)))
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
