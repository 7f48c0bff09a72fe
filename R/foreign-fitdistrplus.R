# Fits of the package fitdistrplus.

import_fitdist <- function(x, call) read_fitdistrplus(x, new_sample(x$data, weights = x$weights))

import_fitdistcens <- function(x, call) {
  ends <- x$censdata
  lower <- replace(ends$left, is.na(ends$left), -Inf)
  upper <- replace(ends$right, is.na(ends$right), Inf)
  read_fitdistrplus(x, new_sample(lower, upper, x$weights))
}

read_fitdistrplus <- function(x, sample) {
  fixed <- x[["fix.arg"]]
  list(
    estimate = x$estimate, vcov = if (is.matrix(x$vcov)) x$vcov, log_lik = as.double(x$loglik),
    nobs = as.double(x$n), law = list(
      map = find_map(x$distname, c(names(x$estimate), names(fixed))), fixed = fixed,
      sample = sample, is_mle = identical(x$method, "mle")
    )
  )
}

unpack_bootdist <- function(x) list(values = x$estim, kind = "bootstrap", fit = x$fitpart)

unpack_bootdistcens <- unpack_bootdist
