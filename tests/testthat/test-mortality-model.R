test_that("every law's estimate is the top of a plain likelihood, with its curvature", {
  withr::local_seed(1)
  # By thinning, from a hazard that has both a floor and a ceiling.
  lives <- data.frame(enter = runif(6000, 30, 105), x = rnorm(6000))
  lives$exit <- lives$enter + 15
  lives$event <- FALSE
  age <- lives$enter
  while (any(age < lives$exit)) {
    age <- age + rexp(6000, 0.7)
    hazard <- plain_hazard(age, -11 + 0.3 * lives$x, 0.125, -4.5, 0.5)
    dies <- age < lives$exit & runif(6000) < hazard / 0.7
    lives[dies, c("exit", "event")] <- list(age[dies], TRUE)
  }
  nodes <- gauss_rule(1:19 / sqrt(4 * (1:19)^2 - 1))
  ages <- lives$enter + outer(lives$exit - lives$enter, (1 + nodes[, 1L]) / 2)
  for (law in c("beard", "makeham_perks", "makeham_beard", "perks", "gompertz")) {
    fit <- fit_lives(lives, "x", law, slope = ~1)
    factor <- t(chol(vcov(fit)))
    log_lik <- function(step) {
      p <- replace(fit$parameters, free_columns(fit), coef(fit) + factor %*% step)
      hazard <- function(age) {
        plain_hazard(age, p[[1L]] + p[[2L]] * lives$x, p[[3L]], p[[4L]], p[[5L]])
      }
      expected <- (lives$exit - lives$enter) * hazard(ages) %*% nodes[, 2L]
      sum(lives$event * log(hazard(lives$exit)) - expected)
    }
    axes <- 0.01 * cbind(diag(nrow(factor)), 1 / sqrt(nrow(factor)))
    up <- apply(axes, 2L, log_lik) - logLik(fit)
    down <- apply(-axes, 2L, log_lik) - logLik(fit)
    expect_near(up - down, 0, 1e-6, law)
    expect_relative(up + down, -1e-4, 1e-3, law)
    expect_relative(sum(fitted(fit)), sum((lives$exit - lives$enter) * plain_hazard(
      ages, fit$parameters[[1L]] + fit$parameters[[2L]] * lives$x, fit$parameters[[3L]],
      fit$parameters[[4L]], fit$parameters[[5L]]
    ) %*% nodes[, 2L]), 1e-12)
  }
})

test_that("falling and flat hazards, and covariates in any unit, fit alike", {
  withr::local_seed(2)
  for (beta in c(-0.3, 1e-9, 0.1)) {
    lives <- gompertz_lives(3000, if (beta > 0.01) -3 else -1.5, beta, 0, 8)
    lives$x <- rnorm(3000)
    fit <- fit_lives(lives, "x")
    expect_near(coef(fit)[[3L]], beta, 4 * sqrt(vcov(fit)[[3L, 3L]]))
    expect_near(sum(residuals(fit)), 0, 1e-7)
    expect_relative(logLik(fit_lives(lives, "I(3e12 + 1e9 * x)")), logLik(fit), 1e-11)
    expect_relative(logLik(fit_lives(lives[3000:1, ], "I(1e-9 * x)")), logLik(fit), 1e-11)
  }
  expect_identical(
    withr::with_options(list(estrisk.threads = 1L), coef(fit_lives(oldmort))),
    coef(fit_lives(oldmort))
  )
})

test_that("a slope with terms of its own keeps its origin at birth", {
  fit <- fit_lives(oldmort, "1", slope = ~sex)
  p <- coef(fit)
  beta <- p[[2L]] + p[[3L]] * (oldmort$sex == "female")
  hazard <- function(age) exp(p[[1L]] + beta * age)
  expect_relative(
    logLik(fit),
    with(oldmort, sum(event * log(hazard(exit)) - (hazard(exit) - hazard(enter)) / beta)), 1e-12
  )
  expect_identical(anova(fit, fit_lives(oldmort))$Df[[2L]], 1L)
})

test_that("the response may be written in any usual way", {
  skip_if_not_installed("survival")
  expected <- coef(fit_lives(oldmort))
  response <- with(oldmort, survival::Surv(enter, exit, event))
  expect_identical(coef(fit_mortality(response ~ sex, oldmort)), expected)
  expect_identical(
    coef(fit_mortality(survival::Surv(event = event + 1, enter, exit) ~ sex, oldmort)), expected
  )
  expect_identical(
    coef(fit_mortality(Surv(exit - enter, event) ~ 1, oldmort)),
    coef(fit_mortality(Surv(0 * enter, exit - enter, event) ~ 1, oldmort))
  )
})

test_that("a portfolio's reserve is the sum over its lives, under every draw", {
  skip_on_cran()
  withr::local_seed(3)
  lives <- data.frame(
    age = runif(600, 20, 110), sex = c("male", "female"), x = rnorm(600), pension = rexp(600)
  )
  data <- transform(oldmort, x = rnorm(nrow(oldmort)))
  for (fit in list(fit_lives(data), fit_lives(data, law = "perks"), fit_lives(data, "sex + x"))) {
    plain <- function(model) {
      survival <- sapply(0:69, function(t) predict(model, lives, "survival", years = t))
      sum(lives$pension * survival %*% 1.03^-(0:69))
    }
    draws <- function(...) as.matrix(estimation_risk(fit, ..., draws = 3, seed = 1))
    expect_relative(reserve(fit, lives, 0.03), plain(fit), 1e-12)
    expect_relative(
      reserve(fit, lives[-1:-40, ], 0.03) + reserve(fit, lives[1:40, ], 0.03), plain(fit), 1e-12
    )
  }
  expect_relative(draws(reserve, lives, 0.03), draws(plain), 1e-12)
  # One large pension shows the error at a single age.
  steep <- mortality_model("gompertz", -16, 0.18)
  for (model in list(steep, mortality_model("makeham_beard", -10, 0.1, -5, 1))) {
    for (row in 1:20) {
      alone <- reserve(model, lives[row, ], 0.03, pension = 1)
      expect_relative(reserve(model, lives, 0.03, pension = as.double(1:600 == row)), alone, 1e-8)
    }
  }
})

test_that("curves, frequencies and terms are honoured", {
  model <- mortality_model("gompertz", -10, 0.1)
  life <- data.frame(age = 104, pension = 2)
  survival <- function(t) exp(-exp(0.4) * expm1(0.1 * t) / 0.1)
  value <- function(...) reserve(model, life, ...)
  exact <- integrate(function(t) 2 * survival(t) * 1.02^-t, 0, 2.5, rel.tol = 1e-13)$value
  expect_relative(value(0.02, frequency = Inf, term = 2.5), exact, 1e-12)
  discount <- c(1, 1.01^-0.5, 1 / 1.01, sqrt(1.04^-2 / 1.01), 1.04^-2, 1.04^-2.5)
  expect_relative(
    value(c(0.01, 0.04), frequency = 2, term = 3), sum(discount * survival(0:5 / 2)), 1e-14
  )
  expect_equal(value(data.frame(maturity = 2:1, rate = c(0.04, 0.01))), value(c(0.01, 0.04)))
  expect_equal(value(function(t) 0 * t - 0.01), value(-0.01))
  expect_identical(predict(model, type = "survival", age = 60, years = c(0, Inf)), c(1, 0))
})

test_that("dates become ages", {
  ages <- exposure_ages(
    "1940-01-01", as.Date("2000-01-01"), c(NA, "2004-01-01", "2030-01-01"), "2008-01-01"
  )
  expect_identical(
    as.data.frame(ages), data.frame(enter = 60, exit = c(68, 64, 68), event = c(FALSE, TRUE, FALSE))
  )
  expect_refused(
    exposure_ages("1940-01-01", "2000-01-01", c(NA, "1999-01-01"), "2008-01-01"),
    "before entry in row 2"
  )
  expect_refused(exposure_ages("01/02/1940", "2000-01-01", NA, "2008-01-01"), "1950-03-31")
  expect_refused(exposure_ages(1940, "2000-01-01", NA, "2008-01-01"), "`birth` must be dates")
})

test_that("the plots add up to the data", {
  bands <- autoplot(fit_lives(oldmort), "actual_expected")$data
  expect_equal(
    unname(colSums(bands[c("exposure", "actual", "expected")])), c(37824.228, 1971, 1971)
  )
  expect_setequal(bands$group, c("sex = male", "sex = female"))
})

test_that("a law without data plots its hazard", {
  model <- mortality_model("gompertz", -10, 0.1)
  curve <- autoplot(model)$data
  expect_relative(curve$hazard, exp(-10 + 0.1 * curve$age), 1e-14)
  expect_refused(autoplot(model, "actual_expected"), "needs a fit")
})

test_that("bad records and portfolios are refused by name", {
  skip_if_not_installed("boot")
  homes <- boot::channing
  expect_refused(
    muffled(fit_mortality(Surv(entry / 12, exit / 12, cens) ~ sex, homes)),
    "before entry in row 434"
  )
  expect_refused(
    fit_mortality(Surv(entry / 12, exit / 12, cens | exit == entry) ~ sex, homes[-434, ]),
    "no exposure in rows 57, 352"
  )
  expect_refused(
    fit_mortality(Surv(entry, exit, cens) ~ sex, subset(homes, exit > entry)), "look like months"
  )
  expect_refused(
    fit_lives(transform(oldmort, enter = 365 * enter, exit = 365 * exit)), "look like days"
  )
  unfit <- function(code, pattern) expect_refused(code, pattern, "estrisk_error_fit")
  unfit(
    fit_lives(transform(oldmort, g = ifelse(in_force, "{a}", "b")), "g"), "no death.*g = \\{a\\}"
  )
  unfit(
    fit_lives(transform(oldmort, event = event & !(high & sex == "male")), "sex * high"),
    "sex = male, high = TRUE"
  )
  unfit(fit_lives(transform(oldmort, male = sex == "male"), "sex + male"), "aliased")
  unfit(fit_lives(transform(oldmort, event = FALSE)), "2 deaths")
  expect_refused(muffled(fit_lives(transform(oldmort, sex = NA))), "Every row has a missing value")
  expect_refused(fit_mortality(Surv(start, exit, event) ~ sex, oldmort[1:9, -1L]), "Surv|columns")
  expect_refused(fit_mortality(exit ~ sex, oldmort), "Surv\\(enter")
  fit <- fit_lives(oldmort)
  lives <- data.frame(age = c(70, 80), sex = "male", pension = 1)
  expect_refused(reserve(fit, transform(lives, sex = "other"), 0.03), "new level other")
  expect_refused(reserve(fit, lives[-2L], 0.03), "lacks the covariate \"sex\"")
  expect_refused(reserve(fit, lives[-3L], 0.03), "columns are \"age\" and \"sex\"")
  expect_refused(
    reserve(fit, transform(lives, pension = c(1, -1)), 0.03),
    "`pension` must be 0 or more.*position 2"
  )
  expect_refused(reserve(fit, lives, 3), "3% as 0.03")
  expect_refused(mortality_model("gompertz", -10, 0.1, eps = -5), "has no `eps`")
})

test_that("dates are covariates, and keep their unit", {
  data <- transform(oldmort, day = as.Date("1800-01-01") + seq_along(id))
  fit <- fit_lives(data, "day")
  expect_relative(logLik(fit), logLik(fit_lives(data, "as.double(day)")), 1e-12)
  seconds <- data.frame(day = as.POSIXct("1805-01-01", "UTC"), age = 65)
  expect_refused(predict(fit, seconds), "must be dates")
  trend <- fit_pot(danish_fire$loss, 10, 11, ~date, danish_fire)
  expect_refused(return_level(trend, 100, data.frame(date = seconds$day)), "must be dates")
})

test_that("laws are compared only where they are nested", {
  perks <- fit_lives(oldmort, law = "perks")
  richer <- fit_lives(oldmort, law = "makeham_perks")
  test <- anova(perks, richer)
  expect_equal(test[["Pr(>Chisq)"]][[2L]], pnorm(-sqrt(test$Chisq[[2L]])))
  test <- anova(perks, fit_lives(oldmort, law = "beard"))
  expect_equal(test[["Pr(>Chisq)"]][[2L]], 2 * pnorm(-sqrt(test$Chisq[[2L]])))
  expect_refused(anova(fit_lives(oldmort), richer), "not nested")
  expect_refused(fit_lives(oldmort, "sex + cluster(id)"), "plain covariates")
})

test_that("a steep second maximum of a small sample is found", {
  few <- oldmort[withr::with_seed(3, sample(6495L, 60L)), ]
  expect_near(logLik(fit_lives(few, "1", "beard")), -73.403, 1e-3)
})

test_that("the hazard over a long time neither overflows nor stops growing", {
  steep <- mortality_model("gompertz", -8, 0.2)
  expect_identical(predict(steep, type = "survival", age = 100, years = c(1e4, 1e9)), c(0, 0))
  # The logistic hazard integrates to log(1 + u) / beta, and here u is 1 at the start.
  perks <- mortality_model("perks", -8, 0.1)
  expect_equal(predict(perks, NULL, "cumulative_hazard", 80, 1e4), 1e4 - 10 * log(2))
  expect_refused(mortality_model("gompertz", 800, 0.1), "alpha")
  expect_refused(mortality_model("gompertz", -10, 36.5), "beta")
  expect_refused(mortality_model("makeham", -10, 0.1, 800), "eps")
  expect_refused(mortality_model("beard", -10, 0.1, rho = 800), "rho")
  expect_refused(mortality_model("perks", 100, -0.1), "negative")
})
