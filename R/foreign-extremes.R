# Fits of the package extRemes.

import_fevd <- function(x, call) {
  if (!x$method %in% c("MLE", "GMLE")) {
    abort_input(c(
      "A fit of {.fn fevd} by the method {.val {x$method}} has no estimate with a covariance.",
      i = "Use {.code method = \"MLE\"}, or give {.fn as_fit} a model and its {.arg draws}."
    ), "undefined", call)
  }
  results <- x$results
  values <- as.double(x$x)
  is_tail <- x$type %in% c("GP", "Exponential", "PP")
  kept <- if (is_tail) values[values > x$threshold] else values
  list(
    estimate = results$par, vcov = fevd_covariance(x, length(kept)),
    # A generalised estimate maximises the likelihood times a prior.
    log_lik = if (x$method == "MLE") -unname(results$value) else NA_real_,
    nobs = as.double(length(kept)),
    law = if (length(unique(x[["threshold"]])) <= 1L) {
      list(
        map = fevd_map(x$type, names(results$par)), sample = new_sample(kept), is_mle = TRUE,
        methods = "profile",
        tail = if (is_tail) list(threshold = x$threshold[[1L]], total = x$n, years = x$n / x$npy)
      )
    }
  )
}

# A plain exponential fit has a closed form, and so keeps no Hessian.
fevd_covariance <- function(x, count) {
  results <- x$results
  is_plain <- x$type == "Exponential" && identical(names(results$par), "scale")
  if (is_plain && is.null(results$hessian)) {
    return(matrix(results$par^2 / count))
  }
  unname(invert_hessian(results$hessian))
}

fevd_map <- function(type, labels) {
  map <- switch(type,
    GEV = gev_map("location"), Gumbel = gumbel_map("location"), GP = gpd_map(),
    Exponential = holding(law_alias("gpd", scale = "scale"), shape = 0)
  )
  if (!is.null(map) && "log.scale" %in% labels) {
    map$to$scale <- quote(exp(log.scale))
    map$from$log.scale <- quote(log(scale))
  }
  map
}
