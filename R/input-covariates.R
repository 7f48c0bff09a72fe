# Covariates, from a formula and a data frame.

# A parameter that is linear in covariates.
#
# `predictor` is what a model keeps to evaluate new data, and is NULL for ~1. The kernels get
# `design`, an orthonormal basis without the intercept, so that neither the units nor the
# correlation of the covariates matter. `to_natural` maps their coefficients to the formula's.
# `complete` flags the rows that are used at all, and `keep` those of them that are fitted.
new_covariates <- function(formula, data, size, keep = TRUE, arg = caller_arg(formula),
                           call = caller_env(), complete = TRUE) {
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
  # A level that no complete row has would have no estimate.
  frame <- without_empty_levels(some_rows(frame, complete))
  raw <- covariate_matrix(terms, frame, NULL, arg, call, which(rep_len(complete, size)))
  attr(terms, "predvars") <- with_summaries(
    attr(terms, "predvars"), data, environment(formula), size
  )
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

without_empty_levels <- function(frame) {
  for (j in which(vapply(frame, is.factor, NA))) {
    if (any(tabulate(frame[[j]], nlevels(frame[[j]])) == 0L)) frame[[j]] <- droplevels(frame[[j]])
  }
  frame
}

# Puts its value in the place of each summary of a covariate, such as mean(year), which new data
# would otherwise take over their own rows.
with_summaries <- function(code, data, env, size) {
  for (i in seq_along(code)[-1L]) {
    if (!is.call(code[[i]]) || rlang::is_call(code[[i]], "function")) next
    value_of <- function(part) {
      tryCatch(suppressWarnings(eval(part, data, env)), error = function(error) NULL)
    }
    is_covariate <- function(name) NROW(value_of(as.symbol(name))) == size
    value <- if (any(vapply(all.vars(code[[i]]), is_covariate, NA))) value_of(code[[i]])
    is_summary <- is.atomic(value) && length(value) > 0L && NROW(value) != size
    code[[i]] <- if (is_summary) value else with_summaries(code[[i]], data, env, size)
  }
  code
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

# The predictor at the covariates in `newdata`: for each of its rows, that of each row of
# `coefficients`.
linear_predictor <- function(coefficients, predictor, newdata, call) {
  c(coefficients %*% kept_design(list(newdata, predictor), {
    check_newdata(newdata, predictor$variables, call)
    frame <- predictor_frame(predictor, newdata, "newdata", call)
    t(covariate_matrix(predictor$terms, frame, predictor$contrasts, "newdata", call))
  }))
}

check_newdata <- function(newdata, needed, call) {
  if (!is.data.frame(newdata) || nrow(newdata) == 0L || !all(needed %in% names(newdata))) {
    abort_input(
      "{.arg newdata} must be a data frame with {.field {needed}}, and at least one row.",
      call = call
    )
  }
}

check_one_row <- function(newdata, call) {
  if (is.data.frame(newdata) && nrow(newdata) > 1L) {
    abort_input(c(
      "Here {.arg newdata} must be a data frame of one row, but it has {nrow(newdata)} rows.",
      i = "Make one call for each row."
    ), call = call)
  }
}

# Names each row by those of the `variables` that differ between rows, as in "year 1990, zone B".
covariate_labels <- function(newdata, variables) {
  differs <- function(column) is.null(dim(column)) && length(unique(column)) > 1L
  columns <- Filter(differs, as.list(newdata)[variables])
  if (length(columns) == 0L) {
    return(paste("row", seq_len(nrow(newdata))))
  }
  do.call(paste, c(unname(Map(paste, names(columns), lapply(columns, value_labels))), sep = ", "))
}

value_labels <- function(x) {
  if (!is.numeric(x)) {
    return(if (inherits(x, "difftime")) paste(as.double(x), units(x)) else as.character(x))
  }
  short <- sprintf("%.7g", as.double(x))
  whole <- which(x == round(x) & abs(x) < 1e15)
  short[whole] <- sprintf("%.0f", as.double(x[whole]))
  if (anyDuplicated(short[!duplicated(x)]) > 0L) sprintf("%.15g", as.double(x)) else short
}

# A model frame costs far more than the figure that needs it, and a figure is evaluated thousands of
# times at the same covariates. So `f` gets a store of its own, which is open only while it runs.
keeping_designs <- function(f) {
  force(f)
  store <- new.env(parent = emptyenv())
  function(...) {
    outer <- designs$store
    designs$store <- store
    on.exit(designs$store <- outer)
    f(...)
  }
}

designs <- new.env(parent = emptyenv())

# `value` is evaluated unless the open store has its `key`.
kept_design <- function(key, value) {
  store <- designs$store
  for (entry in store$entries) {
    if (identical(entry$key, key)) {
      return(entry$value)
    }
  }
  # The limit is for a figure whose covariates change with the parameters.
  if (!is.null(store) && length(store$entries) < 64L) {
    store$entries <- c(store$entries, list(list(key = key, value = value)))
  }
  value
}
