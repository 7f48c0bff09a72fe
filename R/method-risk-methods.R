# The parts of a result of estimation_risk().

#' @export
as.data.frame.estrisk_risk <- function(x, ...) x$summary

#' @export
tidy.estrisk_risk <- function(x, ...) {
  check_no_dots(...)
  x$summary
}

#' @export
summary.estrisk_risk <- function(object, ...) tidy(object, ...)

#' The parts of a result
#'
#' Generics for a result of [estimation_risk()], with one row or column for each value of its
#' figure.
#'
#' @param object,x A result of [estimation_risk()].
#' @param parm Names or positions of the figure's values. The default is all.
#' @param level The level of the intervals.
#' @param probs Probabilities, strictly between 0 and 1.
#' @param ... Must be empty.
#' @return
#' * `coef()`: the estimates.
#' * `confint()`: the intervals that `estimation_risk()` gives with `conf = level`, from the same
#'   draws.
#' * `quantile()`: the quantiles of the draws. For the delta method they are those of its normal
#'   law, and for the profile method its one-sided confidence bounds. One value gives a vector.
#' * `vcov()`: the covariance of the draws, or else the first-order covariance.
#' * `as.matrix()`: the draws.
#' @examples
#' risk <- estimation_risk(fit_gev(port_pirie$level), return_level, c(10, 100))
#' confint(risk, level = 0.9)
#' quantile(risk, c(0.5, 0.995))
#' vcov(risk)
#' @name estrisk_risk
NULL

#' @rdname estrisk_risk
#' @export
as.matrix.estrisk_risk <- function(x, ...) {
  if (is.null(x$values)) {
    abort_input(c(
      "The {x$method} method makes no draws.",
      i = "Call {.fn estimation_risk} with a method that does, such as {.val normal}."
    ))
  }
  x$values
}

#' @rdname estrisk_risk
#' @export
coef.estrisk_risk <- function(object, ...) {
  check_no_dots(...)
  stats::setNames(object$summary$estimate, object$summary$figure)
}

#' @rdname estrisk_risk
#' @export
confint.estrisk_risk <- function(object, parm, level = object$conf, ...) {
  check_no_dots(...)
  check_level(level, scalar = TRUE)
  if (level != object$conf) {
    if (identical(object[["interval"]], "studentised")) check_kept(object, "errors")
    ends <- risk_quantiles(object, interval_probabilities(level))
    object$summary[c("lower", "upper")] <- list(ends[1L, ], ends[2L, ])
    object <- adjust_interval(object, object$first_order_se, level)
  }
  ends <- as.matrix(object$summary[c("lower", "upper")])
  labels <- object$summary$figure
  interval_matrix(ends, labels, level)[chosen_terms(parm, labels), , drop = FALSE]
}

#' @rdname estrisk_risk
#' @export
quantile.estrisk_risk <- function(x, probs = c(0.025, 0.25, 0.5, 0.75, 0.975), ...) {
  check_no_dots(...)
  check_level(probs)
  values <- t(risk_quantiles(x, c(probs)))
  dimnames(values) <- list(x$summary$figure, format_percent(c(probs), 6L))
  if (nrow(values) == 1L) stats::setNames(c(values), colnames(values)) else values
}

# One row for each probability.
risk_quantiles <- function(risk, probs) {
  if (!is.null(risk$values)) {
    return(summarise_columns(risk$values, probs)$quantiles)
  }
  scores <- stats::qnorm(probs)
  if (risk$method == "delta") {
    return(t(risk$summary$estimate + outer(risk$summary$se, scores)))
  }
  bounds <- profile_again(risk, 0 * scores)
  if (any(scores != 0)) bounds[scores != 0, ] <- profile_again(risk, scores[scores != 0])
  warn_of_no_profile(bounds)
  bounds
}

#' @rdname estrisk_risk
#' @export
vcov.estrisk_risk <- function(object, ...) {
  check_no_dots(...)
  labels <- object$summary$figure
  check_result_size(length(labels), length(labels))
  vcov <- if (length(labels) == 1L) {
    object$summary$se^2
  } else if (!is.null(object$values)) {
    stats::cov(object$values, use = "pairwise.complete.obs")
  } else {
    check_kept(object, "slopes")
    crossprod(object$slopes)
  }
  matrix(vcov, length(labels), dimnames = list(labels, labels))
}

check_kept <- function(risk, name, call = caller_env()) {
  if (is.null(risk[[name]])) {
    abort_input(c(
      "This result was saved by an earlier version, which kept too little for that.",
      i = "Call {.fn estimation_risk} again."
    ), "undefined", call)
  }
}
