fit <- fit_vasicek(fed_yields$m3[1:320])
bonds <- zero_bonds(10, 0.678)
drawn <- function(figure, ..., draws = 300) {
  suppressWarnings(estimation_risk(fit, figure, ..., method = "normal", draws = draws, seed = 1))
}

test_that("a formula gives what a function of one draw gives, by every method", {
  plain <- function(model) 100 * scr(model, bonds) + coef(model)[["sigma"]]
  for (method in c("delta", "normal", "bootstrap", "profile", "posterior")) {
    risk <- function(figure) {
      suppressWarnings(estimation_risk(fit, figure, method = method, draws = 100, seed = 1))$summary
    }
    expect_equal(risk(~ 100 * scr(model, bonds) + sigma)[-1L], risk(plain)[-1L], tolerance = 1e-10)
  }
})

test_that("values are named by the formula, by columns, or by the package's figure", {
  expect_identical(drawn(~ log(2) / k)$summary$figure, "log(2)/k")
  expect_identical(drawn(~ cbind(life = 1 / k))$summary$figure, "life")
  expected <- as.matrix(drawn(coef))[, c("k", "sigma")]
  expect_identical(as.matrix(drawn(~ cbind(k, sigma))), expected)
  expect_identical(as.matrix(drawn(~ c(k = k, sigma = sigma))), expected)
  expect_identical(
    as.matrix(drawn(~ 2 * scr(model, bonds, c(0.9, 0.99)))),
    2 * as.matrix(drawn(scr, bonds, c(0.9, 0.99)))
  )
})

test_that("a test is a figure of 0 or 1, and outer() gives several values", {
  k <- c(as.matrix(drawn(~k)))
  expect_identical(c(as.matrix(drawn(~ k > 0.1))), as.double(k > 0.1))
  expect_identical(unname(as.matrix(drawn(~ outer(k, 1:3)))), outer(k, 1:3))
})

test_that("further arguments reach a formula and a declared function", {
  expected <- 3 * c(as.matrix(drawn(~k)))
  expect_identical(c(as.matrix(drawn(~ times * k, times = 3))), expected)
  expect_identical(c(as.matrix(drawn(figure = ~ f * k, f = 3))), expected)
  declared <- as_figure(function(model, times) times * rbind(coef(model))[, "k"])
  expect_identical(c(as.matrix(drawn(declared, 3))), expected)
  expect_error(drawn(~k, 3), class = "estrisk_error_input")
  expect_error(drawn(~k, k = 3), class = "estrisk_error_input")
})

test_that("a declared function is called a few times, however many the draws", {
  calls <- 0
  counted <- as_figure(function(model) {
    calls <<- calls + 1
    scr(model, bonds)
  })
  expect_identical(c(as.matrix(drawn(counted, draws = 5000))), c(as.matrix(drawn(
    scr, bonds,
    draws = 5000
  ))))
  expect_lt(calls, 40)
})

test_that("a figure that mixes draws is refused", {
  mixing <- list(
    ~ max(k, 0), ~ k - mean(k), ~ k / max(k), ~ cumsum(k), ~ sort(k), ~ rev(k), ~ k[[1L]] + 0 * k,
    ~ if (k > 0) k else 0, ~ coef(model)[["k"]], ~ pmin(k, quantile(k, 0.999)),
    ~ scr(model, bonds, c(0.9, 0.99)) * c(1, 2), ~ rbind(k, sigma),
    ~ sigma * (1 + any(k > 0.3)), as_figure(function(model) sum(coef(model)))
  )
  for (figure in mixing) expect_error(drawn(figure, draws = 2000), class = "estrisk_error_figure")
  expect_error(
    estimation_risk(fit, ~ k - mean(k), method = "delta"), "mixes draws",
    class = "estrisk_error_figure"
  )
})

test_that("draws that match no model stay missing, and are not shown to the function", {
  at <- declared_evaluator(function(model) {
    stopifnot(!anyNA(model$parameters))
    rbind(coef(model))[, "sigma"]
  }, as_model(fit), 1L, NULL)
  sets <- fit$parameters[c(1L, 1L, 1L), ]
  sets[2L, ] <- NaN
  expect_identical(c(at(sets)), c(1, NaN, 1) * coef(fit)[["sigma"]])
  expect_identical(c(at(NaN * sets)), rep(NaN, 3L))
})

test_that("what is no figure gets a classed error", {
  expect_error(drawn(y ~ k), class = "estrisk_error_input")
  expect_error(drawn(~ log(2) / kappa), "uses none of", class = "estrisk_error_figure")
  expect_error(drawn(~ k * absent), "coefficients are", class = "estrisk_error_figure")
  for (f in list("scr", sum, function() 1)) {
    expect_error(as_figure(f), class = "estrisk_error_input")
  }
  expect_identical(as_figure(scr), scr)
})

test_that("a saved profile of a formula can be asked for more", {
  risk <- unserialize(serialize(estimation_risk(fit, ~ 2 * sigma, method = "profile"), NULL))
  expect_equal(
    c(confint(risk, level = 0.8)),
    2 * unname(confint(estimation_risk(fit, coef, method = "profile", conf = 0.8))["sigma", ]),
    tolerance = 1e-6
  )
})

test_that("a slow plain function gets one hint", {
  slow <- function(model) {
    if (!waited && is_draw(model) && abs(coef(model)[[3L]] / coef(fit)[[3L]] - 1) > 0.01) {
      waited <<- TRUE
      Sys.sleep(slow_seconds)
    }
    coef(model)[[3L]]
  }
  own <- rlang::new_function(formals(slow), bquote(.(slow)(model)), globalenv())
  waited <- FALSE
  expect_message(drawn(own), "as_figure", class = "estrisk_message_speed")
  waited <- FALSE
  expect_no_message(drawn(own))
})
