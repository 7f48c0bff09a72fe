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

#' @export
coef.estrisk_risk <- function(object, ...) {
  check_no_dots(...)
  stats::setNames(object$summary$estimate, object$summary$figure)
}

#' @export
confint.estrisk_risk <- function(object, parm, level = object$conf, ...) {
  check_no_dots(...)
  check_level(level, scalar = TRUE)
  if (level != object$conf) {
    abort_input(c(
      "This result holds the {format_percent(object$conf, 6L)} interval only.",
      i = "Call {.fn estimation_risk} with {.code conf = {level}}."
    ))
  }
  ends <- as.matrix(object$summary[c("lower", "upper")])
  labels <- object$summary$figure
  interval_matrix(ends, labels, level)[chosen_terms(parm, labels), , drop = FALSE]
}
