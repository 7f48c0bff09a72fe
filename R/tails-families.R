# Each family's parameters as users give them, in the order of Family in src/models/loss_law.h.
# `real` are those that need not be positive.
loss_families <- list(
  exponential = list(title = "Exponential", parameters = "scale"),
  gamma = list(title = "Gamma", parameters = c("shape", "rate")),
  lognormal = list(title = "Lognormal", parameters = c("meanlog", "sdlog"), real = "meanlog"),
  normal = list(title = "Normal", parameters = c("mean", "sd"), real = "mean"),
  weibull = list(title = "Weibull", parameters = c("shape", "scale")),
  lomax = list(title = "Lomax", parameters = c("alpha", "theta")),
  pareto = list(title = "Pareto", parameters = c("scale", "alpha", "upper")),
  gpd = list(title = "Generalised Pareto", parameters = c("scale", "shape"), real = "shape"),
  gev = list(
    title = "Generalised extreme-value", parameters = c("location", "scale", "shape"),
    real = c("location", "shape")
  ),
  constant = list(title = "Constant", parameters = "value")
)

family_codes <- c(names(loss_families), "tail")
fitted_families <- setdiff(names(loss_families), c("gev", "constant"))

# In the order of LossFunction in src/models/loss_figures.h.
loss_functions <- c("log_density", "log_survival", "quantile", "shortfall", "limited_mean")

# What the kernels take: the law of shift + X, given that this exceeds `above`.
new_law <- function(family, parameters, shift = 0, above = -Inf) {
  code <- match(family, family_codes) - 1L
  list(code = code, parameters = parameters, shift = shift, above = above)
}

# A model's law. Only a model with covariates takes `newdata`.
law_of <- function(model, newdata, call) UseMethod("law_of")

#' @export
law_of.estrisk_loss <- function(model, newdata, call) {
  if (!is.null(newdata)) {
    abort_input("This model has no covariates for {.arg newdata}.", call = call)
  }
  new_law(model$family, model$parameters, model$shift)
}

# `arguments` is a vector for all parameter sets, or a matrix with one row for each.
evaluate_law <- function(law, name, arguments) {
  if (!is.matrix(arguments)) dim(arguments) <- c(1L, length(arguments))
  check_result_size(nrow(law$parameters), ncol(arguments), call = NULL)
  loss_function_cpp(law, match(name, loss_functions) - 1L, arguments, engine_settings())
}

# The kernels' three columns, which src/models/loss_law.h describes, from the users' parameters.
kernel_parameters <- function(family, given) {
  columns <- switch(family,
    weibull = list(given$shape, log(given$scale)),
    lomax = list(given$theta / given$alpha, 1 / given$alpha),
    unname(given)
  )
  do.call(cbind, c(columns, 0, 0)[1:3])
}

#' @export
coef_matrix.estrisk_loss <- function(model) {
  names <- loss_families[[model$family]]$parameters
  values <- model$parameters[, seq_along(names), drop = FALSE]
  if (model$family == "weibull") values[, 2L] <- exp(values[, 2L])
  if (model$family == "lomax") values <- cbind(1, values[, 1L]) / values[, 2L]
  `colnames<-`(values, names)
}

#' @export
with_coefficients.estrisk_loss <- function(model, values) {
  form <- loss_families[[model$family]]
  given <- as.list(coef_matrix.estrisk_loss(model)[1L, ])
  names(given) <- form$parameters
  given[colnames(values)] <- as.list(as.data.frame(values))
  invalid <- cbind(
    values[, !colnames(values) %in% form$real, drop = FALSE] <= 0,
    if (model$family == "pareto") given$upper <= given$scale
  )
  unless_invalid(suppressWarnings(kernel_parameters(model$family, given)), invalid)
}
