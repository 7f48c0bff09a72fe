# The figures of a law of law-derived.R, for all its parameter sets.

# What evaluate_law() gives for such a law. `arguments` has one row, or one for each parameter set.
evaluate_plain_law <- function(law, name, arguments) {
  quick <- if (name == "quantile") taped_quantiles(law, arguments)
  if (!is.null(quick)) {
    return(quick)
  }
  sets <- nrow(law$parameters)
  values <- t(arguments)[, rep_len(seq_len(nrow(arguments)), sets), drop = FALSE]
  bound <- bind_law(law)
  above <- law$above - law$shift
  exists <- stats::complete.cases(law$parameters)
  base <- ifelse(exists, 0, NaN)
  values[] <- try_part("cdf or quantile", call = NULL, {
    if (above > -Inf) base[exists] <- plain_log_survival(bound, above + base[exists], which(exists))
    values[, !is.finite(base)] <- NaN
    cells <- which(!is.na(values))
    rows <- (cells - 1L) %/% nrow(values) + 1L
    replace(values, cells, plain_function(bound, name, values[cells], rows, base[rows], law))
  })
  t(values)
}

# The commonest case, quantiles of all losses that are not far out, is the tape alone. Otherwise
# NULL.
taped_quantiles <- function(law, log_survival) {
  tape <- part_tape(law$plain$family, "quantile")
  ordinary <- isTRUE(min(log_survival, -1) >= log(small_tail) && max(log_survival, -1) < 0)
  if (!is_tape(tape) || law$above > -Inf || !ordinary) {
    return(NULL)
  }
  parameters <- law$parameters
  sets <- nrow(parameters)
  p <- -expm1(log_survival)
  inputs <- lapply(seq_len(ncol(parameters)), function(j) parameters[, j])
  values <- law$shift + map_tape(tape, c(inputs, list(rep(p, each = sets / nrow(p)))))
  dim(values) <- c(sets, ncol(p))
  if (anyNA(parameters)) values[!stats::complete.cases(parameters), ] <- NaN
  values
}

# `base` is the log of the probability of exceeding law$above.
plain_function <- function(bound, name, arguments, rows, base, law) {
  above <- law$above - law$shift
  x <- arguments - law$shift
  from <- function() {
    start <- if (above > -Inf) which(arguments == 0) else integer()
    replace(pmax(plain_quantile(bound, arguments + base, rows), above), start, above)
  }
  # The moments that the tape's quadrature leaves open are found one by one.
  means <- function(from, log_mass, cap = Inf) {
    mend(taped_moments(bound, rows, from, log_mass, cap)$mean, tail_mean, from, exp(log_mass), cap)
  }
  mend <- function(values, f, ...) {
    open <- which(is.na(values))
    own <- lapply(list(rows, ...), function(given) rep_len(given, length(rows))[open])
    replace(values, open, as.double(unlist(.mapply(f, own, list(bound = bound)))))
  }
  switch(name,
    log_density = ifelse(x < above, -Inf, plain_log_density(bound, x, rows) - base),
    log_survival = pmin(plain_log_survival(bound, x, rows) - base, 0),
    quantile = law$shift + pmax(plain_quantile(bound, arguments + base, rows), above),
    shortfall = law$shift +
      means(if (all(arguments == 0)) above else from(), arguments + base),
    limited_mean = law$shift + means(above, base, x),
    variance = mend(
      taped_moments(bound, rows, above, base)$variance, tail_variance, above, exp(base)
    )
  )
}
