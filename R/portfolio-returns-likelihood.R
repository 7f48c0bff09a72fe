# The normal likelihood of joint returns, its posterior, and the law of a return.

max_profile_assets <- 8L

returns_lacks <- function(model, name) {
  most <- c(delta = max_delta_assets, normal = max_delta_assets, profile = max_profile_assets)[name]
  if (isTRUE(length(model$assets) > most)) {
    paste0("That takes at most ", most, " assets. Try `method = \"bootstrap\"`.")
  }
}

returns_likelihood <- function(fit) {
  dates <- fit$nobs
  mean <- asset_means(fit)[1L, ]
  scatter <- (dates - 1) * covariance_matrix(fit)
  model <- as_model(fit)
  function(values) {
    apply(values, 1L, function(set) {
      model$parameters <- t(set)
      root <- tryCatch(chol(covariance_matrix(model)), error = function(error) NULL)
      if (is.null(root)) {
        return(-Inf)
      }
      squares <- scatter + dates * tcrossprod(set[seq_along(mean)] - mean)
      -dates * sum(log(diag(root))) - sum(chol2inv(root) * squares) / 2
    })
  }
}

# The likelihood's covariance divides by the number of dates, and the estimate by one fewer.
returns_peak <- function(fit) {
  working <- working_of(fit)
  covariances <- -seq_along(fit$assets)
  working$coef[covariances] <- working$coef[covariances] * (1 - 1 / fit$nobs)
  working
}

# Under Jeffreys's prior the covariance is inverse Wishart, and given that the means are normal.
returns_posterior <- function(fit, first, count, seed) {
  dates <- fit$nobs
  mean <- asset_means(fit)[1L, ]
  precision <- chol2inv(chol((dates - 1) * covariance_matrix(fit)))
  do.call(rbind, for_replicates(first, count, seed, function(i) {
    root <- chol(stats::rWishart(1L, dates - 1, precision)[, , 1L])
    covariance <- chol2inv(root)
    shift <- backsolve(root, stats::rnorm(length(mean))) / sqrt(dates)
    c(mean + shift, covariance[lower.tri(covariance, diag = TRUE)])
  }))
}

returns_distribution <- function(model, ..., weights = NULL, call) {
  check_no_dots(..., call = call)
  if (is.null(weights)) {
    spread <- sqrt(c(asset_variances(model)))
    return(scaled_returns(c(asset_means(model)), spread, standard_student(Inf), model$assets))
  }
  weights <- t(match_weights(weights, model$assets, call))
  moments <- portfolio_moments_cpp(model$parameters, weights, engine_settings())
  scaled_returns(moments[, 1L], moments[, 2L], standard_student(Inf))
}

portfolio_distribution <- function(model, ..., call) {
  check_no_dots(..., call = call)
  scaled_returns(model$mean, model$sd, standard_student(Inf))
}

returns_arguments <- function(fit) {
  values <- fit$scenarios
  if (!is.null(fit$data$dates)) {
    values <- data.frame(.date = fit$data$dates, values, check.names = FALSE)
  }
  list(fitter = "fit_returns", given = list(returns = values))
}

# One row for each date and asset.
returns_observations <- function(fit) {
  data.frame(
    time = rep(fit$data$dates %||% seq_len(fit$nobs), length(fit$assets)),
    asset = rep(fit$assets, each = fit$nobs), return = c(fit$scenarios)
  )
}
