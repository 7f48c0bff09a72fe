rates <- fed_yields$m3[235:320]
fit <- fit_vasicek(rates)
model <- vasicek_model(k = 0.2, theta = 0.03, sigma = 0.01, r0 = 0.05)
bonds <- zero_bonds(c(5, 10), c(0.854, 0.678))
hedged <- zero_bonds(c(5, 10), c(0.854, 0.678), c(100, -40))

# Without mean reversion there is no long-run level to print.
allowing(
  vasicek_model(k = c(0.2, 0.1), theta = 0.03, sigma = 0.01, r0 = 0.05),
  k = c("zero", "matrix", "all_zero")
)
fit_vasicek(rates)
fit_vasicek(fed_yields[235:320, c("date", "m3")])
zero_bonds(c(5, 10), c(0.854, 0.678), c(100, -40))
bond_price(model, c(1, 10))
market_price_of_risk(model, bonds)
scr(model, bonds)
scr(fit, hedged)
scr(model, bonds, estimator = "fenton_wilkinson")
calibrated_capital(fit, bonds = bonds, spot = 0.02, level = 0.9, draws = 200, paths = 0, seed = 1)
simulate(model, 2, seed = 1, horizon = 1)
simulate(fit, seed = 1)
autoplot(model)
