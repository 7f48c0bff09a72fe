# Each draw's prediction, by the other package's own method.
expect_own_predictions <- function(fit, newdata, ...) {
  draws <- function(...) as.matrix(estimation_risk(fit, ..., draws = 5, seed = 1))
  wanted <- apply(draws(coef), 1L, function(values) {
    own <- seq_along(fit$coefficients)
    fit$coefficients[] <- values[own]
    if (length(values) > length(own)) fit$scale[] <- exp(values[-own])
    c(predict(fit, newdata, ...))
  })
  expect_equal(c(draws(predict, newdata, ...)), c(t(wanted)), tolerance = 1e-12)
  one_by_one <- function(model) c(predict(model, newdata, ...))
  expect_equal(c(draws(one_by_one)), c(t(wanted)), tolerance = 1e-12)
}

test_that("drawn predictions of a regression are those of its own method", {
  motors <- transform(mtcars, cyl = factor(cyl), gear = ordered(gear))
  counts <- glm(carb ~ cyl + gear + offset(log(wt)), poisson, motors, offset = log(drat))
  expect_own_predictions(counts, motors[1:4, ])
  expect_own_predictions(counts, motors[3L, ], "resp")
  line <- lm(mpg ~ poly(wt, 2) * cyl, motors, contrasts = list(cyl = "contr.sum"))
  expect_own_predictions(line, motors[1:3, ])
  expect_own_predictions(line, motors[1:3, ], interval = "prediction")
  expect_named(coef(estimation_risk(line, predict, motors[1:3, ], seed = 1)), rownames(motors)[1:3])
})

test_that("drawn predictions of a survival regression are those of its own method", {
  skip_if_not_installed("survival")
  new <- data.frame(age = c(50, 70), sex = 1:2)
  for (law in c("weibull", "exponential", "lognormal", "t")) {
    fit <- survival::survreg(survival::Surv(time, status) ~ age + sex, survival::lung, dist = law)
    expect_own_predictions(fit, new)
    expect_own_predictions(fit, new, type = "quantile", p = 0.9)
  }
  expect_own_predictions(fit, new, type = "uquantile", p = c(0.2, 0.9))
})

test_that("a kept design serves only its own covariates, and only within one call", {
  power <- 1
  line <- lm(dist ~ I(speed^power), cars)
  at <- function(speed, model) unname(predict(model, data.frame(speed)))
  risk <- function(figure) as.matrix(estimation_risk(line, figure, draws = 80, seed = 1))
  drawn <- unname(risk(coef))
  moving <- function(model) at(10, model) - at(coef(model)[[2L]], model)
  expect_equal(c(risk(moving)), drawn[, 2L] * (10 - drawn[, 2L]))
  power <- 2
  expect_equal(c(risk(function(model) at(10, model))), c(drawn %*% c(1, 100)))
  expect_null(designs$store)
})
