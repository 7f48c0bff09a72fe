trend <- fit_gev(port_pirie$level, location = ~year, data = port_pirie)
fires <- fit_pot(danish_fire$loss, 10, years = 11)
years <- data.frame(year = seq(1900, 2000, by = 25))
delta <- function(...) estimation_risk(..., method = "delta")
x_scale <- function(plot) {
  scale <- plot$scales$get_scales("x")
  (scale[["trans"]] %||% scale$get_transformation())$name
}
geoms <- function(plot) unname(vapply(plot$layers, function(layer) class(layer$geom)[[1L]], ""))

test_that("by every method, each value of a curve is that of a call of its own", {
  for (method in risk_methods) {
    risk <- function(...) {
      without_disagreement(
        estimation_risk(trend, return_level, ..., method = method, draws = 100, seed = 1)
      )
    }
    whole <- risk(c(10, 50, 100), years)
    expect_identical(whole$summary$figure[[9L]], "year 1975, period 50")
    alone <- risk(50, years[4L, , drop = FALSE])
    expect_equal(unlist(whole$summary[9L, -1L]), unlist(alone$summary[-1L]), tolerance = 1e-8)
    plot <- autoplot(whole)
    expect_identical(plot$data$x, rep(years$year, 3L))
    expect_identical(as.list(plot$data[1:3]), as.list(whole$summary[c(2L, 5L, 6L)]))
    expect_identical(levels(plot$data$colour), paste("period", c(10, 50, 100)))
  }
})

test_that("the values that a profile computes grow in proportion to those that it gives", {
  work <- function(count, own) {
    period <- 10^seq(1, 2, length.out = count)
    computed <- 0
    figure <- function(model, t = period) {
      computed <<- computed + nrow(model$parameters) * length(t)
      return_level(model, t)
    }
    risk <- if (own) {
      estimation_risk(fires, figure, period)
    } else {
      estimation_risk(fires, as_figure(figure))
    }
    expect_relative(confint(risk)[3L, ], ends_of(fires, return_level, period[[3L]]), 1e-6)
    computed
  }
  expect_lt(work(12, TRUE) / work(4, TRUE), 3.5)
  expect_lt(work(1200, FALSE) / work(600, FALSE), 2.5)
})

test_that("a figure whose values depend on each other is not taken apart", {
  period <- c(10, 20, 50, 100)
  total <- function(model, period) cumsum(return_level(model, period))
  # Its values are 0 at the estimate, whichever periods it is given.
  drift <- function(model, period) total(model, period) - total(fires, period)
  wanted <- ends_of(fires, function(model) sum(return_level(model, period)))
  risk <- estimation_risk(fires, total, period)
  expect_relative(confint(risk)[4L, ], wanted, 1e-7)
  expect_identical(autoplot(risk)$data$x, period)
  drifted <- confint(estimation_risk(fires, drift, period))[4L, ]
  expect_relative(drifted + coef(risk)[[4L]], wanted, 1e-7)
})

test_that("a curve near a bound, and the measures of a curve, are those of single values", {
  bounded <- without_boundary(fit_pot(1:12, 0, years = 3))
  period <- 2:11
  expect_relative(
    confint(estimation_risk(bounded, return_level, period))[7L, ],
    ends_of(bounded, return_level, 8), 1e-6
  )
  whole <- estimation_risk(fires, return_level, period)
  alone <- estimation_risk(fires, return_level, 8)
  expect_equal(quantile(whole, 0.9)[[7L]], quantile(alone, 0.9)[[1L]])
  expect_equal(prob_understated(whole)[[7L]], prob_understated(alone)[[1L]])
})

test_that("the axis is found among the arguments, in their defaults or in the names of values", {
  expect_named(delta(trend, predict, port_pirie)$axes, "year")
  expect_named(delta(fires, quantile, c(0.99, 0.999))$axes, "probs")
  expect_named(delta(long_fit, predict, 1:3)$axes, "horizon")
  excess <- function(model, u) vapply(u, function(one) mean(model, above = one) - one, 1)
  expect_identical(delta(fires, excess, c(20, 30))$axes, data.frame(u = c(20, 30)))
  both <- function(model, a, b) c(outer(b, a) * coef(model)[["shape"]])
  expect_equal(delta(fires, both, 1:2, 4:5)$axes, data.frame(b = c(4, 5, 4, 5), a = c(1, 1, 2, 2)))
  usual <- function(model, level, period = c(5, 50)) return_level(model, period)
  expect_identical(autoplot(delta(fires, usual))$data$x, c(5, 50))
  expect_identical(autoplot(delta(fires, ~ 2 * return_level(model, c(5, 50))))$data$x, c(5, 50))
  expect_null(delta(fires, function(model, truth) coef(model) - truth, c(7, 0.5))$axes)
})

test_that("each kind of axis has its scale and its marks", {
  withr::local_pdf(NULL)
  dated <- fit_pot(danish_fire$loss, 10, scale = ~date, data = danish_fire)
  breaks <- glm(breaks ~ wool + tension, poisson, warpbreaks)
  cells <- unique(warpbreaks[-1L])
  plots <- lapply(list(
    period = delta(fires, return_level, c(10, 100)),
    far = delta(fires, value_at_risk, c(0.99, 0.999)),
    near = delta(fit_gev(port_pirie$level), quantile, 1:9 / 10),
    date = delta(dated, value_at_risk, 0.99, newdata = danish_fire[c(1, 900, 2000), ]),
    factor = delta(breaks, predict, cells), panels = delta(trend, return_level, 2:7, port_pirie),
    scattered = delta(lm(mpg ~ wt + qsec, mtcars), predict, mtcars),
    infinite = estimation_risk(fit_pot(danish_fire$loss, 20), expected_shortfall, c(0.99, 0.999))
  ), autoplot)
  for (plot in plots) expect_silent(print(plot))
  expect_identical(unname(vapply(plots[1:3], x_scale, "")), c("log-10", "prob-logis", "identity"))
  expect_s3_class(plots$date$data$x, "Date")
  expect_identical(levels(plots$factor$data$x), c("L", "M", "H"))
  expect_identical(levels(plots$factor$data$colour), c("wool A", "wool B"))
  expect_identical(nlevels(plots$panels$data$panel), 6L)
  expect_identical(geoms(plots$scattered), c("GeomLinerange", "GeomPoint"))
  expect_match(plots$infinite$labels$caption, "infinite")
})

test_that("the other plots stay within reach, and the default where there is no axis", {
  risk <- estimation_risk(trend, return_level, c(10, 100), years[1:2, , drop = FALSE])
  expect_identical(autoplot(risk, "density")$labels$y, "Relative log-likelihood")
  expect_identical(autoplot(risk, along = "year", relative = TRUE)$data$estimate, rep(0, 4L))
  expect_refused(autoplot(risk, along = "level"), "year.*period")
  expect_refused(autoplot(risk, "density", along = "year"), "only")
  expect_refused(autoplot(risk, "ecdf"), "one kind")
  expect_identical(geoms(autoplot(delta(trend, coef)))[[1L]], "GeomRect")
  expect_refused(autoplot(delta(trend, coef), "curve"), "no axis")
})

test_that("the notes on a long curve are cut short", {
  risk <- estimation_risk(trend, predict, port_pirie, method = "normal", draws = 50, seed = 1)
  expect_match(paste(capture.output(print(risk)), collapse = " "), "and +35 +more")
})
