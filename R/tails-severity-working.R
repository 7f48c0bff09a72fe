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
# columns of working parameters to the kernels' three.
severity_coordinates <- function(context) {
  estimate <- context$estimate
  switch(context$family,
    exponential = list(estimate = 0, to = function(u, v) cbind(estimate[[1L]] * exp(u), 0, 0)),
    pareto = list(
      estimate = 0, to = function(u, v) cbind(estimate[[1L]], estimate[[2L]] * exp(u), Inf)
    ),
    gamma = gamma_coordinates(context),
    weibull = weibull_coordinates(context),
    lomax = ,
    gpd = pareto_coordinates(context),
    normal_coordinates(context)
  )
}

# The log of the excesses' scale, and shape / scale, both in units of the fitted scale.
pareto_coordinates <- function(context) {
  start <- context$start
  unit <- context$estimate[[1L]] + context$estimate[[2L]] * start
  top <- unit / start
  list(
    estimate = c(0, if (context$estimate[[1L]] == 0) top else context$estimate[[2L]]),
    lower = c(-Inf, if (context$family == "lomax") 0 else -Inf), upper = c(Inf, top),
    to = function(u, v) {
      shape <- pmax(v * exp(u), -1)
      cbind(pmax(unit * exp(u) - shape * start, 0) * (v < top), shape, 0, deparse.level = 0L)
    }
  )
}

# Linear in the rate and the shape, in which the likelihood is concave, and turned so that they are
# the slope and the curvature of the log density of the standardised data.
gamma_coordinates <- function(context) {
  centre <- context$centre
  spread <- context$spread
  shape <- context$estimate[[1L]]
  list(
    estimate = c((context$estimate[[2L]] - shape / centre) * spread, shape * (spread / centre)^2),
    lower = c(-Inf, 0),
    to = function(u, v) {
      shape <- v * (centre / spread)^2
      rate <- u / spread + shape / centre
      cbind(shape, rate, ifelse(rate > 0 & (shape > 0 | context$start > 0), 0, NaN))
    }
  )
}

# The log of x times the hazard at the data's geometric mean, and the shape.
weibull_coordinates <- function(context) {
  shape <- context$estimate[[1L]]
  at_centre <- log(shape) + shape * (context$centre - context$estimate[[2L]])
  list(
    estimate = c(if (shape > 0) at_centre else log(context$estimate[[3L]]), shape * context$spread),
    lower = c(-Inf, 0),
    to = function(u, v) {
      k <- v / context$spread
      limit <- if (context$start > 0) exp(u) else NaN
      cbind(k, context$centre - (u - log(k)) / k, ifelse(k > 0, 0, limit), deparse.level = 0L)
    }
  )
}

# Under truncation, the density of the standardised data is proportional to exp(u y - v y^2 / 2).
normal_coordinates <- function(context) {
  centre <- context$centre
  spread <- context$spread
  mean <- (context$estimate[[1L]] - centre) / spread
  sd <- context$estimate[[2L]] / spread
  if (context$start == 0) {
    to <- function(u, v) cbind(centre + spread * u, spread * exp(v), 0)
    return(list(estimate = c(mean, log(sd)), to = to))
  }
  list(
    estimate = if (sd < Inf) c(mean, 1) / sd^2 else c(-context$estimate[[3L]] * spread, 0),
    lower = c(-Inf, 0),
    to = function(u, v) {
      limit <- ifelse(v > 0, 0, ifelse(u < 0, -u / spread, NaN))
      cbind(centre + spread * u / v, spread / sqrt(v), limit, deparse.level = 0L)
    }
  )
}

severity_parameters <- function(context, values) {
  parameters <- severity_coordinates(context)$to(values[, 1L], values[, ncol(values)])
  parameters[is.na(parameters[, 3L]), ] <- NaN
  unname(parameters)
}

#' @export
to_parameters.estrisk_severity <- function(fit, values, parametrisation) {
  severity_parameters(fit$data$coordinates, within_bounds(fit, values))
}

#' @export
log_likelihood.estrisk_severity <- function(fit) working_log_lik(as_model(fit), fit$data)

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
