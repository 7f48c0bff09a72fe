# A model: a kind, and a matrix of parameter sets.

# `parameters` has one row for each parameter set, in whatever form suits the model's kernels.
new_model <- function(class, title, parameters, ...) {
  structure(
    list(format = format_version, title = title, parameters = parameters, ...),
    class = c(class, "estrisk_model")
  )
}

has_covariates <- function(model) length(model[["predictors"]]) > 0L

# The parameters of a model whose first parameters are its coefficients, for each row of those.
replace_coefficients <- function(model, values) {
  parameters <- model$parameters[rep(1L, nrow(values)), , drop = FALSE]
  columns <- match(colnames(values), colnames(parameters))
  parameters[, if (anyNA(columns)) seq_along(columns) else columns] <- values
  parameters
}

unless_invalid <- function(parameters, invalid) {
  parameters[rowSums(cbind(invalid), na.rm = TRUE) > 0, ] <- NaN
  parameters
}

#' @export
summary.estrisk_model <- function(object, ...) object

#' @export
median.estrisk_model <- function(x, na.rm = FALSE, ...) quantile(x, 0.5, ...)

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
