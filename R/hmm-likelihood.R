# What the core needs of a hidden Markov fit for its profile, its posterior and update().

hmm_lacks <- function(model, name) {
  if (name == "anova") {
    "Its likelihood ratios are not chi-squared. Use `AIC()`, `BIC()` or `compare_hmm()`."
  } else if (name %in% c("profile", "posterior") && is.null(working_of(model)$factor)) {
    "It is on a boundary, or at no maximum. Try `method = \"bootstrap\"`."
  }
}

# The initial probabilities stay at their estimates.
hmm_likelihood <- function(fit) {
  engine <- engine_settings()
  function(values) {
    totals <- apply(hmm_of_working(fit, values), 1L, function(set) {
      if (anyNA(set)) -Inf else hmm_log_lik_cpp(t(set), fit$data$values, engine)
    })
    replace(totals, is.na(totals), -Inf)
  }
}

# Flat priors would let a state that explains nothing drift without end. So each mean is normal, and
# so is the log of each sd, widely around those of all returns. A row of probabilities that is
# uniform has, in its log odds, their product as its density.
hmm_log_prior <- function(fit, values) {
  returns <- unlist(fit$data$values, use.names = FALSE)
  states <- seq_len(fit$states)
  means <- (values[, states, drop = FALSE] - mean(returns)) / (3 * stats::sd(returns))
  spreads <- (values[, fit$states + states, drop = FALSE] - log(stats::sd(returns))) / 1.5
  moves <- hmm_of_working(fit, values)[, hmm_columns(fit$states)$transition, drop = FALSE]
  rowSums(log(moves)) - rowSums(means^2 + spreads^2) / 2
}

hmm_arguments <- function(fit) {
  data <- fit$data
  x <- Map(data$values, data$dates, f = function(values, dates) {
    if (is.null(dates)) values else dated_frame(dates, values)
  })
  given <- c(list(x = x, states = fit$states), data$control)
  if (has_levels(fit)) given$as_is <- TRUE
  # A fit from a given start has no restarts, and the start is not kept.
  if (given$restarts == 0) given$restarts <- NULL
  list(fitter = "fit_hmm", given = given)
}

hmm_observations <- function(fit) {
  as.data.frame(hmm_states(fit))[c("sequence", "time", "value", "state")]
}
