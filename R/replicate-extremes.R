# The ledger of the slides on extremes.

recompute_extremes <- function(seed) {
  risks <- rep(c("10%", "1%"), each = 3L)
  rbind(
    ledger_rows("Poisson exercise: rate", exceedance_rate(fit_pot(2^(1:31 / 8), 0, years = 5), 0)),
    extremes_formulas(),
    ledger_rows(sprintf("Windstorms: risk %s, years %d", risks, c(1L, 5L, 15L)), NA),
    ledger_rows(paste("Windstorm trend:", c("alpha", "beta", "error of beta")), NA)
  )
}

# Each printed formula on the rainfall data, against a calculation that does not use it.
extremes_formulas <- function() {
  years <- length(estrisk::rainfall) / 365
  fit <- fit_pot(estrisk::rainfall, 30, years)
  y <- fit$data$values - 30
  derivative <- function(f, at) (f(at + 1e-5) - f(at - 1e-5)) / 2e-5
  formula_row <- function(item, printed, computed) {
    ledger_rows(paste("Formula:", item), computed, formula = printed)
  }

  # The scores are taken away from the maximum, where they are not 0.
  log_lik <- function(scale, shape) sum(density(loss_model("gpd", scale, shape), y, log = TRUE))
  z <- 1 + 0.1 * y / 7
  scores <- formula_row(
    c("score in sigma", "score in gamma"),
    c(sum(-1 / 7 + 1.1 / (49 * z)), sum(log(z) / 0.01 - 11 / (7 * z))),
    c(derivative(function(s) log_lik(s, 0.1), 7), derivative(function(g) log_lik(7, g), 0.1))
  )

  sigma <- coef(fit)[["scale"]]
  gamma <- coef(fit)[["shape"]]
  excess <- function(scale, shape) quantile(loss_model("gpd", scale, shape), 0.95)
  growth <- 0.05^-gamma
  gradient <- c(
    growth - 1, -sigma * (growth - 1) / gamma + gamma^2 / sigma * log(0.05) * growth
  ) / gamma
  delta_se <- function(...) estimation_risk(fit, ..., method = "delta")$summary$se
  quantiles <- formula_row(
    c("95% quantile", "its gradient in sigma", "its gradient in gamma", "its standard error"),
    c(sigma / gamma * (growth - 1), gradient, sqrt(sum(gradient * (vcov(fit) %*% gradient)))),
    c(
      excess(sigma, gamma), derivative(function(s) excess(s, gamma), sigma),
      derivative(function(g) excess(sigma, g), gamma), delta_se(quantile, 0.95, above = 30)
    )
  )

  at_risk <- value_at_risk(fit, 0.999)
  survival <- function(x) cdf(fit, x, lower_tail = FALSE)
  risks <- formula_row(
    c("variance of the rate", "value at risk", "expected shortfall"),
    c(
      -length(y) / years^2, sigma / gamma * ((0.001 / survival(30))^-gamma - 1),
      at_risk + (sigma + gamma * (at_risk - 30)) / (1 - gamma)
    ),
    c(
      delta_se(exceedance_rate, 30)^2, at_risk,
      at_risk + stats::integrate(survival, at_risk, Inf, rel.tol = 1e-10)$value / 0.001
    )
  )
  rbind(scores, quantiles, risks)
}
