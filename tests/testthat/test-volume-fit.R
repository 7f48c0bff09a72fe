auto <- line_of("ppauto")
fit <- fit_panel(auto)

draws_of <- function(fit, draws, seed = 1) {
  as.matrix(without_disagreement(estimation_risk(fit, coef, draws = draws, seed = seed)))
}

test_that("the fit is that of nls() to bands made by cut()", {
  edges <- 1000 * 2^(0:15)
  rows <- auto[auto$premium > 0, ]
  bands <- split(rows, cut(rows$premium, edges, right = FALSE))
  bands <- Filter(function(band) nrow(band) >= 5 && length(unique(band$company)) >= 3, bands)
  x <- sapply(bands, function(band) mean(band$premium))
  v <- sapply(bands, function(band) with(band, sd(loss / premium) / mean(loss / premium)))
  peer <- function(formula, start = list(s = 300, k = 0.01)) {
    coef(nls(formula, list(x = x, v = v), start, list(tol = 1e-7, maxiter = 500)))
  }
  ours <- function(...) coef(fit_panel(auto, bands = edges, ...))
  expect_relative(ours(), peer(log(v) ~ log(s / x + k) / 2), 1e-6)
  expect_relative(ours(scale = "linear"), peer(v ~ sqrt(s / x + k)), 1e-6)
  expect_relative(ours(contagion = 0.01), peer(log(v) ~ log(s / x + 0.01) / 2, c(s = 300)), 1e-6)
  expect_relative(ours(contagion = 0), exp(mean(log(v^2 * x))), 1e-12)
})

test_that("exact curves are recovered, on the boundaries too", {
  x <- 10^(2:7)
  for (scale in c("log", "linear")) {
    expect_warning(
      fit_volatility_bands(x, 0.1, scale = scale), "zero sigma2",
      class = "estrisk_warning_boundary"
    )
    exact <- function(cv) without_boundary(fit_volatility_bands(x, cv, scale = scale))
    expect_relative(coef(exact(sqrt(500 / x + 0.01))), c(500, 0.01), 1e-11)
    expect_identical(exact(sqrt(500 / x))$status, "zero contagion")
    expect_identical(exact(0.1)$status, "zero sigma2")
    expect_true(all(is.na(vcov(exact(1 / x)))))
  }
  cells <- expand.grid(x = x, t = c(1, 3, 9))
  cv <- volatility(volume_model("IM4", 500, 0.03, 0.01), cells$x / cells$t, cells$t)
  forms <- tidy(fit_volatility_bands(cells$x, cv, cells$t), type = "forms")
  expect_relative(unlist(forms[forms$form == "IM4", 2:4]), c(500, 0.03, 0.01), 1e-6)
})

test_that("a large simulated panel gives back its model", {
  withr::local_seed(1)
  permanent <- fit_panel(simulated_panel(2000, 4))
  expect_near(coef(permanent), c(200, 0.04), 3 * sqrt(diag(vcov(permanent))))
  expect_near(tidy(permanent, type = "time")$slope[[1L]], 0, 0.05)
  yearly <- fit_panel(simulated_panel(2000, 4, permanent = FALSE))
  expect_near(tidy(yearly, type = "time")$slope[[1L]], -0.5, 0.1)
})

test_that("the analysis of variance is lm()'s, also for unconnected companies", {
  apart <- auto[(auto$company %% 2 == 0) == (auto$year < 1993), ]
  for (data in list(auto, apart)) {
    rows <- transform(data[data$premium >= 2e4, ],
      ratio = loss / premium, company = factor(company), year = factor(year)
    )
    additive <- lm(ratio ~ year + company, rows)
    rows$squared <- fitted(additive)^2
    peer <- rbind(
      anova(additive)[1:2, ], anova(lm(ratio ~ company + year, rows)),
      anova(lm(ratio ~ company + year + squared, rows))[3L, ]
    )
    ours <- anova(fit_panel(data, large = 2e4))
    expect_relative(na.omit(unlist(ours)), na.omit(unlist(peer)), 1e-8)
  }
})

test_that("the test of time is lm()'s", {
  cells <- subset(tidy(fit, type = "pooled"), used)
  trend <- coef(summary(lm(log(cv) ~ log(years) + factor(lower), cells)))[2L, ]
  any <- anova(lm(log(cv) ~ factor(lower) + factor(years), cells))[2L, ]
  ours <- tidy(fit, type = "time")
  expect_relative(unlist(ours[1L, c("slope", "se", "p_value")]), trend[-3L], 1e-9)
  expect_relative(unlist(ours[2L, c("df", "statistic", "p_value")]), unlist(any[-(2:3)]), 1e-9)
})

test_that("residuals line up with the data, and a law without a fit says why", {
  values <- residuals(fit, type = "Res2")
  rows <- auto[names(values), ]
  expect_relative(values, with(rows, loss / premium / ave(loss / premium, year)), 1e-14)
  laws <- tidy(reference_fit("ppauto"), type = "laws")
  expect_match(laws$note[[5L]], "skewness is not positive")
  expect_identical(is.na(laws$logLik), laws$note != "")
})

test_that("a bootstrap refit is the fit to the companies drawn", {
  companies <- sort(unique(auto$company[auto$premium > 0]))
  times <- draw_times(length(companies), 6, 1, seed = 1)
  drawn <- do.call(rbind, lapply(seq_len(sum(times)), function(i) {
    transform(auto[auto$company == rep(companies, times)[[i]], ], company = i)
  }))
  every_band <- fit_panel(auto, min_companies = 1)
  refit <- fit_panel(drawn, bands = every_band$data$settings$edges, min_companies = 1)
  expect_relative(draws_of(every_band, 7)[7L, ], coef(refit), 1e-10)

  # Three copies of the one company in the top band do not make it usable.
  units <- resampler(fit$data)
  largest <- match(auto$company[which.max(auto$premium)], companies)
  times <- matrix(replace(rep(1, units$count), largest, 3))
  expect_relative(units$weighted(times)[, -2L], coef(fit), 1e-10)
  expect_gt(chisq.test(rowSums(draw_times(20, 0, 5000, seed = 1)))$p.value, 0.001)
})

test_that("vcov() is the jackknife over companies", {
  data <- line_of("wkcomp")
  data <- data[data$premium > 0 & data$company %in% data$company[data$premium > 2e4], ]
  edges <- 2000 * 4^(0:4)
  refits <- t(sapply(unique(data$company), function(one) {
    coef(fit_panel(data[data$company != one, ], bands = edges))
  }))
  expected <- crossprod(scale(refits, scale = FALSE)) * (1 - 1 / nrow(refits))
  expect_relative(vcov(fit_panel(data, bands = edges)), expected, 1e-8)
})

test_that("a replicate depends on its number and the seed, and boundaries are counted", {
  risk <- without_disagreement(estimation_risk(fit, coef, draws = 1500, seed = 1))
  values <- as.matrix(risk)
  expect_identical(draws_of(fit, 20), values[1:20, ])
  expect_identical(draw_bootstrap(fit, 1400, 100, 1)[, -2L], values[1401:1500, ])
  expect_false(identical(draws_of(fit, 20, seed = 2), values[1:20, ]))
  expect_gt(risk$boundary[["zero contagion"]], 0)
  expect_equal(risk$boundary[["zero contagion"]], mean(values[, "contagion"] == 0))
  limit <- estimation_risk(fit, function(model) sqrt(coef(model)[[2L]]), draws = 20, seed = 1)
  expect_equal(as.matrix(estimation_risk(fit, volatility, Inf, draws = 20, seed = 1))[, 1L],
    as.matrix(limit)[, 1L],
    tolerance = 1e-14
  )
})

test_that("no result depends on the currency or the order of the rows", {
  withr::local_seed(1)
  results <- function(fit, unit = 1) {
    c(
      t(rbind(coef(fit), sqrt(diag(vcov(fit))), draws_of(fit, 5))) / c(unit, 1),
      anova(fit)[-5L, "F value"], tidy(fit, type = "time")$p_value, glance(fit)$nobs,
      tidy(fit, type = "forms")$squared_log_error, tidy(fit, type = "residuals")$sd
    )
  }
  expected <- results(fit)
  expect_identical(results(fit_panel(auto[sample(nrow(auto)), ])), expected)
  for (unit in c(1e-7, 0.73, 1e9) * runif(3L)) {
    scaled <- transform(auto, loss = loss * unit, premium = premium * unit, year = factor(year))
    expect_relative(results(fit_panel(scaled), unit), expected, 1e-9)
  }
})

test_that("the generics work, and claim no likelihood", {
  text <- capture.output(print(fit), print(summary(fit, draws = 200)))
  expect_false(any(grepl("likelihood|parametric|AIC", text, ignore.case = TRUE)))
  expect_match(text, "277 with a zero or negative premium", all = FALSE)
  expect_identical(with(glance(fit), nobs + no_premium + no_band), nrow(auto))
  expect_refused(AIC(fit), "no likelihood")
  expect_output(print(estimation_risk(fit, coef, draws = 20, seed = 1)), "Bootstrap over companies")
  ends <- apply(draws_of(fit, 200), 2L, quantile, c(0.05, 0.95))
  expect_relative(confint(fit, level = 0.9, draws = 200), t(ends), 1e-12)
  wald <- tidy(fit, method = "delta")
  expect_relative(wald$conf.high, coef(fit) + qnorm(0.975) * wald$std.error, 1e-14)
  delta <- estimation_risk(fit, volatility, Inf, method = "delta")
  expect_relative(tidy(delta)$se, wald$std.error[[2L]] / (2 * volatility(fit, Inf)), 1e-8)
  expect_length(simulate(fit, 3, seed = 1, volume = 1e4), 3L)
  for (type in c("bands", "residuals", "laws", "time")) {
    expect_silent(ggplot2::ggplot_build(autoplot(fit, type = type)))
  }
})

test_that("ready-made bands are resampled, and have no panel", {
  bands <- with(auto_volatility, fit_volatility_bands(premium, cv, years, contagion = 0.01))
  expect_output(print(summary(bands, draws = 50)), "fixed at 0.01.*bootstrap over bands")
  expect_refused(anova(bands), "only bands")
  expect_output(print(fit_volatility_bands(10^(1:3), c(0.5, 0.2, 0.1))), "too few bands")
  expect_refused(fit_volatility_bands(c(1, 1, 2), 0.1), "3 different")
  expect_refused(fit_volatility_bands(1:3, c(0.1, 0, 0.1)), "`cv` must be positive")
})

test_that("bad panels are refused", {
  with_value <- function(column, value) {
    auto[[column]][[3L]] <- value
    fit_panel(auto)
  }
  expect_refused(fit_panel(as.matrix(auto)), "data frame")
  expect_refused(fit_volatility(auto, "loss", "premium", "company"), "`year`.*missing")
  expect_refused(fit_volatility(auto, "{x}", "premium", "company", "year"), "\\{x\\}.*\"line\"")
  expect_refused(fit_volatility(auto, "loss", "loss", "company", "year"), "different columns")
  for (column in c("loss", "premium", "company", "year")) {
    expect_refused(with_value(column, NA), paste0(column, ".*row 3"))
  }
  expect_refused(with_value("loss", "1,000"), "numbers")
  expect_refused(with_value("year", "{y}"), "whole years.*\\{y\\}")
  expect_refused(fit_panel(transform(auto, company = "{x}")), "\"\\{x\\}\" has year 1988")
  expect_refused(fit_panel(schedule_p), "one line of business")
  expect_refused(fit_panel(auto[0L, ]), "no row")
  expect_refused(fit_panel(auto[1:20, ]), "needs 3 bands", "estrisk_error_fit")
  expect_refused(fit_panel(transform(auto, loss = 0.7 * premium)), "some spread")
  expect_refused(fit_panel(auto, bands = c(3, 2, 1)), "increasing")
  expect_refused(fit_panel(auto, spans = 1.5), "whole")
  expect_refused(tidy(fit, "bands"), "type = ")
})

test_that("a panel too small for one result still gives the others", {
  one_year <- fit_panel(auto[auto$year == 1997, ])
  expect_refused(anova(one_year), "two companies", "estrisk_error_undefined")
  expect_refused(tidy(one_year, type = "time"), "two terms", "estrisk_error_undefined")
  expect_match(tidy(one_year, type = "laws")$note[15:28], "not all equal")
  expect_output(print(summary(one_year, method = "delta")), "Wald")
  expect_refused(residuals(fit_panel(auto, large = 1e9)), "Lower `large`")

  auto$loss[auto$company == auto$company[which.max(auto$premium)]] <- 0
  lossless <- fit_panel(auto)
  expect_refused(residuals(lossless, type = "Res3"), "0 or less")
  expect_identical(is.na(tidy(lossless, type = "residuals")$sd), c(FALSE, FALSE, TRUE, TRUE))
  expect_silent(ggplot2::ggplot_build(autoplot(lossless, type = "laws")))
})

test_that("bands beyond the range of the arithmetic are refused", {
  expect_refused(fit_volatility_bands(1:3, c(1e308, 2, 1)), "`cv` must be between")
  expect_refused(fit_volatility_bands(c(1, 2, 1e20), 3:1), "premium", "estrisk_error_limit")
})

test_that("the curves of weighted bands are those of optim(), on each instruction set", {
  f <- 2^(-3:4)
  cv <- sqrt(0.3 * f + 0.5) * exp(0.1 * sin(1:8))
  weight <- outer(1:11, 1:8, function(i, j) (i * j + j %/% 2) %% 4)
  # A band of no weight may hold anything.
  given <- ifelse(weight > 0, rep(cv, each = 11L), NaN)
  for (scale in c("log", "linear")) {
    for (fixed in list(NULL, 0.4)) {
      link <- if (scale == "log") log else identity
      plain <- apply(weight, 1L, function(w) {
        error <- function(x) sum(w * (link(cv) - link(sqrt(x[[1L]] * f + fixed %||% x[[2L]])))^2)
        optim(c(0, 0), function(x) error(exp(x)), control = list(reltol = 1e-15))[1:2]
      })
      for (simd in engine_info()$simd_available) {
        found <- withr::with_options(
          list(estrisk.simd = simd), fit_curves(given, t(f), t(f^0), weight, scale, fixed)
        )
        expect_relative(found$a, sapply(plain, function(own) exp(own$par[[1L]])), 1e-5)
        expect_relative(found$error, sapply(plain, `[[`, "value"), 1e-8)
      }
    }
  }
})
