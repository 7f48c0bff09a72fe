# Fits of stats4::mle(), whose own function gives the profile and the posterior.

import_mle <- function(x, call) {
  found <- read_generics(x, call)
  found$vcov <- with_fixed_rows(found$vcov, names(found$estimate), rownames(found$vcov))
  found$finish <- function(fit) extend_fit(fit, "estrisk_mle")
  found
}

mle_record <- function() {
  list(
    offers = c("profile", "posterior"), lacks = mle_lacks, log_likelihood = mle_likelihood,
    peak = climb_to_peak, describe_prior = function(fit) "flat in the coefficients"
  )
}

# The log-likelihood as a function of all coefficients. An argument may be a vector of several.
mle_height <- function(original) {
  minus_log_lik <- original@minuslogl
  arguments <- names(formals(minus_log_lik))
  labels <- names(original@fullcoef)
  owners <- vapply(labels, function(label) {
    own <- arguments[startsWith(label, arguments)]
    c(own[which.max(nchar(own))], NA)[[1L]]
  }, "")
  owners <- factor(owners, unique(owners))
  function(values) {
    given <- split(unname(values), owners)
    value <- tryCatch(do.call(minus_log_lik, given), error = function(error) NaN)
    if (length(value) == 1L && is.finite(value)) -value else -Inf
  }
}

# The function reads its data from outside, where they may have changed since the fit.
mle_lacks <- function(model, name) {
  if (!name %in% c("profile", "posterior")) {
    return(foreign_lacks(model, name))
  }
  found <- suppressWarnings(mle_height(model$original)(coef(model)))
  if (!is_same_log_lik(found, model$log_lik)) {
    "Its `minuslogl` no longer gives the fitted likelihood. Restore the data that it reads."
  }
}

mle_likelihood <- function(fit) {
  check_capability(fit, "profile", NULL)
  height <- mle_height(fit$original)
  function(values) suppressWarnings(apply(to_parameters(fit, values), 1L, height))
}
