# Numbers that carry their Monte Carlo error. Whatever would make that error stale removes it.

new_estimate <- function(values, mc_se, figure, title) {
  structure(
    unname(values),
    names = if (length(values) > 1L) figure, mc_se = rep_len(unname(mc_se), length(values)),
    figure = figure, title = title, format = format_version,
    class = c("estrisk_estimate", "numeric")
  )
}

plain_numbers <- function(x) {
  if (inherits(x, "estrisk_estimate")) stats::setNames(as.double(x), names(x)) else x
}

#' @export
print.estrisk_estimate <- function(x, digits = 4L, ...) {
  print_wrapped(attr(x, "title"))
  columns <- list(" " = attr(x, "figure"), estimate = format_number(as.double(x), digits))
  if (!isTRUE(all(attr(x, "mc_se") == 0))) columns$mc_se <- format_number(attr(x, "mc_se"), 2L)
  print_columns(columns)
  invisible(x)
}

#' @export
as.data.frame.estrisk_estimate <- function(x, ..., optional = FALSE) {
  # data.frame() sets `optional` when it wants x as one column.
  if (optional) {
    return(as.data.frame(plain_numbers(x), optional = TRUE))
  }
  data.frame(figure = attr(x, "figure"), estimate = as.double(x), mc_se = attr(x, "mc_se"))
}

#' @export
Ops.estrisk_estimate <- function(e1, e2) {
  e1 <- plain_numbers(e1)
  if (!missing(e2)) e2 <- plain_numbers(e2)
  NextMethod()
}

#' @export
Math.estrisk_estimate <- function(x, ...) {
  x <- plain_numbers(x)
  NextMethod()
}

#' @export
`[[<-.estrisk_estimate` <- function(x, ..., value) `[[<-`(plain_numbers(x), ..., value = value)

#' @export
`[<-.estrisk_estimate` <- function(x, ..., value) `[<-`(plain_numbers(x), ..., value = value)
