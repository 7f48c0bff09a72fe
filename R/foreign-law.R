# Another package's model as one of our laws. It keeps that package's coefficients, and its law is
# worked out from them when a figure asks.
#
# A reader's `law` is a list of:
# * `map`: a result of law_map(), or NULL if we lack the law;
# * `fixed`: named values that the map needs and that are not coefficients;
# * `sample`: a result of new_sample();
# * `is_mle`: whether the estimate is meant to maximise the likelihood of that sample;
# * `tail`, for excesses: the `threshold`, the `total` number of observations, and the `years`;
# * `methods`: the ranking of methods, if normal draws are not to come first.

# `to` gives each of our parameters from theirs, and `from` each of theirs from ours. They are
# expressions in base R, so that a saved model holds no function of this package.
law_map <- function(family, to, from) list(family = family, to = as.list(to), from = as.list(from))

# A map that only renames: law_alias("lomax", alpha = "shape").
law_alias <- function(family, ...) {
  theirs <- c(...)
  law_map(family, lapply(theirs, as.symbol), stats::setNames(rlang::syms(names(theirs)), theirs))
}

# Adds our parameters that their law holds at a value.
holding <- function(map, ...) {
  map$to <- c(map$to, list(...))
  map
}

# The map of a law whose coefficients, called `labels`, are the logs of the parameters `logged`.
on_log_scale <- function(map, logged, labels = logged) {
  raised <- stats::setNames(lapply(labels, function(name) call("exp", as.symbol(name))), logged)
  map$to <- lapply(map$to, function(code) do.call(substitute, list(code, raised)))
  map$from[labels] <- lapply(map$from[logged], function(code) call("log", code))
  map
}

# The laws that packages name as R's d*() functions do, in stats, actuar, evd and flexsurv.
named_laws <- function() {
  rate <- function(map) {
    map$to$scale <- quote(1 / rate)
    map$from$rate <- quote(1 / scale)
    map
  }
  scaled <- function(family, ...) {
    map <- law_alias(family, ..., scale = "scale")
    list(map, rate(map))
  }
  list(
    exp = scaled("exponential")[2L],
    gamma = list(law_alias("gamma", shape = "shape", rate = "rate"), law_map(
      "gamma", expression(shape = shape, rate = 1 / scale),
      expression(shape = shape, scale = 1 / rate)
    )),
    weibull = scaled("weibull", shape = "shape")[1L],
    lnorm = list(law_alias("lognormal", meanlog = "meanlog", sdlog = "sdlog")),
    norm = list(law_alias("normal", mean = "mean", sd = "sd")),
    pareto = list(law_alias("lomax", alpha = "shape", theta = "scale")),
    burr = scaled("burr", shape1 = "shape1", shape2 = "shape2"),
    llogis = lapply(scaled("burr", shape2 = "shape"), holding, shape1 = 1),
    gev = list(gev_map("loc")), gumbel = list(gumbel_map("loc"), gumbel_map("alpha")),
    weibullPH = list(law_map(
      "weibull", expression(shape = shape, scale = scale^(-1 / shape)),
      expression(shape = shape, scale = scale^-shape)
    )),
    pois = list(law_alias("poisson", lambda = "lambda")),
    nbinom = list(law_map(
      "negative_binomial", expression(lambda = mu, contagion = 1 / size),
      expression(size = 1 / contagion, mu = lambda)
    ))
  )
}

gev_map <- function(location) {
  law_alias("gev", location = location, scale = "scale", shape = "shape")
}

gumbel_map <- function(location) {
  holding(law_alias("gev", location = location, scale = "scale"), shape = 0)
}

gpd_map <- function() law_alias("gpd", scale = "scale", shape = "shape")

map_inputs <- function(map) unique(unlist(lapply(map$to, all.vars)))

# The map of the law `name` that takes just these parameters, or NULL.
find_map <- function(name, parameters) {
  maps <- if (rlang::is_string(name)) named_laws()[[name]]
  Find(function(map) setequal(map_inputs(map), parameters), maps)
}

# A matrix with a column for each expression, and a row for each row of `values`.
apply_map <- function(expressions, values, fixed = NULL) {
  known <- c(lapply(asplit(values, 2L), as.vector), as.list(fixed))
  columns <- suppressWarnings(lapply(expressions, eval, known, baseenv()))
  do.call(cbind, lapply(columns, rep_len, nrow(values)))
}

# NULL unless our law gives the data the very log-likelihood that the package reports. A name alone
# proves nothing, since a user may have written another density under it.
translate <- function(model, law, log_lik) {
  given <- c(colnames(model$parameters), names(law[["fixed"]]))
  if (is.null(law[["map"]]) || !setequal(map_inputs(law$map), given)) {
    return(NULL)
  }
  model$map <- c(law$map, list(fixed = unlist(law[["fixed"]])))
  model$family <- law$map$family
  model <- tryCatch(
    if (is_count_law(model)) translate_counts(model) else translate_loss(model, law),
    estrisk_error = function(error) NULL
  )
  if (!is.null(model) && is_same_log_lik(sample_log_lik(model, law$sample), log_lik)) model
}

is_same_log_lik <- function(ours, theirs) {
  isTRUE(is.finite(theirs) && abs(ours - theirs) <= 1e-9 * (1 + abs(theirs)))
}

is_count_law <- function(model) model$family %in% c("poisson", "negative_binomial")

# Our coefficients, for each parameter set.
our_coefficients <- function(model, values = foreign_coefficients(model)) {
  apply_map(model$map$to, values, model$map$fixed)
}

with_translated_class <- function(model, name, classes) {
  model$title <- paste0(name, " from <", class(model$original)[[1L]], ">")
  class(model) <- c("estrisk_translated", classes, class(model))
  model
}

# A law without a kernel is examined with its data, as a fit of our own is.
native_model <- function(family, values, data) {
  record <- builtin_law(family)
  values <- values[names(record$parameters)]
  if (!is.null(record[["kernel"]])) {
    return(do.call(loss_model, c(family, as.list(values))))
  }
  new_custom(family, t(values), plain = examine_law(record, values, data, NULL, TRUE, NULL))
}

translate_loss <- function(model, law) {
  model$native <- native_model(model$family, our_coefficients(model)[1L, ], law$sample$lower)
  model$shift <- 0
  tail <- law[["tail"]]
  if (is.null(tail)) {
    return(with_translated_class(model, model$native$title, "estrisk_loss"))
  }
  count <- length(law$sample$lower)
  model$threshold <- as.double(tail$threshold)
  model$parameters <- cbind(model$parameters, probability = count / tail$total)
  if (!is.null(tail$years)) model$parameters <- cbind(model$parameters, rate = count / tail$years)
  classes <- c("estrisk_pot", "estrisk_extreme", "estrisk_loss")
  with_translated_class(model, "Peaks-over-threshold model", classes)
}

# A compound model reads the mean and the contagion from the first two columns.
translate_counts <- function(model) {
  values <- foreign_coefficients(model)
  model$parameters <- count_columns(model, values)
  model$columns <- model$columns + 2L
  title <- new_frequency(model$family, matrix(0, 1L, 2L))$title
  with_translated_class(model, title, "estrisk_frequency")
}

count_columns <- function(model, values) {
  cbind(cbind(our_coefficients(model, values), contagion = 0)[, 1:2, drop = FALSE], values)
}

translated_record <- function() {
  list(
    coef_matrix = foreign_coefficients, with_coefficients = translated_with_coefficients,
    count_boundaries = function(model) numeric(), law_of = law_of_translated,
    lacks = translated_lacks
  )
}

translated_with_coefficients <- function(model, values) {
  if (!is_count_law(model)) {
    return(foreign_with_coefficients(model, values))
  }
  count_columns(model, `colnames<-`(values, colnames(foreign_coefficients(model))))
}

translated_lacks <- function(model, name) {
  if (is_count_law(model) && name %in% c("plot", "simulate", "predict")) {
    "It only gives the counts of a compound model. Use `fit_frequency()`."
  }
}

law_of_translated <- function(model, newdata, call) {
  native <- model$native
  values <- our_coefficients(model)
  native$parameters <- with_coefficients(native, values[, names(coef(native)), drop = FALSE])
  law <- law_of(native, newdata, call)
  if (!inherits(model, "estrisk_pot")) {
    return(law)
  }
  parameters <- cbind(law$parameters[, 1:2, drop = FALSE], model$parameters[, "probability"])
  new_law("tail", parameters, model$threshold)
}

# The model of a loss in another package's fit, or NULL if `x` is of no class that has a reader.
foreign_loss <- function(x, call) {
  if (is.null(find_by_class("import_", x))) {
    return(NULL)
  }
  model <- foreign_model(x, read_foreign(x, call))
  if (!inherits(model, "estrisk_loss")) {
    abort_input(c(
      "{.arg model} is a {.cls {class(x)[[1L]]}} fit that is no model of a loss here.",
      x = "It has covariates, or a law or a likelihood that {.code ?as_fit} does not list.",
      i = "Write the figure from {.code coef(model)}, and give it to {.fn estimation_risk}."
    ), "undefined", call)
  }
  model
}
