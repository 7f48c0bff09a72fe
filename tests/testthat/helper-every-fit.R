# One small fit of each kind, with a figure of it and the figure's arguments.
every_fit <- function() {
  case <- function(fit, figure, ...) list(fit = fit, figure = figure, arguments = list(...))
  fire <- norwegian_fire$loss[norwegian_fire$year == 1976]
  prices <- as.matrix(utils::tail(dow_prices[c("HD", "KO", "NKE")], 501L))
  returns <- diff(prices) / utils::head(prices, -1L)
  counts <- fit_frequency(table(factor(hurricanes$year, 1925:1995)))
  damage <- fit_severity(hurricanes$loss, "lognormal")
  ladder <- fit_chain_ladder(triangles$MW2008)
  stocks <- fit_asset(simulate(asset_model(0.12, 0.2, 0.3), years = 84, seed = 1))
  auto <- schedule_p[schedule_p$line == "ppauto", ]
  list(
    vasicek = case(fit_vasicek(fed_yields$m3[1:320]), scr, zero_bonds(10, 0.678)),
    severity = case(fit_severity(fire, "lomax", threshold = 500), value_at_risk, 0.99, above = 500),
    pot = case(fit_pot(rainfall, 30, years = 48), return_level, 100),
    gev = case(fit_gev(port_pirie$level), return_level, 100),
    frequency = case(counts, coef),
    compound = case(compound_model(counts, damage), value_at_risk, 0.99),
    volatility = case(
      fit_volatility(auto, "loss", "premium", "company", "year", large = 20000), volatility, 1e4
    ),
    chain_ladder = case(ladder, reserve),
    company = case(company_model(list(reserve = ladder, storms = damage)), mean),
    mortality = case(
      fit_mortality(Surv(enter, exit, event) ~ sex, oldmort[1:1500, ]), reserve,
      data.frame(age = c(65, 80), pension = 1, sex = c("male", "female")), 0.03
    ),
    asset = case(stocks, omega_ratio),
    fund = case(
      fund_model(list(stocks = stocks, cash = 0.03), c(stocks = 0.7, cash = 0.3)),
      gainsharing_cost, 0.1, 0.5,
      estimator = "exact"
    ),
    return_law = case(fit_return_law(returns[, 1L], "t"), omega_ratio),
    returns = case(fit_returns(returns), sharpe_ratio),
    hmm = case(fit_hmm(expm1(diff(log(EuStockMarkets[1:600, "SMI"])))), value_at_risk, 0.99),
    credit = case(
      fit_credit(unicredit_cds$premium, unicredit_cds$maturity, 0.0014), default_probability, 5
    ),
    bounded = case(fit_bounded(house_forecast), critical_time),
    own = case(fit_model("weibull", hurricanes$loss), value_at_risk, 0.9),
    held = case(fit_gev(port_pirie$level, fixed = c(shape = 0)), return_level, 100),
    supplied = case(as_fit(loss_model("lognormal", 1, 2), diag(0.01, 2L)), value_at_risk, 0.99)
  )
}

# Warnings on the quality of an interval are for each family's own tests.
risk_of_case <- function(case, method) {
  arguments <- c(list(case$fit, case$figure), case$arguments, method = method, draws = 21, seed = 1)
  suppressWarnings(do.call("estimation_risk", arguments), classes = "estrisk_warning")
}

# The lines of the table in ?capabilities.
table_of_capabilities <- function(cases = every_fit()) {
  makers <- c(
    vasicek = "fit_vasicek", severity = "fit_severity", pot = "fit_pot", gev = "fit_gev",
    frequency = "fit_frequency", compound = "compound_model", volatility = "fit_volatility",
    chain_ladder = "fit_chain_ladder", company = "company_model", mortality = "fit_mortality",
    asset = "fit_asset", fund = "fund_model", return_law = "fit_return_law",
    returns = "fit_returns", hmm = "fit_hmm", credit = "fit_credit", bounded = "fit_bounded"
  )
  rows <- vapply(names(makers), function(name) {
    fit <- cases[[name]]$fit
    has <- capabilities(fit)
    has <- split(has$name[has$available], has$kind[has$available])
    methods <- if (length(has$method) == 5L) "all five" else toString(has$method)
    sprintf(
      "| [%s()] | %s | %s | %s |", makers[[name]], methods, fit$methods[[1L]], toString(has$verb)
    )
  }, "", USE.NAMES = FALSE)
  c("| Fit | Methods | Default | Verbs |", "|---|---|---|---|", rows)
}
