# Fits of the package ismev, whose estimates have no names.

import_gev_fit <- function(x, call) {
  read_ismev(x, c("location", "scale", "shape"), gev_map("location"))
}

import_gum_fit <- function(x, call) read_ismev(x, c("location", "scale"), gumbel_map("location"))

import_gpd_fit <- function(x, call) {
  threshold <- unique(x$threshold)
  if (!is.numeric(threshold) || length(threshold) != 1L) {
    return(read_ismev(x, c("scale", "shape"), NULL))
  }
  tail <- list(threshold = threshold, total = x$n, years = x$n / x$npy)
  read_ismev(x, c("scale", "shape"), gpd_map(), tail)
}

import_pp_fit <- function(x, call) read_ismev(x, c("location", "scale", "shape"), NULL)

import_rlarg_fit <- import_pp_fit

read_ismev <- function(x, roles, map, tail = NULL) {
  # Each parameter has an intercept, and then a slope for each of its covariates' columns.
  labels <- unlist(Map(roles, x$model, f = function(role, columns) {
    c(role, sprintf("%s.%s", role, columns))
  }))
  law <- list(map = map, tail = tail, is_mle = TRUE, methods = "profile")
  list(
    estimate = stats::setNames(x$mle, labels), vcov = unname(x$cov), log_lik = -x$nllh,
    nobs = as.double(NROW(x$data)),
    law = if (!x$trans && !is.null(map)) c(law, list(sample = new_sample(x$data)))
  )
}
