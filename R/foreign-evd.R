# Fits of the package evd.

import_evd <- function(x, call) {
  law <- if (inherits(x, "gev")) evd_maxima(x) else if (inherits(x, "pot")) evd_excesses(x)
  if (!is.null(law)) law <- c(law, list(fixed = x$fixed, is_mle = TRUE, methods = "profile"))
  list(
    estimate = x$estimate, vcov = unname(x$var.cov), log_lik = -x$deviance / 2,
    nobs = as.double(if (is.null(law)) x[["n"]] %||% NA else length(law$sample$lower)), law = law
  )
}

# How many scales a return level lies above its origin, if it is exceeded once in `events`.
evd_growth <- function(events) {
  bquote(ifelse(shape == 0, .(log(events)), expm1(shape * .(log(events))) / shape))
}

# With `prob`, a quantile takes the place of the location.
evd_maxima <- function(x) {
  map <- gev_map("loc")
  if (!is.null(x$prob)) {
    growth <- evd_growth(-1 / log1p(-x$prob))
    map$to$location <- bquote(quantile - scale * .(growth))
    map$from$quantile <- bquote(location + scale * .(growth))
  }
  list(map = map, sample = new_sample(x$data[!is.na(x$data)]))
}

# With `mper`, a return level takes the place of the scale.
evd_excesses <- function(x) {
  if (length(x$threshold) != 1L) {
    return(NULL)
  }
  threshold <- as.double(x$threshold)
  observed <- sum(!is.na(x$data))
  years <- observed / x$npp
  map <- gpd_map()
  if (!is.null(x$mper)) {
    growth <- evd_growth(x$mper * x$nhigh / years)
    map$to$scale <- bquote((rlevel - .(threshold)) / .(growth))
    map$from$rlevel <- bquote(.(threshold) + scale * .(growth))
  }
  list(map = map, sample = new_sample(x$exceedances), tail = list(
    # The maxima of clusters are no share of the observations, so levels refer to them alone.
    threshold = threshold, total = if (x$cmax) x$nhigh else observed,
    # The default of `npp` makes one period of the whole record, which need not be a year.
    years = if ("npp" %in% names(x$call)) years
  ))
}
