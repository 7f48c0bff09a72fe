# The cases of the coverage study. Each has
# * `sizes`: a small and a usual sample size, in `unit`;
# * `truth`, or `truth_of(size)` if it differs between them;
# * `figures`: each a figure with its further arguments;
# * `runs` and `draws`, which are fewer where a refit is dear;
# * `simulate` and `fit`, if the truth's own will not do;
# * the methods that are `skipped`, because they take up to a second for each history.
coverage_case <- function(model, unit, sizes, truth, figures, runs = 1000, draws = 1000,
                          simulate = NULL, fit = NULL, truth_of = function(size) truth,
                          skipped = NULL) {
  as.list(environment())
}

rates <- coef(fit_vasicek(fed_yields$m3[1:320]))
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
ladder_of <- function(years) {
  corner <- unclass(as.matrix(triangles$MW2008))[seq_len(years), seq_len(years)]
  fit_chain_ladder(replace(corner, row(corner) + col(corner) > years + 1, NA))
}

maturities <- function(quotes) seq(1, 10, length.out = quotes)

coverage_cases <- list(
  vasicek = coverage_case(
    "Vasicek", "months", c(86, 320),
    vasicek_model(rates[["k"]], rates[["theta"]], rates[["sigma"]], fed_yields$m3[[1L]]),
    list(SCR = list(scr, zero_bonds(10, 0.678)), k = list(~k))
  ),
  severity = coverage_case(
    "Lognormal severity", "losses", c(30, 300), claims,
    list("99.5% VaR" = list(value_at_risk, 0.995))
  ),
  pot = coverage_case(
    "Peaks over a threshold", "losses, a tenth in the tail", c(300, 1000), pareto_tail,
    list("99.5% VaR" = list(value_at_risk, 0.995)),
    runs = 400, draws = 400,
    fit = fit_pot(simulate(pareto_tail, 1000, 1), quantile(pareto_tail, 0.9))
  ),
  gev = coverage_case(
    "GEV", "maxima", c(25, 65), maxima, list("100-year level" = list(value_at_risk, 0.99)),
    runs = 400, draws = 200
  ),
  frequency = coverage_case(
    "Poisson frequency", "years", c(5, 30), fit_frequency(c(1, 3)), list(mean = list(mean)),
    runs = 400
  ),
  compound = coverage_case(
    "Compound", "years of 10 claims", c(3, 15), compound_model(10, claims), list(mean = list(mean)),
    runs = 400, draws = 400,
    simulate = function(years) lapply(rpois(years, 10), rlnorm, 0, 1.5),
    fit = function(years) {
      compound_model(fit_frequency(lengths(years)), fit_severity(unlist(years), "lognormal"))
    }
  ),
  volatility = coverage_case(
    "Volatility", "companies", c(40, 140), books,
    list("volatility of a large book" = list(volatility, volume = 1e5)),
    runs = 400, draws = 400, simulate = simulate_panel,
    fit = function(panel) fit_volatility(panel, "loss", "premium", "company", "year")
  ),
  ladder = coverage_case(
    "Chain ladder", "origin years", c(6, 9), NULL, list(reserve = list(reserve)),
    draws = 400, truth_of = ladder_of
  ),
  mortality = coverage_case(
    "Gompertz mortality", "lives", c(200, 1000), lifetimes,
    list("annuity at 65" = list(reserve, data.frame(age = 65, pension = 1), interest = 0.03)),
    runs = 300, draws = 200, simulate = simulate_lives,
    fit = function(lives) fit_mortality(Surv(enter, exit, event) ~ 1, lives)
  ),
  asset = coverage_case(
    "Fund asset", "years", c(25, 84), asset, list(sd = list(~sd)),
    skipped = c("profile", "posterior")
  ),
  law = coverage_case(
    "Student t returns", "months", c(60, 240), monthly, list(Omega = list(omega_ratio)),
    runs = 400, draws = 400, skipped = c("bootstrap", "posterior")
  ),
  returns = coverage_case(
    "Joint returns", "months", c(36, 240), market,
    list("Sharpe ratio" = list(sharpe_ratio, weights = rep(1 / 3, 3L))),
    runs = 400, draws = 400
  ),
  hmm = coverage_case(
    "Hidden Markov", "days", c(250, 1000), regimes, list("99% VaR" = list(value_at_risk, 0.99)),
    runs = 200, draws = 200
  ),
  credit = coverage_case(
    "Credit", "quotes", c(5, 10), firm,
    list("5-year default probability" = list(default_probability, 5)),
    runs = 200, draws = 200,
    simulate = function(quotes) cds_premium(firm, maturities(quotes)) + rnorm(quotes, sd = 2e-4),
    fit = function(premium) fit_credit(premium, maturities(length(premium)), rate = 0.01)
  ),
  bounded = coverage_case(
    "Bounded diffusion", "weeks", c(26, 260), index, list(volatility = list(~volatility)),
    runs = 400, draws = 400,
    simulate = function(weeks) c(simulate(index, horizon = weeks / 52, dt = 1 / 52)),
    fit = function(levels) fit_bounded(levels, dt = 1 / 52)
  )
)
