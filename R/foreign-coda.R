# Markov chains of the package coda.

unpack_mcmc <- function(x) {
  values <- matrix(unclass(x), NROW(x), dimnames = list(NULL, colnames(x)))
  list(values = values, kind = "posterior")
}

unpack_mcmc_list <- function(x) {
  chains <- lapply(unclass(x), function(chain) unpack_mcmc(chain)$values)
  list(
    values = do.call(rbind, chains), kind = "posterior",
    chain = rep(seq_along(chains), vapply(chains, nrow, 1L))
  )
}
