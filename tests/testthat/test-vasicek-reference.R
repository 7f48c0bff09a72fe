reference <- read_reference("vasicek")

fit_of <- function(case) if (startsWith(case, "n320")) long_fit else short_fit
bonds_of <- function(case) if (grepl("T=5+10", case, fixed = TRUE)) two_bonds else one_bond

# Checks the rows of these quantities against compute(case), which returns them by name.
expect_rows <- function(quantities, compute) {
  rows <- reference[reference$quantity %in% quantities, ]
  expect_setequal(rows$quantity, quantities)
  for (case in unique(rows$case)) {
    own <- rows[rows$case == case, ]
    expect_near(compute(case)[own$quantity], own$value, own$tolerance, case)
  }
}

test_that("estimates and covariances", {
  estimates <- function(case) {
    fit <- fit_of(case)
    paper <- vcov(fit, "paper")
    c(
      coef(fit),
      beta = coef(fit, "paper")[["beta"]], s1 = coef(fit, "paper")[["sigma1"]],
      loglik = logLik(fit),
      var_beta = paper[1, 1], cov_beta_theta = paper[1, 2], var_theta = paper[2, 2],
      var_s1 = paper[3, 3], setNames(sqrt(diag(vcov(fit))), c("se_k", "se_theta", "se_sigma"))
    )
  }
  expect_rows(names(estimates("n320")), estimates)
})

test_that("bond prices", {
  expect_rows("bond_price", function(case) {
    k <- as.double(sub("k=(\\S+) .*", "\\1", case))
    c(bond_price = bond_price(vasicek_model(k, 0.03, 0.01, 0.05), 10))
  })
})

test_that("the market price of risk and the SCR", {
  figures <- function(case) {
    capital <- function(...) scr(fit_of(case), bonds_of(case), spot = 0.0218, ...)
    c(
      lambda = market_price_of_risk(fit_of(case), bonds_of(case)),
      scr_P_drift = capital(), scr_Q_drift = capital(drift = "risk_neutral"),
      scr_P_drift_fenton_wilkinson = capital(estimator = "fenton_wilkinson")
    )
  }
  expect_rows(names(figures("n320")), figures)
})

test_that("the probability of understatement", {
  readings <- list(
    prob_under_3pct_Q_normal_beta_theta_s1 = list(
      drift = "risk_neutral", method = "normal", parametrisation = "paper"
    ),
    prob_under_3pct_P_normal_alpha_beta_s1 = list(method = "normal"),
    prob_under_3pct_P_bootstrap = list(method = "bootstrap")
  )
  expect_rows(names(readings), function(case) {
    common <- list(fit_of(case), scr, bonds_of(case), spot = 0.0218, draws = 1e5, seed = 1)
    vapply(readings, function(reading) {
      prob_understated(without_disagreement(do.call(estimation_risk, c(common, reading))))
    }, numeric(1))
  })
})

test_that("the bias of k", {
  expect_rows("mean_k", function(case) {
    risk <- without_disagreement(estimation_risk(fit_of(case), coef, draws = 1e5, seed = 1))
    c(mean_k = mean(as.matrix(risk)[, "k"]))
  })
})

test_that("the failure probability of the plug-in SCR, and the calibrated SCRs", {
  expect_rows("plugin_failure_probability", function(case) {
    failure <- failure_probability(fit_of(case), one_bond, paths = 2e5, seed = 1)
    c(plugin_failure_probability = failure$estimate)
  })
  estimators <- c(scr_bootstrap_calibrated = "bootstrap", scr_posterior_predictive = "predictive")
  expect_rows(names(estimators), function(case) {
    vapply(estimators, function(estimator) {
      calibrated_capital(
        long_fit, one_bond,
        spot = 0.0218, estimator = estimator, draws = 2e5, paths = 0, seed = 1
      )
    }, numeric(1))
  })
})
