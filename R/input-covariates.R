# Covariates, from a formula and a data frame.

# A parameter that is linear in covariates.
#
# `predictor` is what a model keeps to evaluate new data, and is NULL for ~1. The kernels get
# `design`, an orthonormal basis without the intercept, so that neither the units nor the
# correlation of the covariates matter. `to_natural` maps their coefficients to the formula's.
new_covariates <- function(formula, data, size, keep = TRUE, arg = caller_arg(formula),
                           call = caller_env()) {
  if (!inherits(formula, "formula") || length(formula) != 2L) {
    abort_input("{.arg {arg}} must be a one-sided formula, such as {.code ~ year}.", call = call)
  }
  if (is_intercept_only(formula)) {
    return(list(design = matrix(0, 0L, 0L), to_natural = diag(1), names = "(Intercept)"))
  }
  if (!is.null(data)) check_class(data, "data.frame", "a data frame", call = call)
  frame <- covariate_frame(formula, data, arg, call)
  terms <- attr(frame, "terms")
  if (attr(terms, "intercept") == 0L || !is.null(attr(terms, "offset"))) {
    abort_input("{.arg {arg}} must have an intercept and no offset.", call = call)
  }
  if (nrow(frame) != size) {
    abort_input(
      "The covariates of {.arg {arg}} have {nrow(frame)} row{?s}, but {.arg x} has {size} values.",
      call = call
    )
  }
  raw <- covariate_matrix(terms, frame, NULL, arg, call)
  predictor <- list(
    terms = terms, levels = stats::.getXlevels(terms, frame), contrasts = attr(raw, "contrasts"),
    units = time_units(frame),
    # The others are constants, such as a knot.
    variables = Filter(function(name) {
      name %in% names(data) || NROW(get0(name, environment(formula))) == size
    }, all.vars(terms))
  )
  c(
    list(predictor = predictor, names = colnames(raw)),
    orthonormal_design(raw[keep, -1L, drop = FALSE], arg, call)
  )
}

is_intercept_only <- function(formula) {
  if (length(all.vars(formula)) > 0L) {
    return(FALSE)
  }
  terms <- tryCatch(attributes(stats::terms(formula)), error = function(error) NULL)
  identical(terms$intercept, 1L) && length(terms$term.labels) == 0L
}

covariate_frame <- function(formula, data, arg, call, levels = NULL) {
  explain_failure(
    arg, call, stats::model.frame(formula, data, na.action = stats::na.pass, xlev = levels)
  )
}

# The covariates in new data, which must be of the kinds that were fitted.
predictor_frame <- function(predictor, data, arg, call) {
  frame <- covariate_frame(predictor$terms, data, arg, call, predictor$levels)
  explain_failure(arg, call, stats::.checkMFClasses(attr(predictor$terms, "dataClasses"), frame))
  fitted <- predictor[["units"]]
  wrong <- which(time_units(frame)[names(fitted)] != fitted)
  if (length(wrong) > 0L) {
    abort_input(
      "The covariate {.val {names(fitted)[wrong[1]]}} of {.arg {arg}} must be {fitted[wrong[1]]}, as
      in the fit.",
      call = call
    )
  }
  frame
}

# R takes days, seconds and spans of time for one kind, and would mix them up.
time_units <- function(frame) {
  vapply(frame, function(x) {
    if (inherits(x, "difftime")) {
      return(paste("a span of", units(x)))
    }
    c("dates", "date-times", "")[[match(TRUE, c(inherits(x, "Date"), inherits(x, "POSIXt"), TRUE))]]
  }, "")
}

covariate_matrix <- function(terms, frame, contrasts, arg, call, rows = seq_len(nrow(frame))) {
  raw <- explain_failure(arg, call, stats::model.matrix(terms, frame, contrasts))
  unusable <- rows[!is.finite(rowSums(raw))]
  if (length(unusable) > 0L) {
    abort_input(
      "The covariates of {.arg {arg}} are not finite in {describe_places(unusable, 'row')}.",
      call = call
    )
  }
  raw
}

explain_failure <- function(arg, call, code) {
  tryCatch(code, error = function(error) {
    abort_input(
      "The covariates of {.arg {arg}} are unusable: {conditionMessage(error)}", call = call
    )
  })
}

orthonormal_design <- function(raw, arg, call) {
  centre <- colMeans(raw)
  centred <- raw - rep(centre, each = nrow(raw))
  centred[, sqrt(colMeans(centred^2)) <= 1e-12 * abs(centre)] <- 0
  decomposition <- qr(centred)
  aliased <- colnames(raw)[decomposition$pivot[seq_along(centre) > decomposition$rank]]
  if (length(aliased) > 0L) {
    abort_input(c(
      "In {.arg {arg}}, {.val {aliased}} {?is/are} constant or aliased among the fitted values.",
      i = "Drop the term, or merge the level with another."
    ), "fit", call)
  }
  slopes <- backsolve(qr.R(decomposition), diag(sqrt(nrow(raw)), ncol(raw)))
  list(
    design = qr.Q(decomposition) * sqrt(nrow(raw)),
    to_natural = rbind(c(1, -centre %*% slopes), cbind(0, slopes))
  )
}

# The predictor for each row of `coefficients`, at the covariates in `newdata`.
linear_predictor <- function(coefficients, predictor, newdata, call) {
  needed <- predictor$variables
  if (!is.data.frame(newdata) || nrow(newdata) != 1L || !all(needed %in% names(newdata))) {
    abort_input(
      "{.arg newdata} must be a data frame of one row with {.field {needed}}.",
      call = call
    )
  }
  frame <- predictor_frame(predictor, newdata, "newdata", call)
  c(
    coefficients %*% covariate_matrix(
      predictor$terms, frame, predictor$contrasts, "newdata", call
    )[1L, ]
  )
}
