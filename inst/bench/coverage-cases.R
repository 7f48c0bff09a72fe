# The cases of the coverage study. Each has
# * `sizes`: a small and a usual sample size, in `unit`;
# * `fit(size, seed)`: the fit to one history, simulated from the truth;
# * `figures`: each a figure with its further arguments;
# * `truth`: the true model, or a function that gives it in the state where a fit's history ends;
# * `histories` and `draws`, which are fewer where a refit is dear.
coverage_case <- function(model, unit, sizes, truth, fit, figures, histories = 1000, draws = 1000) {
  as.list(environment())
}

rates <- coef(fit_vasicek(fed_yields$m3[1:320]))
rates_from <- function(r0) vasicek_model(rates[["k"]], rates[["theta"]], rates[["sigma"]], r0)
claims <- loss_model("lognormal", meanlog = 0, sdlog = 1.5)
pareto_tail <- loss_model("gpd", scale = 1, shape = 0.3)
maxima <- loss_model("gev", location = 10, scale = 2, shape = 0.1)
lifetimes <- mortality_model("gompertz", alpha = -10, beta = 0.1)
asset <- asset_model(mean = 0.08, sd = 0.2, skewness = 0.3)
monthly <- return_law("t", mean = 0.008, sd = 0.045, df = 5)
market <- returns_model(c(a = 0.004, b = 0.006, c = 0.008), 0.04^2 * (diag(0.6, 3L) + 0.4))
regimes <- hmm_model(
  initial = c(2, 1) / 3, transition = rbind(c(0.95, 0.05), c(0.1, 0.9)),
  mean = c(0.001, -0.001), sd = c(0.007, 0.018)
)
firm <- credit_model(1.6, 0.4, face = 1, barrier = 1, rate = 0.01, volatility = 0.15, gamma = 0)
index <- bounded_model(start = 0.5, volatility = 0.1)
books <- volume_model("IM3", sigma2 = 100, contagion = 0.04)

# Ten years of IM3: each company has a permanent gamma factor, and claims are exponential.
simulate_panel <- function(companies) {
  panel <- expand.grid(company = seq_len(companies), year = 1:10)
  panel$premium <- exp(runif(companies, log(1e3), log(1e6)))[panel$company]
  counts <- rpois(nrow(panel), panel$premium * rgamma(companies, 25, 25)[panel$company] / 50)
  cbind(panel, loss = rgamma(nrow(panel), counts, scale = 50))
}

# Lives that enter between 60 and 85 and are followed for five years, by inverting Gompertz's law.
simulate_lives <- function(lives) {
  law <- coef(lifetimes)
  enter <- runif(lives, 60, 85)
  death <- enter + log1p(law[[2L]] * rexp(lives) / exp(law[[1L]] + law[[2L]] * enter)) / law[[2L]]
  data.frame(enter, exit = pmin(death, enter + 5), event = death < enter + 5)
}

# The fit to the first `years` calendar years of MW2008.
ladder_of <- local({
  cells <- unclass(as.matrix(triangles$MW2008))
  fits <- lapply(c("6" = 6, "9" = 9), function(years) {
    corner <- cells[seq_len(years), seq_len(years)]
    fit_chain_ladder(replace(corner, row(corner) + col(corner) > years + 1, NA))
  })
  function(years) fits[[as.character(years)]]
})

# The true factors, applied to the latest amounts of a fit's own triangle.
true_reserve <- function(fit) {
  cells <- unclass(fit$triangle)
  years <- nrow(cells)
  to_come <- cumprod(c(1, rev(coef(ladder_of(years)))))
  sum(cells[cbind(seq_len(years), years:1)] * (to_come - 1))
}

coverage_cases <- list(
  vasicek = coverage_case(
    "Vasicek", "months", c(86, 320), function(fit) rates_from(fit$r0),
    function(size, seed) {
      path <- simulate(rates_from(fed_yields$m3[[1L]]), 1, seed, (size - 1) / 12, dt = 1 / 12)
      fit_vasicek(c(path), percent = FALSE)
    },
    list(SCR = list(scr, zero_bonds(10, 0.678)), k = list(coef))
  ),
  severity = coverage_case(
    "Lognormal severity", "losses", c(30, 300), claims,
    function(size, seed) fit_severity(c(simulate(claims, size, seed)), "lognormal"),
    list("99.5% VaR" = list(value_at_risk, 0.995))
  ),
  pot = coverage_case(
    "Peaks over a threshold", "losses, a tenth in the tail", c(300, 1000), pareto_tail,
    function(size, seed) fit_pot(c(simulate(pareto_tail, size, seed)), quantile(pareto_tail, 0.9)),
    list("99.5% VaR" = list(value_at_risk, 0.995)),
    histories = 400, draws = 400
  ),
  gev = coverage_case(
    "GEV", "maxima", c(25, 65), maxima,
    function(size, seed) fit_gev(c(simulate(maxima, size, seed))),
    list("100-year level" = list(value_at_risk, 0.99)),
    histories = 400, draws = 200
  ),
  frequency = coverage_case(
    "Poisson frequency", "years", c(5, 30), 2,
    function(size, seed) fit_frequency(rpois(size, 2)),
    list(mean = list(coef)),
    histories = 400
  ),
  compound = coverage_case(
    "Compound", "years of 10 claims", c(3, 15), compound_model(10, claims),
    function(size, seed) {
      counts <- rpois(size, 10)
      losses <- c(simulate(claims, sum(counts), seed))
      compound_model(fit_frequency(counts), fit_severity(losses, "lognormal"))
    },
    list(mean = list(mean)),
    histories = 400, draws = 400
  ),
  volatility = coverage_case(
    "Volatility", "companies", c(40, 140), books,
    function(size, seed) fit_volatility(simulate_panel(size), "loss", "premium", "company", "year"),
    list("volatility of a large book" = list(volatility, volume = 1e5)),
    histories = 400, draws = 400
  ),
  ladder = coverage_case(
    "Chain ladder", "origin years", c(6, 9), true_reserve,
    function(size, seed) fit_chain_ladder(simulate(ladder_of(size), 1, seed)[[1L]]),
    list(reserve = list(reserve)),
    draws = 400
  ),
  mortality = coverage_case(
    "Gompertz mortality", "lives", c(200, 1000), lifetimes,
    function(size, seed) fit_mortality(Surv(enter, exit, event) ~ 1, simulate_lives(size)),
    list("annuity at 65" = list(reserve, data.frame(age = 65, pension = 1), interest = 0.03)),
    histories = 300, draws = 200
  ),
  asset = coverage_case(
    "Fund asset", "years", c(25, 84), asset,
    function(size, seed) fit_asset(c(simulate(asset, 1, seed, years = size))),
    list(sd = list(coef))
  ),
  law = coverage_case(
    "Student t returns", "months", c(60, 240), monthly,
    function(size, seed) fit_return_law(c(simulate(monthly, 1, seed, periods = size)), "t"),
    list(Omega = list(omega_ratio)),
    histories = 400, draws = 400
  ),
  returns = coverage_case(
    "Joint returns", "months", c(36, 240), market,
    function(size, seed) fit_returns(simulate(market, size, seed)),
    list("Sharpe ratio" = list(sharpe_ratio, weights = rep(1 / 3, 3L))),
    histories = 400, draws = 400
  ),
  hmm = coverage_case(
    "Hidden Markov", "days", c(250, 1000),
    function(fit) value_at_risk(regimes, 0.99, newdata = fit$data$values),
    function(size, seed) fit_hmm(c(simulate(regimes, 1, seed, horizon = size))),
    list("99% VaR" = list(value_at_risk, 0.99)),
    histories = 200, draws = 200
  ),
  credit = coverage_case(
    "Credit", "quotes", c(5, 10), firm,
    function(size, seed) {
      maturity <- seq(1, 10, length.out = size)
      fit_credit(cds_premium(firm, maturity) + rnorm(size, sd = 2e-4), maturity, rate = 0.01)
    },
    list("5-year default probability" = list(default_probability, 5)),
    histories = 200, draws = 200
  ),
  bounded = coverage_case(
    "Bounded diffusion", "weeks", c(26, 260), index,
    function(size, seed) {
      fit_bounded(c(simulate(index, 1, seed, horizon = size / 52, dt = 1 / 52)), dt = 1 / 52)
    },
    list(volatility = list(coef)),
    histories = 400, draws = 400
  )
)
