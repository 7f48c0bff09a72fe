# The laws of a single loss: their records, and the record that all models of a loss share.
#
# The law called "x" is the family that `law_record_x()` returns, and needs nothing else. It has the
# parts of model_family(), with `survival` for the table in ?loss_model. It may also have `defaults`
# of parameters, `invalid(par)` for sets that their ranges do not rule out, and `fitted = FALSE` if
# fit_severity() does not take it.
#
# A law that the C++ knows has a `kernel`, whose entries are the fast form of those parts. Below,
# `p` is a matrix of the three columns that src/models/law/law.h describes.
# * `to(par)` and `from(p)`: those columns from the parameters and back, if they differ.
# * `tail_shape(p)`: one over the power at which the tail falls, if it falls as a power.
# * `marginal(p, shift)`: the law as a risk of a company, if it has a closed form.
# * For fit_severity(): `coordinates(context)`, the working parameters of severity-working.R, and
#   `edges(p)`, which flags the sets on each edge of the family.

law_names <- function() {
  remembered("law_names", {
    makers <- grep("^law_record_", names(environment(law_names)), value = TRUE)
    sort(sub("law_record_", "", makers, fixed = TRUE), method = "radix")
  })
}

builtin_law <- function(name) {
  key <- base::paste0("law_record_", name)
  remembered(key, get(key, environment(builtin_law))())
}

# A user's family travels inside its model, and a built-in one is found by its name.
law_record <- function(model) model[["record"]] %||% builtin_law(model$family)

fitted_laws <- function() {
  is_fitted <- function(name) !isFALSE(builtin_law(name)[["fitted"]])
  remembered("fitted_laws", Filter(is_fitted, law_names()))
}

fewest_losses <- function(family) switch(family, exponential = , pareto = 2L, gev = 4L, 3L)

loss_record <- function() {
  list(
    coef_matrix = loss_coefficients, with_coefficients = loss_with_coefficients,
    study = loss_study,
    law_of = law_of_loss, abort_undefined = abort_undefined_loss, observations = loss_observations
  )
}

# What the kernels take: the law of shift + X, given that this exceeds `above`.
new_law <- function(family, parameters, shift = 0, above = -Inf) {
  code <- code_of("Family", family)
  list(code = code, parameters = parameters, shift = shift, above = above)
}

# A model's law. Only a model with covariates takes `newdata`.
law_of <- function(model, newdata, call) family_of(model)$law_of(model, newdata, call)

law_of_loss <- function(model, newdata, call) {
  if (!is.null(newdata)) {
    abort_input("This model has no covariates for {.arg newdata}.", call = call)
  }
  new_law(model$family, model$parameters, model$shift)
}

# The `kernel` of a result of new_law(), or NULL. A tail over a threshold is generalised Pareto.
kernel_of <- function(law) {
  if (!is_plain(law)) builtin_law(sub("tail", "gpd", name_of("Family", law$code)))$kernel
}

# `arguments` is a vector for all parameter sets, or a matrix with one row for each.
evaluate_law <- function(law, name, arguments) {
  if (!is.matrix(arguments)) dim(arguments) <- c(1L, length(arguments))
  check_result_size(nrow(law$parameters), ncol(arguments), call = NULL)
  if (is_plain(law)) {
    evaluate_plain_law(law, name, arguments)
  } else if (name == "variance") {
    kernel_variance(law)
  } else {
    loss_function_cpp(law, code_of("LossFunction", name), arguments, engine_settings())
  }
}

# For each parameter set, one over the power at which the tail falls, or 0 if it falls faster.
tail_shape <- function(law) {
  shape <- if (is_plain(law)) {
    law$above <- -Inf
    marked <- apply(evaluate_law(law, "quantile", log(tail_marks)), 1L, marked_shape)
    # A tail that falls faster than any power can look as heavy so near by.
    ifelse(c(evaluate_law(law, "variance", 0)) < Inf, pmin(marked, 0.45), pmax(marked, 0.5))
  } else if (!is.null(kernel_of(law)$tail_shape)) {
    kernel_of(law)$tail_shape(law$parameters)
  }
  if (isTRUE(law[["limit"]] < Inf)) 0 else pmax(shape %||% 0, 0, na.rm = TRUE)
}

# The integral of (quantile - mean)^2 over the log of the cumulative hazard, up to a hazard of 300.
# What lies beyond is generalised Pareto, with the kernel's own mean.
kernel_variance <- function(law) {
  mean <- c(evaluate_law(law, "shortfall", 0))
  edges <- c(-40, -30, -22, -16, -11, -7, -4, -2, seq(-1, log(300), length.out = 22L))
  rule <- panel_rule()
  total <- 0
  for (i in seq_along(edges)[-1L]) {
    hazard <- exp(edges[[i - 1L]] + (edges[[i]] - edges[[i - 1L]]) * rule[, 1L])
    weights <- rule[, 2L] * (edges[[i]] - edges[[i - 1L]]) * hazard * exp(-hazard)
    gaps <- (evaluate_law(law, "quantile", -hazard) - mean) *
      rep(sqrt(weights), each = length(mean))
    total <- total + rowSums(gaps^2)
  }
  shape <- tail_shape(law)
  beyond <- c(evaluate_law(law, "shortfall", -300))
  excess <- beyond - c(evaluate_law(law, "quantile", -300))
  total <- total + (exp(-150) * (beyond - mean))^2 + (exp(-150) * excess)^2 / (1 - 2 * shape)
  cbind(replace(total, which(!is.na(mean) & (shape >= 0.5 | mean == Inf)), Inf))
}

# The kernels' three columns, from a list of the users' parameters.
kernel_parameters <- function(record, given) {
  columns <- (record$kernel$to %||% unname)(given)
  do.call(cbind, c(columns, 0, 0)[1:3])
}

loss_coefficients <- function(model) {
  record <- builtin_law(model$family)
  values <- model$parameters[, seq_along(record$parameters), drop = FALSE]
  `colnames<-`((record$kernel$from %||% identity)(values), names(record$parameters))
}

loss_with_coefficients <- function(model, values) {
  record <- builtin_law(model$family)
  given <- as.list(loss_coefficients(model)[1L, ])
  names(given) <- names(record$parameters)
  given[colnames(values)] <- as.list(as.data.frame(values))
  invalid <- cbind(
    values[, record$parameters[colnames(values)] == "positive", drop = FALSE] <= 0,
    if (!is.null(record[["invalid"]])) record$invalid(given)
  )
  unless_invalid(suppressWarnings(kernel_parameters(record, given)), invalid)
}
