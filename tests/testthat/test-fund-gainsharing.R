wild_fund <- fund_model(
  list(a = asset_model(0.2, 0.6, -0.4), b = asset_model(0.05, 0.3, 2), c = 0.01), c(0.7, 0.2, 0.1),
  correlation = 0.4
)

test_that("the kernel agrees with a plain loop, total losses included", {
  returns <- simulate(wild_fund, 101, seed = 3, years = 7)
  for (start in list("expanding", "wait", c(0.9, 0.3, -0.1, 0.5, 0.2, 0, 0.1, 0.4))) {
    costs <- without_ruin(gainsharing_cost(wild_fund, -0.02, 0.9, c(3, 1, 9), 7, 101, 3, start))
    for (i in 1:3) {
      plain <- apply(returns, 2, plain_sharing, -0.02, 0.9, costs$smoothing[[i]], start)
      cost <- plain[1, ] - plain[2, ]
      expect_near(unlist(costs[i, -(1:3)]), c(
        mean(cost), sd(cost) / sqrt(101), rowMeans(plain[1:2, ]), apply(plain[1:2, ], 1, sd),
        sd(cost), mean(plain[3, ]), rowMeans(plain[1:2, ] == -1)
      ), 1e-12)
    }
    expect_gt(costs$ruined_after[[1]], costs$ruined_before[[1]])
    one <- returns[, which(colSums(returns < -0.5) == 0)[[1]]]
    path <- without_ruin(gainsharing_path(one, -0.02, 0.9, 3, start))
    expect_near(path$mean_after[[7]], plain_sharing(one, -0.02, 0.9, 3, start)[[2]], 1e-14)
  }
})

test_that("simulated earlier years make every year's payout alike", {
  fund <- fund_model(list(a = asset_model(0.1, 0.1)), 1)
  cost <- gainsharing_cost(fund, 0.1, 1, 4, years = 2, seed = 1, start = "simulated")
  expect_near(cost$payout, 0.05 * dnorm(0), 4 * 0.03 / sqrt(1e5))
  expect_identical(cost$before, gainsharing_cost(fund, 0.1, 1, 4, years = 2, seed = 1)$before)
})

test_that("the quadrature agrees with integrate() and with the paths", {
  fund <- fund_model(list(a = asset_model(0.1, 0.5)), 1)
  root <- function(f) {
    piece <- function(a, b) {
      integrate(function(r) (1 + f(r))^0.1 * dnorm(r, 0.1, 0.5), a, b, rel.tol = 1e-12)$value
    }
    (piece(-1, 0.05) + piece(0.05, 6))^10 - 1
  }
  expect_warning(cost <- exact_cost(fund, 0.05, 0.6, years = 10), class = "estrisk_warning_ruin")
  expect_near(
    c(cost$before, cost$after, cost$ruined_after),
    c(root(identity), root(function(r) r - 0.6 * pmax(r - 0.05, 0)), 1 - pnorm(2.2)^10), 1e-9
  )
  exact <- without_ruin(exact_cost(wild_fund, c(0, 0.3), 0.5, years = 5))
  paths <- without_ruin(gainsharing_cost(wild_fund, c(0, 0.3), 0.5, years = 5, seed = 1))
  expect_near(paths$estimate, exact$estimate, 4 * paths$mc_se)
  expect_near(paths$after, exact$after, 4 * paths$sd_after / sqrt(1e5))
  expect_relative(paths$sd_cost, exact$sd_cost, 0.02)
})

test_that("a result depends on the seed alone, and designs share their paths", {
  fund <- rietz_fund(rietz_allocations)
  withr::local_seed(1)
  for (case in 1:4) {
    hurdle <- runif(3, 0, 0.2)
    smoothing <- sample(8, 2)
    start <- list("expanding", "wait", "simulated", 0.07)[[case]]
    paths <- sample(600:3000, 1)
    run <- function(model = fund, h = hurdle, k = smoothing) {
      gainsharing_cost(model, h, c(0, 0.5), k, 11, paths, case, start)
    }
    all <- withr::with_options(list(estrisk.threads = 1), run())
    expect_identical(withr::with_options(list(estrisk.threads = 2), run()), all)
    portable <- withr::with_options(list(estrisk.simd = "portable"), run())
    expect_near(portable$estimate, all$estimate, 1e-12)
    alone <- run(rietz_fund(rietz_allocations[4, ]), hurdle[[3]], smoothing[[2]])
    expect_identical(alone$estimate, all$estimate[c(45, 48)])
    expect_identical(unique(all$estimate[all$share == 0]), 0)
    expect_identical(order(all$estimate[4:6]), order(-hurdle))
  }
  state <- .Random.seed
  exact_cost(fund, 0.1, 0.5)
  expect_identical(.Random.seed, state)
})

test_that("a constant fund has a certain cost", {
  fund <- fund_model(list(cash = 0.08), 1)
  for (estimator in c("plain", "exact")) {
    cost <- gainsharing_cost(fund, c(0.04, 0.08, 0.1), 0.5, paths = 100, estimator = estimator)
    expect_near(cost$estimate, c(0.02, 0, 0), 1e-13)
    expect_near(cost$sd_after, 0, 0)
  }
})

test_that("a payout takes no more than the fund has", {
  expect_warning(
    path <- gainsharing_path(c(0.9, -0.9, 0.1), -0.5, 1, 2), "year 2",
    class = "estrisk_warning_ruin"
  )
  expect_near(path$payout[[2]], 0.1, 1e-15)
  expect_identical(path$mean_after[2:3], c(-1, -1))
  expect_warning(gainsharing_cost(wild_fund, 0.1, 0.5, paths = 100, seed = 1), "loses everything")
})

test_that("all draws at once give what each gives alone", {
  history <- simulate(asset_model(0.1, 0.15, 0.5), years = 60, seed = 1)
  classes <- list(a = fit_asset(history), b = list(like = "a", scale = 0.5), c = 0.02)
  fund <- fund_model(classes, rbind(c(0.5, 0.3, 0.2), c(0.2, 0.2, 0.6)))
  draws <- function(figure, ..., count = 5) {
    unname(as.matrix(estimation_risk(fund, figure, ..., draws = count, seed = 2)))
  }
  for (estimator in c("plain", "exact")) {
    own <- function(model) gainsharing_cost(model, 1:2 / 20, 0.5, 1, 5, 200, 2, "wait", estimator)
    together <- draws(gainsharing_cost, 1:2 / 20, 0.5, 1, 5, 200, estimator = estimator)
    expect_near(together, draws(own), 1e-9)
  }
  broken <- as_model(fund)
  broken$parameters <- broken$parameters[c(1, 1, 1), ] * c(1, NaN, -1)
  expect_identical(is.nan(exact_cost(broken, 0.1, 0.5)$estimate), rep(c(FALSE, TRUE, TRUE), 2))
  # With the default paths, many draws take the shortcut.
  quick <- draws(gainsharing_cost, 0.05, 0.5, years = 5, count = 101)
  full <- draws(gainsharing_cost, 0.05, 0.5, years = 5, paths = 1e5, count = 101)
  expect_near(quick, full, 0.1 * rep(apply(full, 2, sd), each = 101))
  expect_relative(apply(quick, 2, sd), apply(full, 2, sd), 0.03)
})

test_that("bad designs are refused", {
  fund <- rietz_fund()
  expect_refused(gainsharing_cost(1, 0.1, 0.5), "fund_model")
  expect_refused(gainsharing_cost(fund, 10, 0.5), "hurdle.*10% as 0.1")
  expect_refused(gainsharing_cost(fund, share = 0.5), "hurdle.*missing")
  expect_refused(gainsharing_cost(fund, 0.1, 50), "share.*50% as 0.5")
  expect_refused(gainsharing_cost(fund, 0.1, 0.5, 2.5), "smoothing.*whole")
  expect_refused(gainsharing_cost(fund, 0.1, 0.5, start = "pad"), "start.*expanding")
  expect_refused(gainsharing_cost(fund, 0.1, 0.5, 5, start = c(0.1, 0.1)), "at least 4")
  expect_refused(gainsharing_cost(fund, 0.1, 0.5, 5, start = 10), "start.*decimals")
  expect_refused(exact_cost(fund, 0.1, 0.5, 2), "smoothing = 1")
  limit <- function(code, pattern) expect_refused(code, pattern, "estrisk_error_limit")
  limit(gainsharing_cost(fund, 0.1, 0.5, 51), "smoothing")
  limit(gainsharing_cost(fund, 0.1, 0.5, years = 201), "years")
  limit(gainsharing_cost(fund, 0.1, 0.5, paths = 1e11), "paths")
  limit(gainsharing_cost(fund, 1:101 / 200, 1:100 / 100), "rules")
  six <- fund_model(setNames(rep(list(asset_model(0.1, 0.1)), 6), letters[1:6]), rep(1, 6) / 6)
  limit(exact_cost(six, 0.1, 0.5), "risky classes")
  expect_refused(gainsharing_path(c(0.1, -1.2), 0.1, 0.5), "total loss.*position 2")
  expect_refused(gainsharing_path(c(12, 7, 0.4), 0.1, 0.5), "decimals")
  expect_refused(gainsharing_path(0.1, 1:2 / 10, 0.5), "one number")
})

test_that("every shape of result plots", {
  costs <- gainsharing_cost(rietz_fund(rietz_allocations), 1:2 / 10, 0.5, 1:2, paths = 100)
  for (rows in list(TRUE, 1, c(1, 5))) {
    expect_no_warning(ggplot2::ggplot_build(autoplot(costs[rows, ])))
  }
  expect_refused(autoplot(costs[1:2]), "columns")
  for (object in list(gainsharing_path(rietz_returns, 0.1, 0.5), wild_fund)) {
    expect_no_warning(ggplot2::ggplot_build(autoplot(object)))
  }
})
