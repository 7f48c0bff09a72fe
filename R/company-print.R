# The print and the table of an allocation.

# An allocation that has lost rows, columns or estimates is shown as any data frame.
is_whole_allocation <- function(x) {
  columns <- c("risk", "mean", "standalone", "estimate", "mc_se", "scr", "diversification")
  identical(names(x), columns) && identical(x$risk, attr(x, "labels")) &&
    !anyNA(c(x$estimate, x$mc_se))
}

allocation_method <- function(x) {
  title <- c(conditional = "Conditional estimator", smc = "SMC", plain = "Plain Monte Carlo")
  sprintf(
    "%s, %s paths, seed %.0f", title[[attr(x, "estimator")]], format_count(attr(x, "paths")),
    attr(x, "seed")
  )
}

#' @export
print.estrisk_allocation <- function(x, digits = 5L, ...) {
  if (!is_whole_allocation(x)) {
    return(NextMethod())
  }
  level <- format_percent(attr(x, "level"), 8L)
  print_wrapped(
    c(paste("Allocation of the expected shortfall at", level), allocation_method(x), "")
  )
  columns <- lapply(
    as.list(x)[c("mean", "standalone", "estimate", "mc_se", "scr")], format_number, digits
  )
  columns$mc_se <- format_number(x$mc_se, 2L)
  benefit <- sprintf("%.1f%%", round(100 * x$diversification, 1L) + 0)
  print_columns(c(list(risk = x$risk), columns, list(diversification = benefit)))
  quantile <- attr(x, "value_at_risk")
  print_wrapped(c("", sprintf(
    "Value at risk %s (mc_se %s)", format_number(quantile[[1L]], digits),
    format_number(quantile[[2L]], 2L)
  )))
  invisible(x)
}

#' @export
as.data.frame.estrisk_allocation <- function(x, ...) list2DF(c(unclass(x)))

#' @export
tidy.estrisk_allocation <- function(x, ...) as.data.frame(x)
