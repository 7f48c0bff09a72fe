# How a law of losses takes part in simulation_study().

loss_study <- function(model) {
  family <- model$family
  # Another package's fit is fitted again by ours.
  refit <- function(x) {
    if (family == "gev") {
      return(refit_like(NULL, "fit_gev", x = x))
    }
    threshold <- if (family == "pareto") model$parameters[[1L]] else 0
    refit_like(NULL, "fit_severity", x = x, family = family, threshold = threshold)
  }
  law_design(model, law_of(model, NULL, NULL), if (family %in% c("gev", fitted_laws())) refit)
}

law_design <- function(model, law, refit) {
  list(
    size = model[["nobs"]], law = law, refit = refit,
    draw_many = function(n, first, count, seed) sample_losses(law, n, first, count, seed)
  )
}

# The losses that a threshold lets be recorded. A threshold of 0 is none.
recorded_losses <- function(x, threshold) if (threshold > 0) x[x > threshold] else x

# The same for each column of a matrix, with NaN after them.
recorded_columns <- function(samples, threshold) {
  kept <- samples > threshold
  if (isTRUE(all(kept))) {
    return(samples)
  }
  counts <- colSums(kept, na.rm = TRUE)
  recorded <- matrix(NaN, max(counts, 1L), ncol(samples))
  recorded[sequence(counts, nrow(recorded) * (seq_along(counts) - 1L) + 1L)] <- samples[which(kept)]
  recorded
}
