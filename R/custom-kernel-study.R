# Refits of a study's samples by a law's kernel, with errors from the tape of its plain record.

# The kernel's three parameters for each of the `models`, which share a family and a threshold. It
# draws the samples itself if they are not given.
kernel_refits <- function(family, models, threshold, source, first, count, samples = NULL) {
  fits <- fit_samples_cpp(
    if (is.null(samples)) source$law else new_law(family, matrix(0, 1L, 3L)),
    samples %||% matrix(0, 0L, 0L),
    list(
      code = code_of("Family", family), threshold = threshold, losses = source$n,
      fewest = fewest_losses(family),
      shift = vapply(models, `[[`, 0, "shift"), above = vapply(models, `[[`, 0, "truncation")
    ), first, count, source$seed, engine_settings("Fitting")
  )
  lapply(seq_along(models), function(i) fits[, 3L * i - 2:0, drop = FALSE])
}

# Whether the kernel can draw the samples of this source.
has_kernel_samples <- function(source) {
  law <- source$law
  !is.null(law) && !is_plain(law) && law$shift == 0 && law$above == -Inf
}

# The working `point` of each of a model's parameter sets, and the `factor` of its covariance, from
# the tape of the law's plain record. A set on an edge has none. One that is nearly on an edge,
# where these parameters are ill-conditioned, is left `open`.
law_errors <- function(model, recorded) {
  record <- builtin_law(model$family)
  values <- loss_coefficients(model)
  flag <- if (model$family == "gev") function(p) flag_shapes(p[, 3L]) else record$kernel[["edges"]]
  regular <- !is.na(values[, 1L])
  if (!is.null(flag)) regular <- regular & rowSums(flag(model$parameters)) == 0
  values[!regular, ] <- NaN
  plain <- new_custom(model$family, values[1L, , drop = FALSE])
  plain$truncation <- model[["truncation"]]
  point <- map_ranges(values, record$parameters, "to")
  size <- ncol(point)
  factor <- matrix(NaN, nrow(point), size^2)
  if (model$family != "pareto" && is_tape(likelihood_tape(plain, 0))) {
    samples <- given_samples(list(shifted_rows(recorded, model$shift)), nrow(point), ragged = TRUE)
    peak <- list(coef = numeric(size), factor = diag(size))
    factor <- refit_by_tape(plain, 0, peak, samples, TRUE, point)$factor
  }
  logs <- rep(record$parameters == "positive", size)
  shape <- if (record$parameters["shape"] %in% "real") values[, "shape"] else 1
  steady <- rowSums(abs(factor[, logs, drop = FALSE])) < 10 & abs(shape) > 1e-4
  list(
    point = point, factor = factor, open = regular & !steady %in% TRUE,
    to_parameters = function(points) {
      natural <- map_ranges(points, record$parameters, "from")
      kernel_parameters(record, as.list(as.data.frame(natural)))
    }
  )
}
