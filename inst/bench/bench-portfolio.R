need_peers("quadprog")

# Five factors. Means that no mix of the assets explains leave few of them held. Means equal to the
# covariance times amounts of which a fifth are negative leave most held.
portfolio_problem <- function(assets, most_held) {
  set.seed(1)
  loadings <- cbind(rnorm(assets, 0.15, 0.04), matrix(rnorm(4 * assets, 0, 0.05), assets))
  cov <- tcrossprod(loadings) + diag(runif(assets, 0.1, 0.3)^2)
  mean <- if (most_held) c(cov %*% rnorm(assets, 0.85)) / assets else rnorm(assets, 0.05, 0.03)
  list(mean = mean, cov = cov)
}

quadprog_weights <- function(mean, cov) {
  size <- length(mean)
  amounts <- quadprog::solve.QP(
    cov, numeric(size), cbind(mean, diag(size)), c(1, numeric(size)), meq = 1L
  )$solution
  amounts / sum(amounts)
}

# solve.QP factors the whole covariance, which returns_model() does too in order to check it.
optimum_rows <- function(most_held, target) {
  problem <- portfolio_problem(500L, most_held)
  model <- returns_model(problem$mean, problem$cov)
  ours <- function() weights(optimal_portfolio(model))
  from_scratch <- function() weights(optimal_portfolio(returns_model(problem$mean, problem$cov)))
  theirs <- function() quadprog_weights(problem$mean, problem$cov)
  check_agreement(ours(), theirs(), 1e-9)
  job <- sprintf("500 assets, %d held", sum(ours() > 0))
  rbind(
    speed_row(job, ours, theirs, "quadprog::solve.QP", target, rounds = 3L),
    speed_row(
      paste(job, "with the model's checks", sep = ", "), from_scratch, theirs,
      "quadprog::solve.QP", NA,
      rounds = 3L
    )
  )
}

prices <- as.matrix(utils::tail(dow_prices[-1L], 253L))
returns <- diff(prices) / utils::head(prices, -1L)
our_bootstrap <- function() {
  estimation_risk(fit_returns(returns), optimal_portfolio, draws = 2000, seed = 1)
}
plain_bootstrap <- function() {
  replicate(2000L, {
    resample <- returns[sample.int(nrow(returns), replace = TRUE), ]
    mean <- colMeans(resample)
    cov <- cov(resample)
    if (all(mean <= 0)) {
      max(mean / sqrt(diag(cov)))
    } else {
      weights <- quadprog_weights(mean, cov)
      sum(weights * mean) / sqrt(sum(weights * cov %*% weights))
    }
  })
}
claimed <- as.matrix(our_bootstrap())[, "claimed"]
check_agreement(mean(claimed), mean(plain_bootstrap()), 4 * sd(claimed) * sqrt(2 / 2000))

rbind(
  optimum_rows(FALSE, 50),
  optimum_rows(TRUE, 3),
  speed_row(
    "2,000 resamples of 30 stocks", our_bootstrap, plain_bootstrap, "cov() and solve.QP", NA,
    rounds = 3L
  )
)
