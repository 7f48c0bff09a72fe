# The copula's correlation matrix, from the user's.

match_copula <- function(marginals, correlation, scale, call = caller_env()) {
  pairs <- which(upper.tri(correlation) & correlation != 0, arr.ind = TRUE)
  if (scale == "copula" || nrow(pairs) == 0L) {
    return(correlation)
  }
  linked <- unique(c(pairs))
  series <- matrix(0, length(marginals), hermite_terms)
  series[linked, ] <- t(
    mapply(hermite_series, marginals[linked], names(marginals)[linked], list(call))
  )
  # Mehler's formula: the Pearson correlation is a power series in the copula's, and rises with it.
  terms <- series[pairs[, 1L], , drop = FALSE] * series[pairs[, 2L], , drop = FALSE]
  terms <- terms[, seq_len(max(1L, which(colSums(abs(terms) > 1e-17) > 0L))), drop = FALSE]
  pearson <- function(copula) {
    total <- 0
    for (k in rev(seq_len(ncol(terms)))) total <- (total + terms[, k]) * copula
    total
  }
  wanted <- correlation[pairs]
  check_attainable(
    wanted, pearson(-1), pearson(1), matrix(names(marginals)[pairs], ncol = 2L), call
  )
  found <- 0
  for (step in 2^-(1:52)) found <- found + ifelse(pearson(found) < wanted, step, -step)
  correlation[pairs] <- correlation[pairs[, 2:1, drop = FALSE]] <- found
  check_definite(correlation, "The copula that gives these Pearson correlations", call)
  correlation
}

check_attainable <- function(wanted, lowest, highest, pairs, call) {
  i <- match(TRUE, wanted <= lowest | wanted >= highest)
  if (!is.na(i)) {
    abort_input(c(
      "{.val {pairs[i, ]}} cannot have the Pearson correlation {wanted[[i]]}.",
      i = "Their laws allow {signif(lowest[[i]], 4)} to {signif(highest[[i]], 4)}."
    ), call = call)
  }
}

hermite_terms <- 200L

# The standardised risk's coefficients on the orthonormal Hermite polynomials of its score.
hermite_series <- function(marginal, name, call) {
  if (marginal$index <= 2 || (marginal$kind == "normal" && marginal$scale == 0)) {
    abort_input(c(
      "The risk {.val {name}} has no finite, positive variance, and so no Pearson correlation.",
      i = "Set its correlations to 0, or give the copula's with {.code scale = \"copula\"}."
    ), "undefined", call)
  }
  k <- seq_len(hermite_terms)
  if (marginal$kind == "normal") {
    return(as.double(k == 1L))
  }
  if (marginal$kind %in% c("lognormal", "mixture")) {
    nodes <- log_spread(marginal)
    powers <- exp(outer(k, log(nodes$sdlog)) - lfactorial(k) / 2)
    return(c(powers %*% nodes$weight) / sqrt(expm1(marginal$scale^2)))
  }
  # Finely where the risk may jump. Heavy tails carry variance far out.
  edges <- c(seq(-8, -5.02, by = 0.02), seq(-5, 5.5, by = 0.001), seq(5.52, 37, by = 0.02))
  scores <- edges[-1L] - diff(edges) / 2
  previous <- sqrt(stats::dnorm(scores) * diff(edges))
  centred <- previous * (risk_values_cpp(marginal, scores, engine_settings()) - marginal$mean)
  centred <- centred / max(abs(centred))
  current <- scores * previous
  series <- numeric(hermite_terms)
  for (order in k) {
    series[[order]] <- crossprod(centred, current)
    following <- (scores * current - sqrt(order) * previous) / sqrt(order + 1)
    previous <- current
    current <- following
  }
  series / sqrt(sum(centred^2))
}
