# Other packages' fits. The model keeps the `original`, for predict().

foreign_estimates <- function(x, vcov, call) {
  estimate <- if (is.numeric(x)) x else ask_foreign(x, "coef")
  check_foreign(x, estimate, call)
  own <- ask_foreign(x, "vcov")
  if (inherits(x, "flexsurvreg")) own <- flexsurv_covariance(x, estimate)
  if (inherits(x, "survreg")) {
    scales <- rownames(own)[-seq_along(estimate)]
    estimate <- c(estimate, stats::setNames(log(x$scale)[seq_along(scales)], scales))
    own <- unname(own)
  }
  if (inherits(x, c("mle", "Arima"))) own <- with_fixed_rows(own, names(estimate), rownames(own))
  vcov <- vcov %||% own
  if (length(vcov) == 0L) {
    abort_input("This fit has no usable covariance matrix, so it needs a {.arg vcov}.", call = call)
  }
  names(estimate) <- figure_labels(estimate, "parameter")
  title <- if (is.numeric(x)) "Estimates" else paste0("<", class(x)[[1L]], "> model")
  number <- function(name) as.double(c(ask_foreign(x, name), NA)[[1L]])
  list(
    model = new_model("estrisk_foreign", title, t(estimate + 0), original = x), vcov = vcov,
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

flexsurv_covariance <- function(x, estimate) {
  hessian <- x[["opt"]][["hessian"]]
  if (is.matrix(hessian)) {
    # Scaled, so that only true singularity stops it.
    scale <- tcrossprod(1 / sqrt(abs(diag(hessian))))
    inverse <- tryCatch(
      solve((hessian + t(hessian)) / 2 * scale) * scale, error = function(error) NULL
    )
    free <- names(estimate)[x[["optpars"]] %||% TRUE]
    if (!is.null(inverse)) with_fixed_rows((inverse + t(inverse)) / 2, names(estimate), free)
  }
}

with_fixed_rows <- function(vcov, labels, free) {
  whole <- matrix(0, length(labels), length(labels), dimnames = list(labels, labels))
  whole[free, free] <- vcov
  whole
}

#' @export
predict.estrisk_foreign <- function(object, newdata, ...) {
  original <- object$original
  # Subclasses, such as gam, may predict from more than their coefficients.
  known <- class(original)[[1L]] %in% c("lm", "aov", "glm", "negbin", "survreg", "nls")
  if (!known || inherits(original[["m"]], "nlsModel.plinear")) {
    abort_input(c(
      "{.fn predict} cannot give new coefficients to {describe_value(original)}.",
      i = "Write the figure from {.code coef(model)}."
    ), "undefined")
  }
  check_class(newdata, c("data.frame", "list"), "a data frame")
  is_nls <- inherits(original, "nls")
  if (is_nls) check_no_dots(...)
  call <- environment()
  withCallingHandlers(
    (if (is_nls) predict_nls else predict_linear)(original, coef(object), newdata, ...),
    error = function(error) {
      reason <- conditionMessage(error)
      abort_input("The fit cannot predict from these arguments: {reason}", call = call)
    }
  )
}

predict_linear <- function(original, values, newdata, ...) {
  own <- seq_along(original$coefficients)
  original$coefficients[] <- values[own]
  if (length(values) > length(own)) original$scale[] <- exp(values[-own])
  predict(original, newdata = newdata, ...)
}

# An nls fit keeps its parameters in an environment, which must stay as it is.
predict_nls <- function(original, values, newdata) {
  known <- original$m$getEnv()
  names <- names(environment(original$m$getPars)$ind)
  parameters <- utils::relist(unname(values), mget(names, known))
  as.vector(eval(stats::formula(original)[[3L]], c(parameters, as.list(newdata)), known))
}
