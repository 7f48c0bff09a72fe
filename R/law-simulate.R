# Simulating losses.

#' Simulate losses
#'
#' Draws losses by inversion of their distribution function.
#'
#' @param object A model or a fit of a loss; see [loss_figures].
#' @param nsim The number of losses or of samples. A model of several parameter sets gives one loss
#'   for each. A result holds at most 250 million losses.
#' @param size The number of losses in each sample. With `NULL`, a model gives a vector of `nsim`
#'   losses, and a fit gives `nsim` samples like its data: the recorded losses, exceedances or
#'   maxima that the bootstrap refits under the same seed.
#' @param newdata For a fit with covariates, a data frame of one row that holds them.
#' @inheritParams loss_figures
#' @inheritParams estimation_risk
#' @return A vector, or a matrix with one column for each sample. A peaks-over-threshold model
#'   gives losses above its threshold. The attribute `seed` records the seed.
#' @examples
#' simulate(loss_model("pareto", scale = 1, alpha = 1.5, upper = 100), nsim = 5, seed = 1)
#'
#' fit <- fit_severity(secura$loss, "lognormal", threshold = 1.2e6)
#' range(simulate(fit, seed = 1))
#' range(simulate(fit, size = 1000, seed = 1))
#' @export
simulate.estrisk_loss <- function(object, nsim = 1, seed = NULL, size = NULL, above = NULL,
                                  newdata = NULL, ...) {
  check_no_dots(...)
  check_count(nsim, 1L, max_result_size)
  if (!is.null(size)) check_count(size, 1L, max_result_size)
  like_data <- inherits(object, "estrisk_fit") && is.null(size)
  if (like_data && !(is.null(above) && is.null(newdata))) {
    abort_input("{.arg above} and {.arg newdata} need a {.arg size}.")
  }
  law <- if (like_data) data_law(object) else simulation_law(object, above, newdata)
  extent <- if (like_data) c(object$nobs, nsim) else c(size, nsim, 1)[1:2]
  if (!nrow(law$parameters) %in% c(1L, extent[[1L]])) {
    abort_input("Ask for {nrow(law$parameters)} losses, one for each parameter set.")
  }
  check_result_size(extent[[1L]], extent[[2L]])
  seed <- resolve_seed(seed)
  losses <- sample_losses(law, extent[[1L]], 0, extent[[2L]], seed)
  if (!like_data && is.null(size)) dim(losses) <- NULL
  attr(losses, "seed") <- seed
  losses
}

simulation_law <- function(model, above, newdata, call = caller_env()) {
  law <- law_of(model, newdata, call)
  if (inherits(model, "estrisk_pot")) above <- above %||% law$shift
  loss_figure(model, "quantile", -1, NULL, above, newdata, call)
  law$above <- as.double(above %||% -Inf)
  law
}

# The law of a fit's observations: one parameter set, or one for each.
data_law <- function(fit) family_of(fit)$data_law(fit)
