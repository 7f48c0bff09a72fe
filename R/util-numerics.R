# Small numerical tools: covariances, quadrature rules and roots.

# From the lower triangle of a Hessian. NA if there is none, or it is not that of a maximum.
invert_information <- function(hessian, size) {
  none <- matrix(NA_real_, size, size)
  if (is.null(hessian)) {
    return(none)
  }
  tryCatch(chol2inv(chol(-matrix(hessian, size, byrow = TRUE))), error = function(error) none)
}

# The rising nodes of Gauss's rule and its weights, which add up to 1, by Golub and Welsch. `links`
# are the off-diagonal of Jacobi's matrix: sqrt(k) for the normal law, for instance.
gauss_rule <- function(links) {
  size <- length(links) + 1L
  jacobi <- diag(0, size)
  jacobi[cbind(2:size, 2:size - 1L)] <- links
  parts <- eigen(jacobi, symmetric = TRUE)
  cbind(parts$values, parts$vectors[1L, ]^2)[size:1, ]
}

legendre_rule <- function(size) {
  k <- seq_len(size - 1L)
  gauss_rule(k / sqrt(4 * k^2 - 1))
}

# The roots of many rising functions at once. `gap(x, which)` gives the functions numbered `which`
# at the points `x`; src/numerics/many_roots.h says the rest.
find_roots <- function(gap, start, step, tolerance = 1e-14) {
  many_roots_cpp(gap, start, rep_len(step, length(start)), tolerance)
}

# The lower Cholesky factor of a covariance matrix, or NULL if it has none. Factoring the
# correlations makes that verdict independent of the parameters' units.
covariance_factor <- function(vcov) {
  variances <- diag(vcov, names = FALSE)
  if (!all(is.finite(vcov)) || any(variances <= 0)) {
    return(NULL)
  }
  se <- sqrt(variances)
  tryCatch(se * t(chol(vcov / tcrossprod(se))), error = function(error) NULL)
}

# Whether each pair is equal to a relative tolerance, or both are missing.
are_near <- function(a, b, tolerance) {
  close <- a == b | abs(a - b) <= tolerance * pmin(abs(a), abs(b))
  close %in% TRUE | (is.na(a) & is.na(b))
}
