refits <- function(fit, figure = coef, draws = 2000, ...) {
  as.matrix(estimation_risk(fit, figure, method = "bootstrap", draws = draws, seed = 1, ...))
}

test_that("the bootstrap of lm has the exact laws of its estimates", {
  fit <- lm(dist ~ speed + offset(speed^2 / 9), cars, weights = c(0, 1 / speed[-1L]))
  drawn <- refits(fit, function(model) c(coef(model), sigma(model)), 5000)
  scores <- scale(drawn[, 1:2], coef(fit), sqrt(diag(vcov(fit))))
  for (j in 1:2) expect_gt(ks.test(scores[, j], pnorm)$p.value, 0.01)
  expect_gt(ks.test(47 * (drawn[, 3L] / sigma(fit))^2, pchisq, 47)$p.value, 0.01)
})

test_that("the residual scale varies, and leaves the coefficients' draws alone", {
  fit <- lm(dist ~ speed, cars)
  expect_equal(sigma(as_fit(fit)), sigma(fit))
  expect_relative(
    estimation_risk(fit, sigma, method = "delta")$summary$se, sigma(fit) / sqrt(2 * 48), 1e-8
  )
  drawn <- function(x, figure) as.matrix(estimation_risk(x, figure, draws = 1000, seed = 1))
  expect_identical(drawn(fit, coef), drawn(as_fit(coef(fit), vcov(fit)), coef))
  expect_relative(sd(log(drawn(fit, sigma))), 1 / sqrt(2 * 48), 0.07)
  expect_refused(sigma(as_fit(c(a = 1), 1)), "no residual scale")
})

test_that("the bootstrap of a glm agrees with its covariance", {
  skip_if_not_installed("MASS")
  fits <- list(
    glm(Claims ~ District + offset(log(Holders)), poisson, MASS::Insurance),
    glm(cbind(Menarche, Total - Menarche) ~ Age, binomial, MASS::menarche),
    glm(dist ~ speed, Gamma("log"), cars, weights = speed / 10),
    MASS::glm.nb(Days ~ Sex, MASS::quine)
  )
  for (fit in fits) {
    drawn <- refits(fit, draws = 300)
    se <- sqrt(diag(vcov(fit)))
    # Four Monte Carlo errors.
    expect_relative(apply(drawn, 2L, sd), se, 4 / sqrt(600))
    expect_near(colMeans(drawn), coef(fit), 4 * se / sqrt(300))
  }
  expect_equal(sigma(as_fit(fits[[3L]]))^2, summary(fits[[3L]])$dispersion)
})

test_that("a replicate depends on the seed and its number alone", {
  fit <- glm(carb ~ wt, poisson, mtcars)
  withr::local_seed(3)
  before <- .Random.seed
  later <- draw_bootstrap(as_fit(fit), 4, 2, 1)
  expect_identical(later[, 1:2], refits(fit, draws = 6)[5:6, ])
  expect_identical(.Random.seed, before)
})

test_that("a regression refuses what it cannot do", {
  expect_refused(refits(glm(carb ~ wt, quasipoisson, mtcars)), "cannot be simulated")
  expect_refused(refits(as_fit(lm(dist ~ speed, cars), diag(2L))), "came with no data")
  rows <- cars
  bare <- lm(dist ~ speed, rows, model = FALSE)
  rows$speed <- rev(rows$speed)
  expect_refused(refits(bare), "changed or gone")

  line <- function(formula, data = mtcars) as_fit(lm(formula, data))
  expect_equal(
    anova(line(mpg ~ wt), line(mpg ~ wt + hp))$Chisq[[2L]],
    32 * log(deviance(lm(mpg ~ wt, mtcars)) / deviance(lm(mpg ~ wt + hp, mtcars)))
  )
  expect_refused(anova(line(mpg ~ wt), line(qsec ~ wt + hp)), "different data")
  expect_refused(anova(line(mpg ~ qsec), line(mpg ~ wt + hp)), "not nested")
})
