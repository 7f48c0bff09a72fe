# The posterior of a chain ladder by Metropolis and Hastings's chains.

# The model with its posterior means taken from the Metropolis-Hastings chains of section 8.3.
with_chains <- function(model, draws, seed, call) {
  if (length(model$prior_bound) == 0L) {
    abort_input(
      "{.code prior_bound = NULL} fixes each sigma, which leaves no posterior for a chain.",
      call = call
    )
  }
  check_count(draws, 100L, 1e5, call = call)
  seed <- resolve_seed(seed, call)
  output <- sigma_chains_cpp(
    model$triangle, model$prior_bound, draws, seed, engine_settings("Sampling")
  )
  sigma <- `colnames<-`(output[-1L, , drop = FALSE], step_labels(model))
  steps <- model$steps
  sampled <- which(steps$sigma > 0)
  size <- psi_mc_se <- rep(NA_real_, ncol(sigma))
  for (j in sampled) {
    size[[j]] <- effective_size(sigma[, j])
    steps$posterior_sigma[[j]] <- mean(sigma[, j])
    # A chain seldom reaches the pole, so it cannot show that the mean is infinite.
    if (steps$psi[[j]] < Inf) {
      psi <- sigma[, j]^2 / (steps$volume[[j]] - sigma[, j]^2)
      steps$psi[[j]] <- mean(psi)
      psi_mc_se[[j]] <- stats::sd(psi) / sqrt(effective_size(psi))
    }
  }
  slow <- colnames(sigma)[which(size < 50)]
  if (length(slow) > 0L) {
    warn(c(
      "The {cli::qty(slow)}chain{?s} of step{?s} {.val {slow}} {?has/have} under 50 effective
      draws.",
      i = "Raise {.arg draws}, or use {.code estimator = \"quadrature\"}."
    ), "mixing")
  }
  model$steps <- steps
  model$parameters <- t(c(steps$factor, steps$sigma, steps$psi))
  model$chains <- list(
    sigma = sigma, seed = seed, acceptance = ifelse(steps$sigma > 0, output[1L, ], NA_real_),
    ess = size, psi_mc_se = psi_mc_se
  )
  model
}

# Geyer's (1992) initial positive sequence, and at most the length of the chain.
effective_size <- function(chain) {
  if (min(chain) == max(chain)) {
    return(1)
  }
  lags <- 2L * min(length(chain) %/% 4L, 250L)
  correlations <- stats::acf(chain / max(chain), lag.max = lags - 1L, plot = FALSE)$acf
  pairs <- colSums(matrix(correlations, 2L))
  length(chain) / max(1, 2 * sum(pairs[cumsum(pairs <= 0) == 0L]) - 1)
}

# The msep is linear in each Psi, and the chains are independent.
chain_error <- function(model, horizon, se) {
  errors <- model$chains$psi_mc_se
  moved <- which(!is.na(errors))
  if (se == Inf || se == 0 || length(moved) == 0L) {
    return(0)
  }
  model$parameters <- model$parameters[rep(1L, length(moved)), , drop = FALSE]
  places <- cbind(seq_along(moved), 2L * length(errors) + moved)
  model$parameters[places] <- model$parameters[places] + errors[moved]
  sqrt(sum((predict_claims(model, horizon)$msep - se^2)^2)) / (2 * se)
}
