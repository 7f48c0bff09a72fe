# Reads another package's fit, and makes a fit of ours from what it finds.
#
# An object of class "x.y" is read by `import_x_y()`, and any other through its generics. A reader
# gives a list of:
# * `estimate`, `vcov`, `log_lik` and `nobs`;
# * `law`, if the object claims to be of a law that we have; see foreign-law.R;
# * `sigma`, if it has a residual scale;
# * `finish(fit)`, which adds what the object's data allow, and `finish_any(fit)`, which adds what
#   holds under a covariance of the user's too.

find_by_class <- function(prefix, x) {
  names <- paste0(prefix, lower_case(chartr(".", "_", .class2(x))))
  Find(Negate(is.null), lapply(names, get0, topenv(), mode = "function", inherits = FALSE))
}

read_foreign <- function(x, call) {
  found <- (find_by_class("import_", x) %||% read_generics)(x, call)
  check_foreign(x, found$estimate, call)
  names(found$estimate) <- figure_labels(found$estimate, "parameter")
  found
}

read_generics <- function(x, call) {
  number <- function(name) as.double(c(ask_foreign(x, name), NA)[[1L]])
  list(
    estimate = if (is.numeric(x)) x else ask_foreign(x, "coef"), vcov = ask_foreign(x, "vcov"),
    log_lik = number("logLik"), nobs = number("nobs")
  )
}

# NULL if the fit has no such method.
ask_foreign <- function(x, generic) {
  home <- if (isS4(x)) "stats4" else "stats"
  tryCatch(getExportedValue(home, generic)(x), error = function(error) NULL)
}

check_foreign <- function(x, estimate, call) {
  if (!is.numeric(estimate) || length(estimate) == 0L || is.matrix(estimate)) {
    abort_input(c(
      "A fit must have a vector from {.fn coef}, but {describe_value(x)} has none.",
      i = "Call {.fn as_fit} with the estimates and their {.arg vcov}."
    ), call = call)
  }
  if (anyNA(estimate)) {
    abort_input(c(
      "The coefficient{?s} {.val {rlang::names2(estimate)[is.na(estimate)]}} {?is/are} missing.",
      i = "Drop the aliased terms, and fit again."
    ), "fit", call)
  }
}

with_fixed_rows <- function(vcov, labels, free) {
  whole <- matrix(0, length(labels), length(labels), dimnames = list(labels, labels))
  whole[free, free] <- vcov
  whole
}

# NULL if there is no inverse. It is scaled, so that only true singularity stops it.
invert_hessian <- function(hessian) {
  if (is.matrix(hessian)) {
    scale <- tcrossprod(1 / sqrt(abs(diag(hessian))))
    inverse <- tryCatch(
      solve((hessian + t(hessian)) / 2 * scale) * scale, error = function(error) NULL
    )
    if (!is.null(inverse)) (inverse + t(inverse)) / 2
  }
}

# The model keeps the `original`, for predict(). Its coefficients are the other package's, and are
# the `columns` of its parameters.
foreign_model <- function(x, found) {
  title <- if (is.numeric(x)) "Estimates" else paste0("<", class(x)[[1L]], "> model")
  model <- new_model(
    "estrisk_foreign", title, t(c(found$estimate + 0, sigma = found[["sigma"]])),
    original = x, columns = seq_along(found$estimate)
  )
  translate(model, found[["law"]], found$log_lik) %||% model
}

foreign_fit <- function(model, found, vcov, call) {
  if (length(vcov %||% found$vcov) == 0L) {
    abort_input(
      "This fit has no usable covariance matrix, so it needs a {.arg vcov} or {.arg draws}.",
      call = call
    )
  }
  fit <- new_supplied_fit(model, vcov %||% found$vcov, found$log_lik, found$nobs, call)
  if (!is.null(found[["finish_any"]])) fit <- found$finish_any(fit)
  if (inherits(model, "estrisk_translated")) {
    return(borrowed_fit(fit, found$law, own_covariance = is.null(vcov)))
  }
  if (is.null(vcov) && !is.null(found[["finish"]])) found[["finish"]](fit) else fit
}

# Gives a fit a further class and further data. `extra` holds the variances of further working
# parameters, which are independent of the others and estimated as 0.
extend_fit <- function(fit, class, data = list(), extra = numeric(), methods = fit$methods) {
  estimates <- fit$estimates
  if (length(extra) > 0L) {
    more <- list(coef = 0 * extra, vcov = diag(extra, length(extra)))
    estimates$working <- join_estimates(list(a = estimates$working, b = more))[c("coef", "vcov")]
  }
  before <- class(fit)[seq_len(match("estrisk_fit", class(fit)) - 1L)]
  new_fit(
    as_model(fit), estimates, "working", methods, c(fit$data, data), fit$log_lik, fit$nobs,
    class = c(class, before)
  )
}

# The parameters, from working ones that may have further columns.
from_leading_columns <- function(fit, values) {
  supplied_from_working(fit, values[, seq_along(fit$data$free), drop = FALSE])
}

foreign_record <- function() {
  list(
    coef_matrix = foreign_coefficients, with_coefficients = foreign_with_coefficients,
    lacks = foreign_lacks
  )
}

# A model that an earlier version saved has nothing but coefficients.
foreign_columns <- function(model) model[["columns"]] %||% seq_len(ncol(model$parameters))

foreign_coefficients <- function(model) model$parameters[, foreign_columns(model), drop = FALSE]

foreign_with_coefficients <- function(model, values) {
  parameters <- model$parameters[rep(1L, nrow(values)), , drop = FALSE]
  parameters[, foreign_columns(model)] <- values
  parameters
}

foreign_lacks <- function(model, name) {
  if (name == "predict" && !can_predict(model$original)) {
    "Its package cannot predict from other coefficients."
  } else if (name == "simulate") {
    "It has no simulator."
  }
}
