risks <- list(
  a = lognormal(0, 0.5), "{b}" = loss_model("gamma", 2, 1), c = loss_model("normal", 1, 2)
)
correlation <- matrix(
  c(1, 0.5, -0.2, 0.5, 1, 0.1, -0.2, 0.1, 1), 3L, dimnames = rep(list(names(risks)), 2L)
)

test_that("correlations are matched by name, in any order", {
  copula <- company_model(risks, correlation)$copula
  expect_identical(company_model(risks, correlation[3:1, c(2L, 1L, 3L)])$copula, copula)
  expect_identical(company_model(risks, unname(correlation))$copula, copula)
  expect_identical(
    company_model(risks, `rownames<-`(as.data.frame(correlation), NULL))$copula, copula
  )
  expect_identical(company_model(risks, correlation, "copula")$copula, correlation)
  # Against a normal risk, the correlation is linear in the copula's.
  slope <- integrate(function(x) x * qgamma(pnorm(x), 2) * dnorm(x), -7, 7, rel.tol = 1e-10)$value
  expect_relative(copula[2:1, 3L], c(0.1 * sqrt(2) / slope, -0.2 * sqrt(expm1(0.25)) / 0.5), 1e-5)
})

test_that("tables of quantiles keep the mean and the expected shortfall", {
  scores <- seq(-7, 8, by = 2e-5) + 1e-5
  models <- list(
    large_claims(0.5, 1.8, 5, 100), large_claims(0.1, 2, 5),
    compound_model(1e4, lognormal(0, 1), 0.01),
    compound_model(2, lognormal(0, 2), limit = 20), loss_model("gamma", 0.3, 1),
    loss_model("gev", 0, 1, 0.4), loss_model("exponential", 2)
  )
  for (model in models) {
    marginal <- company_law(company_model(list(model)))$marginals[[1L]]
    weighted <- risk_values_cpp(marginal, scores, engine_settings()) * dnorm(scores) * 2e-5
    expect_relative(sum(weighted), mean(model), 1e-5)
    level <- pnorm(2.5)
    expect_relative(
      sum(weighted[scores > 2.5]) / (1 - level), expected_shortfall(model, level), 1e-5
    )
  }
})

test_that("a chain ladder enters with its reserve and one-year error, in both forms", {
  skip_on_cran()
  fit <- fit_chain_ladder(triangles$MW2008)
  parts <- list(reserve = fit, premium = lognormal(14, 0.1))
  sdlog <- sqrt(log1p((reserve_se(fit) / reserve(fit))^2))
  matched <- lognormal(log(reserve(fit)) - sdlog^2 / 2, sdlog)
  expect_relative(
    allocate_capital(company_model(parts, 0.4), seed = 1)$estimate,
    allocate_capital(company_model(list(matched, parts$premium), 0.4), seed = 1)$estimate, 1e-9
  )

  company <- company_model(parts, 0.4, form = "conditional")
  losses <- simulate(company, 1e6, seed = 1)
  expect_relative(
    c(mean(losses[, 1L]), sd(losses[, 1L])), c(reserve(fit), reserve_se(fit)), c(2e-4, 4e-3)
  )
  expect_near(cor(losses)[[2L]], 0.4, 0.004)
  exact <- allocate_by("conditional", company)
  for (name in c("plain", "splitting")) {
    expect_within_errors(allocate_by(name, company), exact$estimate)
  }
  # The paper's kernels have lighter tails than the mixture, so its bias falls only slowly.
  for (auxiliary in c(1, 5)) {
    paper <- allocate_by("paper", company, paths = 1e6, particles = 1e5, auxiliary = auxiliary)
    expect_within_errors(paper, exact$estimate)
  }

  # The mixture over fresh posterior draws, in plain R.
  s <- sqrt(log1p(conditional_variances(fit, 2e5, 7) / reserve(fit)^2))
  at <- uniroot(function(x) mean(pnorm(-s / 2 - x / s)) - 0.01, c(0, 1), tol = 1e-10)$root
  expect_relative(
    exact$standalone[[1L]] - reserve(fit), reserve(fit) * (mean(pnorm(s / 2 - at / s)) / 0.01 - 1),
    3e-3
  )
  expect_gt(exact$standalone[[1L]], expected_shortfall(matched, 0.99))
})

test_that("the samplers weigh large variances rightly in the tail", {
  # sdlog is 0.001 or 0.002 with equal odds, so the risk is nearly a mixture of normals.
  marginal <- new_marginal("mixture", 0, 0.0016, table = cbind(c(0, 0), c(0.001, 0.002)))
  law <- list(marginals = list(risk = marginal), copula = diag(1))
  truth <- read_reference("allocation")
  truth <- truth$value[startsWith(truth$case, "Z | theta")]
  for (sampler in c("splitting", "paper")) {
    found <- smc_tail(law, 0.99, 2^17, 1, sampler, NULL, NULL, 1)
    expect_near(1000 * log(found$estimate[1:2]), truth, 4000 * found$mc_se[1:2] + 0.003)
  }
})

test_that("a company of fits is a fit", {
  severity <- fit_severity(hurricanes$loss, "lognormal")
  alone <- company_model(list(storm = severity))
  expect_identical(coef(alone), coef(severity))
  se <- function(fit, ...) {
    estimation_risk(fit, expected_shortfall, 0.99, ..., method = "delta")$summary$se
  }
  expect_relative(se(alone, paths = 4096, seed = 1), se(severity), 1e-4)

  # A draw with no mean has an infinite shortfall, and none is lost to the Pearson correlations.
  heavy <- fit_severity((1 - ppoints(30))^(-1 / 1.2) - 1, "lomax")
  draws <- function(fit, ...) {
    c(as.matrix(suppressWarnings(estimation_risk(fit, ..., draws = 30, seed = 1))))
  }
  company <- company_model(list(heavy, lognormal(0, 1)))
  expect_identical(
    draws(company, expected_shortfall, 0.99, paths = 4096) == Inf, draws(company, mean) == Inf
  )
  expect_false(anyNA(draws(company_model(list(severity, lognormal(0, 1)), 0.3), scr, paths = 4096)))

  fit <- fit_chain_ladder(triangles$MW2008)
  company <- company_model(list(reserve = fit, premium = lognormal(14, 0.1)), 0.4)
  risk <- estimation_risk(company, allocate_capital, paths = 4096, draws = 20, seed = 1)
  expect_identical(risk$summary$figure, c("reserve", "premium", "total"))
  expect_equal(as.matrix(risk)[, 3L], rowSums(as.matrix(risk)[, 1:2]))
  expect_equal(mean(company), reserve(fit) + exp(14.005), ignore_attr = TRUE)
  expect_identical(unserialize(serialize(company, NULL)), company)
  expect_output(print(company), "Company of 2 risks.*marginalised")
})

test_that("bad correlations and risks are refused by name", {
  changed <- function(i, j, value) company_model(risks, replace(correlation, cbind(i, j), value))
  expect_refused(changed(1L, 2L, 0.4), "symmetric.*0.5 and 0.4.*\"\\{b\\}\" and \"a\"")
  expect_refused(changed(2L, 2L, 2), "diagonal.*\\{b\\}")
  expect_refused(changed(1:2, 2:1, 50), "from -1 to 1")
  expect_refused(changed(1L, 2L, NA), "finite")
  expect_refused(company_model(risks, -0.6), "not positive definite.*-0.2")
  expect_refused(
    company_model(lapply(1:3, function(i) lognormal(0, 1)), -0.3), "copula that gives.*eigenvalue"
  )
  expect_refused(company_model(risks[1:2], correlation), "No risk is called \"c\"")
  expect_refused(company_model(risks, correlation[1:2, 1:2]), "lacks \"c\"")
  expect_refused(company_model(risks, diag(2L)), "each of the 3 risks")
  expect_refused(company_model(list(a = 1)), "\"a\" must be a loss model")
  expect_refused(company_model(risks$a), "named list")
  expect_refused(company_model(list(total = risks$a)), "name of its own")
  expect_refused(company_model(risks, reserves = "z"), "among the names")
  undefined <- function(risk, pattern, ...) {
    expect_refused(
      company_model(list(x = risk, y = risks$a), ...), pattern, "estrisk_error_undefined"
    )
  }
  undefined(loss_model("pareto", 1, 1), "\"x\" has an infinite mean")
  undefined(large_claims(1, 2, 5), "no Pearson correlation", 0.2)
  undefined(fit_pot(danish_fire$loss, 10), "compound_model")
  undefined(suppressWarnings(fit_chain_ladder(triangles$RAA)), "prior_bound")
})

test_that("the names of risks stay text", {
  skip_if_not_installed("knitr")
  labels <- c("<b>", "a|b", "{x}", "$1$ %s")
  risks <- setNames(rep(list(loss_model("normal", 10, 1)), 4), labels)
  company <- company_model(risks)
  capital <- allocate_capital(company, paths = 4096, seed = 1)
  for (result in list(company, capital)) {
    expect_match(
      knitr::knit_print(result), "&#60;b&#62;.*a&#124;b.*&#123;x&#125;.*&#36;1&#36; %s"
    )
  }
  expect_s3_class(knitr::knit_print(expected_shortfall(capital)), "knit_asis")
  expect_identical(as.character(autoplot(capital)$data$risk), labels)
  expect_refused(company_model(list("{x}" = 1)), "risk \"\\{x\\}\"")
})
