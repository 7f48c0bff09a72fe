# Stored in every object, so that a later release can tell what it is reading.
format_version <- 1L

# `parameters` has one row for each parameter set, in whatever form suits the model's kernels.
new_model <- function(class, title, parameters, ...) {
  structure(
    list(format = format_version, title = title, parameters = parameters, ...),
    class = c(class, "estrisk_model")
  )
}

# The methods by which a model joins the package. Fits add those of core-fit.R.

# The parameters as users see them: a matrix with one row for each parameter set.
coef_matrix <- function(model) UseMethod("coef_matrix")

#' @export
coef_matrix.estrisk_model <- function(model) model$parameters

# How many parameter sets lie on each boundary of the model, named by boundary.
count_boundaries <- function(model) UseMethod("count_boundaries")

#' @export
count_boundaries.estrisk_model <- function(model) numeric()

# Lines that print() adds about whatever is not a parameter.
describe_model <- function(model) UseMethod("describe_model")

#' @export
describe_model.estrisk_model <- function(model) character()

#' @export
coef.estrisk_model <- function(object, ...) {
  check_no_dots(...)
  values <- coef_matrix(object)
  if (nrow(values) == 1L) stats::setNames(c(values), colnames(values)) else values
}

#' @export
print.estrisk_model <- function(x, digits = 4L, ...) {
  values <- coef_matrix(x)
  sets <- nrow(values)
  print_wrapped(paste0(x$title, if (sets > 1L) paste(",", format_count(sets), "parameter sets")))
  shown <- as.data.frame(utils::head(values, 10L))
  print_columns(lapply(shown, format_number, digits), left = 0L)
  if (sets > nrow(shown)) print_wrapped(paste("and", format_count(sets - nrow(shown)), "more"))
  print_wrapped(describe_model(x))
  invisible(x)
}
