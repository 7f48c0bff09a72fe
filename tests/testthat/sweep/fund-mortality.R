returns <- c(0.17, -0.11, 0.07, 0.2, 0.15, -0.02, 0.31, 0.04)
asset <- asset_model(0.1, 0.15, 0.3)
fund <- fund_model(list(stocks = asset, cash = 0.03), c(0.7, 0.3))
estimated <- fund_model(list(stocks = asset_model(0.1, 0.15, nobs = 40)), 1)
records <- oldmort[seq(1L, 6495L, by = 30L), c("enter", "exit", "event", "sex")]
fit <- fit_mortality(Surv(enter, exit, event) ~ sex, records)
law <- mortality_model("makeham", -10, 0.1, -5)
lives <- data.frame(age = rep(c(70, 85), 100L), pension = 1:2, sex = "male")
spot_curve <- data.frame(maturity = c(1, 5), rate = c(0.02, 0.03))

asset_model(0.1, 0.15, 0.3, nobs = 40)
asset_model(meanlog = -1, sdlog = 0.25, shift = -0.3)
fit_asset(returns)
fund_model(list(stocks = asset, bonds = asset, cash = 0.03), c(0.5, 0.3, 0.2), correlation = 0.2)
# Called directly, the simulation would accept 5 billion paths and take minutes.
estimation_risk(
  estimated, gainsharing_cost,
  hurdle = c(0.1, 0.12), share = 0.5, smoothing = 3, years = 2, start = c(0.1, 0.2),
  method = "delta", seed = 1
)
gainsharing_cost(fund, 0.1, 0.5, years = 5, estimator = "exact")
gainsharing_path(returns, 0.1, 0.5, smoothing = 2)
simulate(asset, 2, seed = 1, years = 3)
simulate(fund, 2, seed = 1, years = 3)
print(fund)

allowing(
  exposure_ages(c("1940-05-01", "1935-11-20"), "2010-01-01", c(NA, "2014-07-09"), "2020-01-01"),
  death = "na"
)
mortality_model("makeham_beard", c(-10, -9), c(0.1, 0.09), eps = -5, rho = 0.2)
fit_mortality(Surv(enter, exit, event) ~ sex, records, slope = ~1)
predict(fit, lives[1:2, ], "survival", years = c(1, 5))
predict(law, age = c(70, 90))
reserve(fit, lives[1:2, ], spot_curve, term = 10)
reserve(law, lives[1:2, ], c(0.02, 0.03), age = c(60, 70), pension = c(1, 2), frequency = Inf)
calibrated_capital(fit, lives, 0.03, term = 10, level = 0.9, draws = 200, paths = 0, seed = 1)
failure_probability(fit, lives, 0.03, term = 10, capital = "plugin", paths = 20, seed = 1)
simulate(fit, 2, seed = 1)
autoplot(fit, width = 10)
