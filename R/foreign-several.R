# A named list of independent fits as one fit, whose parts a figure reads by name.

# A plain list with its own coefficients is one fit.
is_list_of_fits <- function(x) {
  is.list(x) && !is.object(x) && !is.numeric(x[["coefficients"]])
}

# The core reads these fields of any model or fit.
reserved_names <- c(
  "format", "title", "parameters", "parts", "estimated", "estimates", "working", "methods", "data",
  "data_title", "log_lik", "nobs", "status", "is_draw", "fixed", "threshold"
)

several_fits <- function(x, call) {
  labels <- rlang::names2(x)
  if (length(x) == 0L || !all(nzchar(labels)) || anyDuplicated(labels) > 0L) {
    abort_input(c(
      "A list in {.arg x} must hold fits, each under a name of its own.",
      i = "Write it as {.code list(before = fit1, after = fit2)}."
    ), call = call)
  }
  taken <- intersect(labels, reserved_names)
  if (length(taken) > 0L) {
    abort_input(
      "Every fit has {?a field/fields} called {.val {taken}}. Use {?another name/other names} in
      {.arg x}.",
      call = call
    )
  }
  parts <- Map(as_part, x, labels, list(call))
  fit <- new_joint("estrisk_several", paste0("Models ", toString(labels), ","), parts, call = call)
  # Draws that were supplied are the default of the whole too, if every part has that method.
  given <- Filter(function(method) length(supplied_draws(fit, method)) > 0L, fit$methods)
  fit$methods <- union(given, fit$methods)
  fit
}

as_part <- function(x, label, call) {
  withCallingHandlers(as_fit(x), estrisk_error = function(error) {
    reason <- conditionMessage(error)
    abort_input(c("The part {.val {label}} of {.arg x} is no fit.", x = "{reason}"), call = call)
  })
}

# A fit gives the part's fit, and a model the part's model under its own parameters.
named_part <- function(x, name) {
  fields <- unclass(x)
  fields[["data"]][["fits"]][[name]] %||% part_of(fields, name)
}

is_part_name <- function(x, name) {
  is.character(name) && length(name) == 1L && name %in% names(.subset2(x, "parts"))
}

#' @export
`$.estrisk_several` <- function(x, name) {
  if (is_part_name(x, name)) named_part(x, name) else NextMethod()
}

#' @export
`[[.estrisk_several` <- function(x, i, ...) {
  if (is_part_name(x, i)) named_part(x, i) else NextMethod()
}
