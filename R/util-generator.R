# R's own random generator, seeded by replicate.

# Gives f(i) for i = 1, ..., count, each with R's generator in a state that depends on the seed and
# on first + i alone. The generator is then put back as it was.
for_replicates <- function(first, count, seed, f) {
  normals <- multinormal_cpp(numeric(6L), diag(6L), first, count, seed, engine_settings("Drawing"))
  # L'Ecuyer's generator with normals by inversion, whose whole state is six numbers.
  states <- rbind(10407, t(1 + floor((2^31 - 2) * stats::pnorm(normals))))
  storage.mode(states) <- "integer"
  previous <- globalenv()[[".Random.seed"]]
  kinds <- RNGkind()
  on.exit(if (is.null(previous)) {
    suppressWarnings(RNGkind(kinds[[1L]], kinds[[2L]], kinds[[3L]]))
    rm(".Random.seed", envir = globalenv())
  } else {
    set_generator(previous)
    # This makes R read the kind of generator back from the state.
    RNGkind()
  })
  lapply(seq_len(count), function(i) {
    set_generator(states[, i])
    f(i)
  })
}

set_generator <- function(state) `[[<-`(globalenv(), ".Random.seed", state)

# A seed whose streams belong to this one replicate.
replicate_seed <- function(seed, replicate) {
  floor(2^52 * stats::pnorm(c(multinormal_cpp(0, diag(1), replicate, 1L, seed, engine_settings()))))
}
