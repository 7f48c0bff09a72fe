# Working parameters of a severity fit. They have no unit, pass smoothly into the family's edges,
# and make those edges the faces of a box.

# The numbers that give the working parameters their origin and scale.
severity_context <- function(model, x) {
  estimate <- model$parameters[1L, ]
  start <- max(model$truncation, 0)
  context <- list(family = model$family, start = start, estimate = estimate)
  if (model$family %in% c("lognormal", "weibull")) {
    y <- log(x - model$shift)
    context[c("centre", "spread")] <- list(mean(y), stats::sd(y))
  } else if (model$family %in% c("normal", "gamma")) {
    context[c("centre", "spread")] <- list(mean(x) - model$shift, stats::sd(x))
  }
  context
}

# A list of the working `estimate`, its `lower` and `upper` bounds, and the function `to` from two
# columns of working parameters to the kernels' three. `log_prior` is the prior of ?capital_losses
# in those two, unless that is flat.
severity_coordinates <- function(context) builtin_law(context$family)$kernel$coordinates(context)

severity_log_prior <- function(fit, values) {
  log_prior <- severity_coordinates(fit$data$coordinates)[["log_prior"]]
  if (is.null(log_prior)) numeric(nrow(values)) else log_prior(values[, 1L], values[, 2L])
}

severity_parameters <- function(context, values) {
  parameters <- severity_coordinates(context)$to(values[, 1L], values[, ncol(values)])
  parameters[is.na(parameters[, 3L]), ] <- NaN
  unname(parameters)
}

severity_from_working <- function(fit, values, parametrisation) {
  severity_parameters(fit$data$coordinates, within_bounds(fit, values))
}

severity_likelihood <- function(fit) working_log_lik(as_model(fit), fit$data)

working_log_lik <- function(model, data) {
  engine <- engine_settings()
  function(values) {
    model$parameters <- severity_parameters(data$coordinates, values)
    severity_log_lik(model, data$values, engine)
  }
}

severity_estimates <- function(model, data, expected) {
  coordinates <- severity_coordinates(data$coordinates)
  size <- length(coordinates$estimate)
  count <- length(data$values)
  working <- list(
    coef = stats::setNames(coordinates$estimate, c("u", "v")[seq_len(size)]),
    lower = coordinates$lower, upper = coordinates$upper
  )
  working$vcov <- if (any(count_boundaries(model) > 0)) {
    matrix(NA_real_, size, size)
  } else if (size == 1L) {
    matrix(1 / count)
  } else if (model$family %in% c("lomax", "gpd")) {
    pareto_covariance(model, data$values, expected)
  } else {
    numerical_covariance(working_log_lik(model, data), working, count)
  }
  working$factor <- covariance_factor(working$vcov)
  slopes <- slopes_at(working, size, function(values) {
    model$parameters <- severity_parameters(data$coordinates, values)
    coef_matrix(model)
  })
  list(natural = list(coef = coef(model), vcov = crossprod(slopes)), working = working)
}

pareto_covariance <- function(model, x, expected) {
  shape <- model$parameters[[1L, 2L]]
  start <- max(model$truncation, 0)
  of_log_scale_and_shape <- if (expected) {
    (1 + shape) * matrix(c(2, -1, -1, 1 + shape), 2L) / length(x)
  } else {
    scale <- model$parameters[[1L, 1L]] + shape * start
    data <- extreme_data(x, model$shift + start, scale, NULL, new_covariates(~1))
    invert_information(extreme_derivatives_cpp(data, c(0, shape), engine_settings())$hessian, 2L)
  }
  jacobian <- rbind(c(1, 0), c(-shape, 1))
  jacobian %*% tcrossprod(of_log_scale_and_shape, jacobian)
}

# The inverse of a Hessian of two parameters by extrapolated differences. The second pass steps
# along the axes that the first has found, so that correlation costs no digits.
numerical_covariance <- function(log_lik, working, count) {
  factor <- diag(c(1, max(1, working$coef[[2L]])) / sqrt(count))
  axes <- rbind(c(1, 0), c(0, 1), c(1, 1))
  for (pass in 1:2) {
    step <- min(0.05, room_in(working, factor) / 5)
    points <- step * rbind(0, axes, -axes, 2 * axes, -2 * axes)
    values <- log_lik(t(working$coef + tcrossprod(factor, points)))
    bend <- c(matrix(values[-1L] - values[[1L]], 3L) %*% c(16, 16, -1, -1)) / (12 * step^2)
    mixed <- (bend[[3L]] - bend[[1L]] - bend[[2L]]) / 2
    vcov <- factor %*% tcrossprod(
      invert_information(c(bend[[1L]], mixed, 0, bend[[2L]]), 2L), factor
    )
    factor <- covariance_factor(vcov) %||% factor
  }
  vcov
}
