# The data inside another package's fit of a law, and their likelihood under our own.

# Each observation lies from `lower` to `upper`, and was recorded because it exceeded `entry`.
new_sample <- function(lower, upper = lower, weights = NULL, entry = -Inf) {
  size <- length(lower)
  list(
    lower = as.double(lower), upper = as.double(upper),
    weights = rep_len(as.double(weights %||% 1), size), entry = rep_len(as.double(entry), size)
  )
}

is_plain_sample <- function(sample) {
  all(sample$lower == sample$upper & sample$weights == 1 & sample$entry == -Inf)
}

# One value for each parameter set of a translated model.
sample_log_lik <- function(model, sample) {
  parameters <- model$parameters
  c(in_parts(nrow(parameters), ceiling(chunk_numbers / length(sample$lower)), function(done, size) {
    model$parameters <- parameters[done + seq_len(size), , drop = FALSE]
    terms <- if (is_count_law(model)) count_terms(model, sample) else loss_terms(model, sample)
    terms %*% sample$weights
  }))
}

count_terms <- function(model, sample) {
  parameters <- model$parameters
  counts <- rep(ifelse(sample$lower == sample$upper, sample$lower, NA), each = nrow(parameters))
  terms <- suppressWarnings(
    stats::dnbinom(counts, size = 1 / parameters[, 2L], mu = parameters[, 1L], log = TRUE)
  )
  matrix(terms, nrow(parameters))
}

loss_terms <- function(model, sample) {
  law <- law_of(model, NULL, NULL)
  law$above <- model[["threshold"]] %||% -Inf
  at <- function(name, values) if (length(values) > 0L) evaluate_law(law, name, values) else 0
  exact <- sample$lower == sample$upper
  late <- sample$entry > -Inf
  terms <- matrix(0, nrow(model$parameters), length(exact))
  terms[, exact] <- at("log_density", sample$lower[exact])
  from <- at("log_survival", sample$lower[!exact])
  terms[, !exact] <- from + log_complement(pmin(at("log_survival", sample$upper[!exact]) - from, 0))
  terms[, late] <- terms[, late] - at("log_survival", sample$entry[late])
  terms
}
