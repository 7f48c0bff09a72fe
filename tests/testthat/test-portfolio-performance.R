reference <- read_reference("omega")
european <- diff(datasets::EuStockMarkets) / datasets::EuStockMarkets[-1860L, ]

expect_omega_reference <- function(actual, case, quantity = "omega") {
  rows <- reference[grepl(case, reference$case) & reference$quantity %in% quantity, ]
  expect_length(actual, nrow(rows))
  expect_near(actual, rows$value, rows$tolerance)
}

# log Omega by adaptive quadrature of a log density, scaled so that neither side underflows.
integrated_log_omega <- function(log_density, level) {
  side <- function(sign) {
    cuts <- c(0, 2^(-14:7), Inf)
    top <- max(log_density(level + sign * utils::head(cuts, -1L)))
    pieces <- mapply(function(from, to) {
      integrand <- function(t) t * exp(log_density(level + sign * t) - top)
      stats::integrate(integrand, from, to, rel.tol = 1e-12, abs.tol = 1e-25)$value
    }, utils::head(cuts, -1L), cuts[-1L])
    top + log(sum(pieces))
  }
  side(1) - side(-1)
}

test_that("laws match the reference values", {
  normal <- return_law("normal", 0.1, 0.3)
  expect_omega_reference(sharpe_ratio(normal, 0.01), "^mean", "sharpe")
  expect_omega_reference(omega_ratio(normal, 0.01), "^normal")
  student <- return_law("t", 0.1, 0.3, df = c(3, 5, 10, 30))
  expect_omega_reference(omega_ratio(student, 0.01), "^t .* sd")
  expect_near(sharpe_ratio(student, 0.01), 0.3, 1e-15)
  heavy <- return_law("t", 0.1, scale = 0.3, df = 1.5)
  expect_omega_reference(omega_ratio(heavy, 0.01), "^t .* scale")
  expect_identical(sharpe_ratio(heavy, 0.01), 0)
  skewed <- return_law("skew_normal", 0.1, 0.3, skewness = c(-0.99, -0.5, 0, 0.5, 0.99))
  expect_omega_reference(omega_ratio(skewed, 0.01), "^skew")
  form <- skew_normal_form(0.5)
  expect_omega_reference(
    c(0.1 - 0.3 * form$scale * form$mean, 0.3 * form$scale, form$shape), "^skew",
    c("location", "scale", "shape")
  )
  expect_omega_reference(omega_ratio(return_law("normal", 0, 1), 10, log = TRUE), "", "log omega")
})

test_that("Omega keeps its digits in both tails", {
  levels <- c(-12, -9.9, -3, -1.2, -0.2, 0.01, 0.7, 1.4, 8, 10, 25)
  agrees <- function(law, log_density, at = levels) {
    expected <- vapply(at, integrated_log_omega, 1, log_density = log_density)
    expect_near(omega_ratio(law, at, log = TRUE), expected, 1e-12 * pmax(1, abs(expected)))
  }
  for (df in c(3, 40, 1e6, Inf)) {
    agrees(return_law("t", 0, scale = 1, df = df), function(x) stats::dt(x, df, log = TRUE))
  }
  for (shape in c(-28, -2, 0.01, 0.8, 5)) {
    centre <- shape / sqrt(1 + shape^2) * sqrt(2 / pi)
    spread <- sqrt(1 - centre^2)
    law <- return_law("skew_normal", centre, spread, skewness = (2 - pi / 2) * (centre / spread)^3)
    agrees(law, function(x) {
      stats::dnorm(x, log = TRUE) + stats::pnorm(shape * x, log.p = TRUE)
    }, if (shape == -28) c(-12, -1, -0.5, -0.01, 0.02, 0.3) else levels[abs(levels) < 11])
  }
  expect_refused(omega_ratio(return_law("normal", 0, 1e-200), 1), "within 1e60")
  # With 2 degrees of freedom Omega is (sqrt(2 + z^2) - z) / (sqrt(2 + z^2) + z).
  z <- 10^c(-3, 0, 1, 5, 50)
  expect_relative(
    omega_ratio(return_law("t", 0, scale = 1, df = 2), z), 2 / (sqrt(2 + z^2) + z)^2, 1e-12
  )
})

test_that("a fund's asset has the Omega of Black's formula", {
  asset <- asset_model(meanlog = -1, sdlog = 0.6, shift = -0.3)
  strike <- c(0.05, 0.3, 0.5, 2)
  score <- (-1 - log(strike)) / 0.6
  option <- function(sign) {
    sign * (exp(-0.82) * stats::pnorm(sign * (score + 0.6)) - strike * stats::pnorm(sign * score))
  }
  expect_relative(omega_ratio(asset, strike - 0.3), option(1) / option(-1), 1e-12)
  expect_identical(omega_ratio(asset, -0.31), Inf)
  expect_identical(omega_ratio(asset_model(0, 0.1, -2), 0.5), 0)
  expect_omega_reference(omega_ratio(asset_model(0.1, 0.3), 0.01), "^normal")
  expect_equal(sharpe_ratio(asset_model(0.1, 0.3, 1), 0.01), 0.3)
})

test_that("Omega falls through 1 at the mean, and a mirror image inverts it", {
  withr::local_seed(1)
  levels <- c(-1e6, seq(-5, 5, by = 0.25), 1e6)
  skewness <- stats::runif(50L, -0.995, 0.995)
  values <- omega_ratio(return_law("skew_normal", 0, 1, skewness = skewness), levels, log = TRUE)
  mirror <- omega_ratio(return_law("skew_normal", 0, 1, skewness = -skewness), -levels, log = TRUE)
  expect_true(all(diff(t(values)) < 0))
  expect_identical(values[, "threshold 0"], numeric(50L))
  expect_near(values, -mirror, 0)
})

test_that("a sample's ratios match the reference and the jackknife", {
  dax <- omega_ratio(european)[1L, ]
  expect_omega_reference(dax$estimate, "^Eu", "omega DAX")
  expect_omega_reference(dax$se, "^Eu", "iid standard error of omega DAX")
  x <- c(european[, "FTSE"])
  jackknife <- function(f) stats::sd(vapply(seq_along(x), function(i) f(x[-i]), 1)) * sqrt(1857)
  plain_sharpe <- function(x) (mean(x) + 0.005) / stats::sd(x)
  sharpe <- sharpe_ratio(european, c(0, -0.005))[8L, ]
  expect_identical(sharpe$asset, "FTSE")
  expect_equal(sharpe$estimate, plain_sharpe(x))
  expect_relative(sharpe$se, jackknife(plain_sharpe), 0.01)
  plain_log_omega <- function(x) log(sum(pmax(x - 0.002, 0)) / sum(pmax(0.002 - x, 0)))
  omega <- omega_ratio(x, 0.002, log = TRUE)
  expect_equal(omega$estimate, plain_log_omega(x))
  expect_relative(omega$se, jackknife(plain_log_omega), 0.01)
})

test_that("one-sided and constant samples have limits but no standard errors", {
  omega <- omega_ratio(c(0.01, 0.02), c(0, 0.02))
  expect_identical(omega$estimate, c(Inf, 0))
  expect_identical(omega$se, c(NA_real_, NA_real_))
  expect_identical(unlist(sharpe_ratio(rep(0.01, 7))[3:4]), c(estimate = Inf, se = NA))
  for (ratio in list(omega_ratio, sharpe_ratio)) {
    expect_refused(ratio(cbind(cash = rep(0.01, 7)), 0.01), "cash", "estrisk_error_undefined")
    expect_refused(ratio(0.01), "at least 2")
    expect_refused(ratio(), "`x` is missing")
    expect_refused(ratio(european, NA), "`threshold`")
    expect_refused(ratio(european, level = 0), "Unknown argument")
    expect_refused(ratio(dow_prices), "prices")
    expect_refused(ratio(loss_model("normal", 0, 1)), "return_law")
  }
})

test_that("plots draw the ratios, and count those that they cannot", {
  ratios <- omega_ratio(european, c(-0.5, -0.01, 0, 0.01))
  curves <- autoplot(ratios)
  expect_match(curves$labels$caption, "infinite: 4")
  expect_equal(10^ggplot2::layer_data(curves, 2L)$y, ratios$estimate[ratios$threshold > -0.5])
  sharpe <- sharpe_ratio(european)
  ranked <- ggplot2::layer_data(autoplot(sharpe, conf = 0.9))
  expect_equal(ranked$ymax, sharpe$estimate + stats::qnorm(0.95) * sharpe$se)
  laws <- return_law("t", 0, 1, df = c(3, 9))
  drawn <- ggplot2::layer_data(autoplot(laws, threshold = -1:1), 2L)
  expect_equal(10^drawn$y, c(t(omega_ratio(laws, -1:1))))
  expect_identical(autoplot(subset(ratios, asset == "DAX"))$labels$y, "Omega")
  expect_refused(autoplot(omega_ratio(european, 1)), "No ratio can be drawn")
})

test_that("a sample's Sharpe ratio survives tiny units and far thresholds", {
  expect_relative(
    as.matrix(sharpe_ratio(1e-290 * european)[3:4]), as.matrix(sharpe_ratio(european)[3:4]), 1e-12
  )
  # So far out, the error is that of the standard deviation alone.
  far <- sharpe_ratio(european[, 1L], -1e200)
  expect_relative(far$se / far$estimate, stats::sd(scale(european[, 1L])^2) / 2 / sqrt(1859), 1e-12)
  expect_refused(sharpe_ratio(1e300 * european), "at most 1e50")
})

test_that("tidy() gives a table of ratios as a plain data frame", {
  ratios <- omega_ratio(european)
  expected <- data.frame(
    asset = colnames(european), threshold = 0, estimate = ratios$estimate, se = ratios$se
  )
  expect_identical(tidy(ratios), expected)
})

test_that("the ticks of Omega span its axis, however long", {
  for (limits in list(c(0.55, 1.9), c(0.2, 8), c(0.003, 300), c(1e-40, 1e12))) {
    ticks <- omega_breaks(limits)
    ticks <- ticks[ticks >= limits[[1L]] & ticks <= limits[[2L]]]
    expect_gt(diff(log(range(ticks))) / diff(log(limits)), 0.7)
  }
})
