table_1_value <- function(case, quantity, ...) {
  start <- if (grepl("pad", case)) 0.1 else if (grepl("wait", case)) "wait" else "expanding"
  path <- gainsharing_path(rietz_returns, ..., start = start)
  path[30, if (quantity == "cost") "cost" else paste0("mean_", quantity)]
}

test_that("every row of the reference table holds", {
  rows <- read_reference("gainsharing")
  grid <- gainsharing_cost(rietz_fund(), 9:15 / 100, 0.5, 1:5, paths = 2e5, seed = 1)
  mixes <- gainsharing_cost(rietz_fund(rietz_allocations), 0.1, 0.5, 5, paths = 2e5, seed = 1)
  number <- function(case, key) as.double(sub(paste0(".*", key, "([0-9.]+).*"), "\\1", case))

  # The value and its Monte Carlo error.
  compute <- function(case, quantity) {
    if (quantity == "mean") {
      parameters <- as.double(regmatches(case, gregexpr("-?[0-9.]+", case))[[1]])
      return(c(coef(do.call(rietz_law, as.list(parameters)))[["mean"]], 0))
    }
    hurdle <- number(case, "hurdle ") / 100
    share <- number(case, "share ")
    k <- number(case, "k=")
    if (quantity == "year5_payout") {
      returns <- c(17.54, -11.06, 7.23, 20.48, 17.27) / 100
      return(c(gainsharing_path(returns, hurdle, share, k)$payout[[5]], 0))
    }
    if (startsWith(case, "table1")) {
      return(c(table_1_value(case, quantity, hurdle, share, k), 0))
    }
    mix <- regmatches(case, regexpr("[0-9]+(/[0-9]+){3}", case))
    weights <- as.double(strsplit(mix, "/")[[1]]) / 100
    fund <- if (grepl("reading B", case)) rietz_fund(weights, 6.588, 0.037) else rietz_fund(weights)
    row <- if (k == 1 || quantity == "before") {
      exact_cost(fund, hurdle, share)
    } else if (mix == "60/25/10/5") {
      grid[grid$hurdle == hurdle & grid$smoothing == k, ]
    } else {
      mixes[mixes$allocation == mix, ]
    }
    c(row[[switch(quantity, cost = "estimate", arithmetic_cost = "payout", quantity)]], row$mc_se)
  }
  for (i in seq_len(nrow(rows))) {
    found <- 100 * compute(rows$case[[i]], rows$quantity[[i]])
    label <- paste(rows$case[[i]], rows$quantity[[i]])
    expect_near(found[[1]], rows$value[[i]], rows$tolerance[[i]] + 4 * found[[2]], label)
  }
})

test_that("84 years of returns leave the known estimation error", {
  fund <- rietz_fund(nobs = 84)
  both <- function(model) unlist(exact_cost(model, 0.1, 0.5)[c("estimate", "before")])
  expect_near(100 * tidy(estimation_risk(fund, both))$se, c(0.40, 1.61), 0.005)
  simulated <- estimation_risk(fund, gainsharing_cost, 0.1, 0.5, seed = 1)
  expect_near(100 * tidy(simulated)$se, 0.40, 0.005)
  expect_near(100 * gainsharing_cost(fund, 0.1, 0.5, paths = 5000, seed = 1)$mc_se, 0.009, 0.0005)
})

test_that("the ledger has the known verdicts", {
  ledger <- replicate_paper("rietz")
  differs <- ledger$verdict == "differs"
  expect_identical(ledger$reason != "", differs)
  expect_identical(ledger$item[differs & is.na(ledger$mc_se)], c(
    "Table 1: year 4, after", "Section 2.1: one path, SD after", "Section 2.3: payout in year 5",
    "Section 4: mean of stocks", "Section 4: mean of bonds"
  ))
})
