# What fit_pot() and fit_gev() share.
#
# A model's parameters are the coefficients of the location (for maxima) and of the log scale, the
# shape, and then whatever else the model has. The working parameters are those of the data in
# standard units, as src/models/extremes/likelihood.h describes.

# `location` and `scale` come from new_covariates(), and `location` is NULL for excesses.
extreme_data <- function(values, origin, unit, location, scale) {
  roles <- c(
    rep("location", length(location$names)), rep("log_scale", length(scale$names)), "shape"
  )
  to_natural <- diag(length(roles))
  to_natural[roles == "location", roles == "location"] <- unit * location$to_natural
  to_natural[roles == "log_scale", roles == "log_scale"] <- scale$to_natural
  offset <- numeric(length(roles))
  offset[[match("log_scale", roles)]] <- log(unit)
  if (!is.null(location)) offset[[1L]] <- origin
  label <- function(role, part) if (length(part$names) > 1L) paste0(role, ".", part$names) else role
  names <- c(
    if (!is.null(location)) label("location", location), label("log_scale", scale), "shape"
  )
  rownames(to_natural) <- names
  list(
    values = values, maxima = !is.null(location), origin = origin, unit = unit,
    location = location$design %||% matrix(0, 0L, 0L), scale = scale$design,
    to_natural = to_natural, offset = offset, names = names
  )
}

# The leading columns of working parameters, as the model's.
extreme_parameters <- function(data, working) {
  own <- working[, seq_along(data$offset), drop = FALSE]
  tcrossprod(own, data$to_natural) + rep(data$offset, each = nrow(own))
}

# The working estimate, its covariance and the log-likelihood.
estimate_extremes <- function(data, noun, call = caller_env()) {
  count <- length(data$values)
  size <- length(data$offset)
  if (count <= size) {
    abort_input(
      "{size} parameters need at least {size + 1} {noun}, not {count}.",
      "fit", call
    )
  }
  engine <- engine_settings("Fitting")
  estimate <- if (isTRUE(data$unit > 0)) extreme_fit_cpp(data, engine) else NaN
  if (anyNA(estimate)) {
    abort_input(c(
      "The likelihood of these {noun} has no maximum.",
      i = "They are too few for so heavy a tail, or too many of them are equal."
    ), "fit", call)
  }
  found <- if (estimate[[size]] > -0.5) extreme_derivatives_cpp(data, estimate, engine)
  standard <- found$value %||% extreme_log_lik_cpp(data, t(estimate), engine)
  list(
    coef = estimate, vcov = invert_information(found$hessian, size),
    log_lik = standard - count * log(data$unit)
  )
}

# `extra` holds the variances of further working parameters, independent and estimated as 0.
new_extreme_fit <- function(model, data, found, extra = numeric()) {
  size <- length(found$coef)
  public <- coef(model)
  jacobian <- data$to_natural * ifelse(names(public) == "scale", public, 1)
  vcov <- diag(c(numeric(size), extra), size + length(extra))
  vcov[seq_len(size), seq_len(size)] <- found$vcov
  working <- list(
    coef = stats::setNames(c(found$coef, 0 * extra), c(data$names, names(extra))), vcov = vcov,
    lower = replace(rep(-Inf, nrow(vcov)), size, -1)
  )
  fit <- new_fit(
    model,
    list(
      natural = list(coef = public, vcov = jacobian %*% tcrossprod(found$vcov, jacobian)),
      working = working
    ),
    working = "working", methods = c("profile", "delta", "normal", "bootstrap"), data = data,
    log_lik = found$log_lik, nobs = length(data$values)
  )
  warn_of_shape(fit, caller_env())
}

# Wider data overflow the likelihoods' squares, which then lose their maximum.
check_span <- function(span, typical, call = caller_env()) {
  if (isTRUE(span > 1e120 * typical) || span == Inf) {
    abort_input(c(
      "The range of {.arg x} is over 1e120 times its usual spread, which is too wide to fit.",
      i = "Look for a value that stands for a missing or an infinite one."
    ), "limit", call)
  }
}

warn_of_shape <- function(fit, call = caller_env()) {
  if (fit$status == "regular" && anyNA(fit$estimates$natural$vcov)) {
    warn("The likelihood is too flat at its maximum to give standard errors.", "boundary")
  }
  if (fit$status != "regular") {
    gaps <- fit$data$values - min(fit$data$values)
    check_span(max(gaps), stats::median(gaps[gaps > 0]), call)
    warn(c(
      "The fit's status is {fit$status}, so it has no standard errors.",
      i = "The data look bounded above. Profile and bootstrap intervals are only a rough guide."
    ), "boundary")
  }
  fit
}

extreme_boundaries <- function(model) {
  shape <- model$parameters[, "shape"]
  c(colSums(flag_shapes(shape), na.rm = TRUE), "no maximum" = sum(is.na(shape)))
}

extreme_coefficients <- function(model) {
  values <- model$parameters[, seq_len(match("shape", colnames(model$parameters))), drop = FALSE]
  plain <- colnames(values) == "log_scale"
  values[, plain] <- exp(values[, plain])
  colnames(values)[plain] <- "scale"
  values
}

# The location or log scale of each parameter set. Only a figure may ask for it at several rows.
extreme_predictor <- function(model, role, newdata, call) {
  predictors <- model$predictors
  parameters <- model$parameters
  if (!is.null(newdata) && length(predictors) == 0L) {
    abort_input("This model has no covariates for {.arg newdata}.", call = call)
  }
  if (!isTRUE(model[["takes_rows"]])) check_one_row(newdata, call)
  if (is.null(predictors[[role]])) {
    return(parameters[, role])
  }
  columns <- startsWith(colnames(parameters), role)
  linear_predictor(parameters[, columns, drop = FALSE], predictors[[role]], newdata, call)
}

# The estimate of the likelihood's own parameters, in working form.
extreme_estimate <- function(fit) unname(fit$estimates$working$coef[seq_along(fit$data$offset)])

extreme_data_law <- function(fit) {
  data <- fit$data
  working <- extreme_estimate(fit)
  at_data <- function(role, design) {
    coefficients <- working[startsWith(data$names, role)]
    coefficients[[1L]] + if (ncol(design) > 0L) c(design %*% coefficients[-1L]) else 0
  }
  scale <- data$unit * exp(at_data("log_scale", data$scale))
  shape <- working[[length(working)]]
  if (data$maxima) {
    new_law(
      "gev", cbind(data$origin + data$unit * at_data("location", data$location), scale, shape)
    )
  } else {
    new_law("gpd", cbind(scale, shape), shift = data$origin)
  }
}

refit_extremes <- function(fit, first, count, seed, statistics = FALSE) {
  engine <- engine_settings("Refitting")
  extreme_bootstrap_cpp(fit$data, extreme_estimate(fit), statistics, first, count, seed, engine)
}

extreme_log_survival <- function(fit) {
  extreme_log_survival_cpp(fit$data, extreme_estimate(fit))
}

extreme_statistics <- function(fit, count, seed) {
  refits <- refit_extremes(fit, 0, count, seed, statistics = TRUE)
  list(parameters = extreme_parameters(fit$data, refits), statistics = refits[, ncol(refits) - 1:0])
}

extreme_with_coefficients <- function(model, values) {
  plain <- colnames(values) == "scale"
  invalid <- values[, plain, drop = FALSE] <= 0
  values[, plain] <- log(abs(values[, plain]))
  unless_invalid(replace_coefficients(model, values), invalid)
}

# The formulas of a fit and the covariates that they use, for update().
extreme_formulas <- function(fit) {
  formula <- function(role) {
    terms <- fit[["predictors"]][[role]]$terms
    if (is.null(terms)) ~1 else stats::formula(terms)
  }
  list(
    location = formula("location"), scale = formula("log_scale"), data = fit$data[["covariates"]]
  )
}

# A very large fit has kept no covariates, nor has one that an earlier version saved.
lost_covariates <- function(fit) {
  if (has_covariates(fit) && is.null(fit$data[["covariates"]])) "data"
}
