# The value at risk of next year's total. Each truth is fitted to evenly spaced quantiles, so that
# it is near the law named: ten losses a year, for three years or for ten.
spaced <- function(model, size) unname(quantile(model, stats::ppoints(size)))

do.call(rbind, lapply(c(3, 10), function(years) {
  poisson <- fit_frequency(rep(10, years))
  overdispersed <- fit_frequency(
    stats::qnbinom(stats::ppoints(years), size = 4, mu = 10),
    family = "negative_binomial"
  )
  lognormal <- fit_severity(
    spaced(loss_model("lognormal", meanlog = 0, sdlog = 1), 10 * years), "lognormal"
  )
  peaks <- fit_pot(1 + spaced(loss_model("gpd", scale = 1, shape = 0.3), 10 * years), 1)
  fits <- list(
    "Compound Poisson lognormal" = compound_model(poisson, lognormal),
    "Compound Poisson GP tail" = compound_model(poisson, peaks),
    "Compound negative binomial layer" = compound_model(
      overdispersed, lognormal,
      limit = 5, deductible = 0.5
    )
  )
  do.call(rbind, lapply(names(fits), function(model) {
    sample <- paste(years, "years,", 10 * years, "losses")
    failure_rows(model, sample, fits[[model]], estimators = "predictive", paths = 1200)
  }))
}))
