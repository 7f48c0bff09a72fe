# How peaks and maxima take part in simulation_study().

# A fit with covariates keeps them, and `place` puts its simulated values among its data.
design_of_covariates <- function(fit, size, place) {
  if (has_data(fit)) {
    list(
      size = size, only_its_size = TRUE, refit = function(x) refit_like(fit, NULL, x = x),
      draw = function(n, seed) place(c(simulate(fit, seed = seed)))
    )
  }
}

gev_study <- function(model) {
  if (has_covariates(model)) {
    return(design_of_covariates(model, model$nobs, identity))
  }
  refit <- function(x) refit_like(model, "fit_gev", x = x, block = model[["block"]])
  law_design(model, law_of(model, NULL, NULL), refit)
}

pot_study <- function(model) {
  threshold <- model$threshold
  data <- model[["data"]]
  if (has_covariates(model)) {
    return(if (!is.null(data[["losses"]])) {
      design_of_covariates(model, data$total, function(x) {
        replace(data$losses, data$losses > threshold, x)
      })
    })
  }
  share <- model$parameters[[1L, "probability"]]
  tail <- c(law_of(model, NULL, NULL)$parameters[, 1:2])
  # A sample spans the years in which so many losses are expected.
  rate <- yearly_rate(model)
  list(
    size = data[["total"]],
    refit = function(x) {
      years <- if (!is.null(rate)) length(x) * share / rate
      refit_like(model, "fit_pot", x = x, threshold = threshold, years = years)
    },
    draw_many = function(n, first, count, seed) {
      hazards <- sample_losses(new_law("exponential", cbind(1, 0, 0)), n, first, count, seed)
      law <- new_law("gpd", cbind(t(tail), 0), threshold)
      hazards[] <- evaluate_law(law, "quantile", pmin(-c(hazards) - log(share), 0))
      hazards
    }
  )
}

gev_together <- function(pilot, source) {
  if (has_covariates(pilot) || !draws_matrices(source)) {
    return(NULL)
  }
  own <- function(p) `colnames<-`(cbind(p[, 1L], log(p[, 2L]), p[, 3L]), colnames(pilot$parameters))
  function(first, count, with_errors) {
    samples <- source$draw(first, count)
    model <- new_loss(NULL, "gev", NULL, truncation = -Inf)
    model$parameters <- kernel_refits("gev", list(model), -Inf, source, first, count, samples)[[1L]]
    refits <- if (with_errors) law_errors(model, samples)
    to_kernel <- refits$to_parameters
    refits$to_parameters <- function(points) own(to_kernel(points))
    c(refits, list(parameters = own(model$parameters)))
  }
}

pot_together <- function(pilot, source) {
  if (has_covariates(pilot) || !draws_matrices(source)) {
    return(NULL)
  }
  n <- source$n
  # The pilot may have had no loss under the threshold, and so no error in the share above it.
  estimated <- is.null(pot_arguments(pilot)$given$exceedances)
  years <- pilot$data[["years"]]
  function(first, count, with_errors) {
    samples <- source$draw(first, count)
    above <- colSums(samples > pilot$threshold)
    model <- new_loss(NULL, "gpd", NULL, pilot$threshold, truncation = -Inf)
    model$parameters <-
      kernel_refits("gpd", list(model), pilot$threshold, source, first, count, samples)[[1L]]
    # The working parameters are the log scale, the shape, and those of pot_parameters().
    to_parameters <- function(points) {
      share <- above / (above + (n - above) * exp(-points[, 3L]))
      cbind(
        log_scale = points[, 1L], shape = points[, 2L], probability = share,
        rate = if (!is.null(years)) share * exp(points[, 4L]) * n / years
      )
    }
    point <- cbind(log(model$parameters[, 1L]), model$parameters[, 2L], 0, 0)
    refits <- list(parameters = to_parameters(point), point = point, to_parameters = to_parameters)
    if (with_errors) {
      errors <- law_errors(model, recorded_columns(samples, pilot$threshold))
      odds <- ifelse(above < n, 1 / above + 1 / (n - above), 0)
      refits$factor <- matrix(0, count, 16L)
      refits$factor[, c(1:2, 5:6, 11L, 16L)] <- cbind(
        errors$factor, estimated * sqrt(cbind(odds, 1 / n))
      )
      refits$open <- errors$open
    }
    refits
  }
}

pot_history <- function(fit, replicate, seed) {
  design <- pot_study(fit)
  losses <- c(design$draw_many(design$size, replicate, 1L, seed))
  tryCatch(hushed(design$refit(losses)), estrisk_error_fit = function(error) NULL)
}
