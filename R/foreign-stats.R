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
  if (inherits(original, "nls")) check_no_dots(...)
  call <- environment()
  values <- foreign_coefficients(object)
  withCallingHandlers(
    {
      # The fit's own method answers for the estimate, with its checks and its warnings.
      drawn <- is_draw(object) || nrow(values) > 1L
      at_once <- if (drawn) predict_at_once(original, values, newdata, list(...))
      at_once %||% predict_in_turn(original, values, newdata, ...)
    },
    error = function(error) {
      reason <- conditionMessage(error)
      abort_input("The fit cannot predict from these arguments: {reason}", call = call)
    }
  )
}

predict_in_turn <- function(original, values, newdata, ...) {
  predictor <- if (inherits(original, "nls")) nls_predictor else linear_model_predictor
  at <- predictor(original, newdata, ...)
  first <- at(values[1L, ])
  if (nrow(values) == 1L) {
    return(first)
  }
  if (!is.numeric(first)) stop("They give no numbers for many parameter sets.", call. = FALSE)
  check_result_size(nrow(values), length(first), NULL)
  found <- vapply(seq_len(nrow(values)), function(row) c(at(values[row, ])), numeric(length(first)))
  shape_figure(matrix(found, nrow(values), byrow = TRUE), names(first))
}

linear_model_predictor <- function(original, newdata, ...) {
  own <- seq_along(original$coefficients)
  function(values) {
    original$coefficients[] <- values[own]
    if (length(values) > length(own)) original$scale[] <- exp(values[-own])
    predict(original, newdata = newdata, ...)
  }
}

# An nls fit keeps its parameters in an environment, which must stay as it is.
nls_predictor <- function(original, newdata) {
  known <- original$m$getEnv()
  parameters <- mget(names(environment(original$m$getPars)$ind), known)
  places <- ranges_of(lengths(parameters))
  code <- original$m$formula()[[3L]]
  newdata <- as.list(newdata)
  function(values) {
    for (i in seq_along(places)) parameters[[i]][] <- values[places[[i]]]
    as.vector(eval(code, c(parameters, newdata), known))
  }
}

# A function of the linear predictor, for all rows of `values` by one product with the design. NULL
# if the `arguments` of predict() ask for anything else.
predict_at_once <- function(original, values, newdata, arguments) {
  linear <- kept_design(list(newdata, arguments, original), {
    response <- response_of(original, arguments)
    if (!is.null(response)) c(regression_design(original, newdata), response = response)
  })
  if (is.null(linear)) {
    return(NULL)
  }
  check_result_size(nrow(values), nrow(linear$design), NULL)
  own <- seq_len(ncol(linear$design))
  found <- tcrossprod(values[, own, drop = FALSE], linear$design)
  found[] <- linear$response(
    c(found) + rep(linear$offset, each = nrow(values)), values[, -own, drop = FALSE]
  )
  if (nrow(values) == 1L) found[1L, ] else shape_figure(found, rownames(linear$design))
}

regression_design <- function(original, newdata) {
  terms <- stats::delete.response(stats::terms(original))
  frame <- stats::model.frame(terms, newdata, na.action = stats::na.pass, xlev = original$xlevels)
  design <- stats::model.matrix(terms, frame, original[["contrasts"]])
  offset <- numeric(nrow(design)) + (stats::model.offset(frame) %||% 0) +
    (eval(original$call[["offset"]], newdata, environment(terms)) %||% 0)
  list(design = design, offset = offset)
}

# The prediction as a function of the linear predictor and of any further coefficients, or NULL.
response_of <- function(original, arguments) {
  if (inherits(original, "survreg")) {
    return(survreg_response(original, arguments))
  }
  is_glm <- inherits(original, "glm")
  type <- chosen_type(arguments, if (is_glm) c("link", "response") else "response")
  if (inherits(original, "lm") && !is.na(type)) {
    inverse <- if (is_glm && type == "response") original$family$linkinv else identity
    function(linear, further) inverse(linear)
  }
}

# NA unless `arguments` hold at most a `type` among these, of which the first is the default.
chosen_type <- function(arguments, types) {
  if (length(arguments) == 0L) {
    return(types[[1L]])
  }
  is_type <- length(arguments) == 1L && rlang::names2(arguments) %in% c("", "type")
  if (is_type && rlang::is_string(arguments[[1L]])) types[pmatch(arguments[[1L]], types)] else NA
}
