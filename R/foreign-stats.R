# Fits of the package stats: arima(), and predictions from new coefficients.

import_arima <- function(x, call) {
  found <- read_generics(x, call)
  found$vcov <- with_fixed_rows(found$vcov, names(found$estimate), rownames(found$vcov))
  found
}

# Subclasses, such as gam, may predict from more than their coefficients.
can_predict <- function(original) {
  class(original)[[1L]] %in% c("lm", "aov", "glm", "negbin", "survreg", "nls") &&
    !inherits(original[["m"]], "nlsModel.plinear")
}

#' @export
predict.estrisk_foreign <- function(object, newdata, ...) {
  original <- object$original
  if (!can_predict(original)) {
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
