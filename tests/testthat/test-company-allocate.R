test_that("normal risks have the closed form", {
  sd <- c(1, 4, 2.5)
  correlation <- matrix(c(1, -0.8, 0.3, -0.8, 1, -0.1, 0.3, -0.1, 1), 3L)
  covariance <- correlation * tcrossprod(sd)
  company <- company_model(Map(loss_model, "normal", 1:3, sd, USE.NAMES = FALSE), correlation)
  for (level in c(0.9, 0.9999)) {
    shares <- 1:3 + rowSums(covariance) / sqrt(sum(covariance)) * dnorm(qnorm(level)) / (1 - level)
    for (name in c("conditional", "splitting", "plain")) {
      result <- allocate_by(name, company, level, paths = if (name == "plain") 1e6 else 2^16)
      expect_within_errors(result, c(shares, sum(shares)), slack = 1e-9)
      expect_within_errors(
        value_at_risk(result), qnorm(level, 6, sqrt(sum(covariance))), slack = 1e-9
      )
      expect_identical(result$estimate[[4L]], sum(result$estimate[1:3]))
    }
  }
})

test_that("risks that nearly hedge each other are right far in the tail", {
  normal <- function(sd) loss_model("normal", 0, sd)
  nearly_normal <- function(sd) lognormal(log(1e6), sd / 1e6)
  for (law in list(normal, nearly_normal)) {
    company <- company_model(lapply(1:2, law), -0.995, "copula")
    truth <- mean(company) + sqrt(5 - 4 * 0.995) * dnorm(qnorm(1e-6)) / 1e-6
    for (name in c("conditional", "splitting")) {
      result <- allocate_by(name, company, 1 - 1e-6, paths = 2^16)
      expect_within_errors(expected_shortfall(result), truth, slack = 1e-3)
      expect_lt(result$mc_se[[3L]], 0.03)
    }
  }
  skewed <- company_model(rep(list(lognormal(0, 1.5)), 20L))
  expect_warning(allocate_capital(skewed, 0.9999, paths = 4096, seed = 1), "few paths")
})

test_that("95% intervals from mc_se cover about 95%", {
  skip_on_cran()
  risks <- list(
    lognormal(3, 0.3), lognormal(2, 0.6), lognormal(2.5, 0.2), loss_model("pareto", 2, 1.5, 60)
  )
  correlation <- diag(4L)
  correlation[1:3, 1:3] <- c(1, 0.4, -0.3, 0.4, 1, 0.1, -0.3, 0.1, 1)
  company <- company_model(risks, correlation)
  figures <- function(result) rbind(result[c("estimate", "mc_se")], value_at_risk(result)[-1L])
  truth <- figures(allocate_capital(company, paths = 2^21, seed = 0))$estimate
  for (name in c("conditional", "splitting", "plain")) {
    covered <- sapply(1:400, function(seed) {
      result <- figures(
        allocate_by(name, company, paths = if (name == "plain") 4e4 else 2^14, seed = seed)
      )
      abs(result$estimate - truth) < 1.96 * result$mc_se
    })
    expect_near(rowMeans(covered), 0.95, 0.075, name)
    expect_near(mean(covered), 0.95, 0.035, name)
  }
})

test_that("the conditional estimator has a finite variance under heavy, opposed tails", {
  # The Pareto's allocation by quadrature over its own score.
  company <- company_model(list(lognormal(2, 0.2), loss_model("pareto", 1, 1.2)), -0.4, "copula")
  over <- function(threshold, power) {
    integrate(function(x) {
      log_loss <- -pnorm(-x, log.p = TRUE) / 1.2
      needed <- (log(pmax(threshold - exp(log_loss), 0)) - 2) / 0.2
      exp(power * log_loss + dnorm(x, log = TRUE)) * pnorm(needed, -0.4 * x, sqrt(0.84), FALSE)
    }, 1.5, 25, rel.tol = 1e-10, subdivisions = 2000L)$value
  }
  threshold <- uniroot(function(v) over(v, 0) - 0.01, c(30, 90), tol = 1e-9)$root
  result <- allocate_capital(company, seed = 1)
  expect_within_errors(value_at_risk(result), threshold)
  expect_within_errors(result[2L, ], over(threshold, 1) / 0.01)
  expect_lt(result$mc_se[[2L]], 1e-4 * result$estimate[[2L]])
  expect_warning(
    allocate_capital(company, estimator = "plain", seed = 1), class = "estrisk_warning_infinite"
  )
})

test_that("any mix of risks gives the tail means of its own simulation", {
  risks <- list(
    loss_model("normal", 5, 3), lognormal(1, 0.5), loss_model("gamma", 2, 0.5),
    large_claims(0.5, 1.8, 5, 100), compound_model(3, 2), loss_model("constant", 3)
  )
  correlation <- diag(6L)
  correlation[1:5, 1:5] <- 0.15 + 0.85 * diag(5L)
  correlation[1L, 2L] <- correlation[2L, 1L] <- -0.4
  company <- company_model(risks, correlation)
  losses <- simulate(company, 4e5, seed = 1)
  expect_near(cor(losses[, 1:5]), correlation[1:5, 1:5], 0.008)
  total <- rowSums(losses)
  tail <- order(total, decreasing = TRUE)[1:4000]
  plain <- allocate_by("plain", company, paths = 4e5)
  expect_relative(plain$estimate, colMeans(cbind(losses, total)[tail, ]), 1e-12)
  expect_equal(value_at_risk(plain)$estimate, value_at_risk(total, 0.99))
  exact <- allocate_by("conditional", company, paths = 2^17)
  expect_within_errors(plain, exact$estimate, slack = 1e-9)
  expect_within_errors(
    allocate_by("splitting", company, paths = 2^16), exact$estimate, slack = 1e-9
  )
  expect_refused(allocate_by("paper", company), "independent of all others")
})

test_that("a total with atoms shares the weight of the value at risk", {
  company <- company_model(list(compound_model(1, 1), compound_model(2, 1)))
  expect_warning(
    fallen_back <- allocate_capital(company, 0.95, seed = 1), "plain estimator was used",
    class = "estrisk_warning_method"
  )
  expect_identical(attr(fallen_back, "estimator"), "plain")
  truth <- (6 + sum(pmax(0:60 - 6, 0) * dpois(0:60, 3)) / 0.05) * c(1 / 3, 2 / 3, 1)
  expect_within_errors(fallen_back, truth)
  expect_within_errors(allocate_by("splitting", company, 0.95), truth)
})

test_that("the samplers stop at the level, through the paper's stages", {
  result <- allocate_by("paper", sst_company, paths = 2000, particles = 200, keep = 0.5)
  stages <- attr(result, "stages")
  expect_equal(stages$level, rep(c(1 - 0.5^(1:6), 0.99), 10L))
  expect_true(all(stages$ess >= 1 & stages$ess <= 200))
  expect_identical(autoplot(result, "ess")$data$y, stages$ess)
  stages <- attr(
    allocate_by("splitting", sst_company, 0.999, paths = 1e4, particles = 1000), "stages"
  )
  expect_equal(stages$level[stages$run == 3L], c(1 - 0.2^(1:4), 0.999))
  expect_equal(stages$ess[stages$run == 3L], c(200, 200, 200, 200, 625))
})

test_that("results depend on the seed alone, and not on the currency unit", {
  company <- function(unit) {
    risks <- list(
      a = lognormal(log(unit), 0.5), b = lognormal(log(unit), 0.3),
      c = loss_model("pareto", unit, 3)
    )
    company_model(risks, rbind(c(1, 0.3, 0), c(0.3, 1, 0), c(0, 0, 1)))
  }
  for (name in names(capital_estimators)) {
    run <- function(unit = 1) allocate_by(name, company(unit), paths = 10007)
    expect_identical(withr::with_options(list(estrisk.threads = 1L), run()), run())
    expect_relative(
      withr::with_options(list(estrisk.simd = "portable"), run())$estimate, run()$estimate, 1e-8
    )
    expect_relative(run(1e12)$estimate, 1e12 * run()$estimate, 1e-8)
  }
})

test_that("the figures of a company follow from its allocation", {
  result <- allocate_capital(sst_company, paths = 4096, seed = 1)
  table <- as.data.frame(result)
  expect_named(
    table, c("risk", "mean", "standalone", "estimate", "mc_se", "scr", "diversification")
  )
  expect_identical(class(table), "data.frame")
  expect_equal(table$diversification, 1 - table$scr / (table$standalone - table$mean))
  figure <- function(f, ...) f(sst_company, ..., paths = 4096, seed = 1)$estimate
  total <- table[24L, ]
  expect_equal(
    c(figure(expected_shortfall, 0.99), figure(scr), mean(sst_company)),
    c(total$estimate, total$scr, total$mean)
  )
  expect_equal(figure(scr, 2800, c(300, 200)), 500 - 2800 - sum(table$mean[1:9]) + total$estimate)
  expect_identical(figure(value_at_risk, c(0.9, 0.99))[[2L]], value_at_risk(result)$estimate)
  expect_output(print(result), "CYl5.*total.*Value at risk 8,028")
  expect_output(print(result[1:2, c("risk", "scr")]), "PY2")
  expect_identical(autoplot(result)$data$scr, table$scr[-24L])
  expect_identical(autoplot(sst_company)$data$correlation, c(sst_company$copula))
})

test_that("bad requests are refused", {
  expect_refused(allocate_capital(lognormal(0, 1)), "company_model")
  expect_refused(allocate_capital(sst_company, 99), "0.995")
  expect_refused(allocate_capital(sst_company, 0.3), "from 0.5")
  expect_refused(allocate_capital(sst_company, paths = 1e12), "limit", "estrisk_error_limit")
  expect_refused(allocate_capital(sst_company, 0.999, "plain", 1000), "20,000 or more")
  expect_refused(
    allocate_capital(sst_company, 0.5, "plain", 1e9), "in the tail", "estrisk_error_limit"
  )
  expect_refused(allocate_capital(sst_company, estimator = "smc", paths = 300), "10 runs")
  expect_refused(allocate_capital(sst_company, sampler = "paper"), "only to")
  expect_refused(scr(sst_company, premum = 1), "Unknown argument")
  expect_refused(
    plot(allocate_capital(sst_company, paths = 100, seed = 1), "levels"), "Only the SMC"
  )
})
