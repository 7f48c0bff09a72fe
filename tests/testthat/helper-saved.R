# One object of each kind that a user may save. tools/saved-objects.R stores them as a fixture.
objects_to_save <- function() {
  cases <- every_fit()
  fits <- lapply(cases, `[[`, "fit")
  storms <- compound_model(0.5, loss_model("lognormal", 2, 0.5))
  reinsurer <- reinsurer_model(storms, assets = 130, liabilities = 100)
  bonds <- zero_bonds(10, 0.678)
  risks <- lapply(cases, function(case) risk_of_case(case, case$fit$methods[[1L]]))
  list(
    fits = fits,
    figures = lapply(cases, figure_of_case),
    risks = risks,
    others = list(
      vasicek = vasicek_model(0.2, 0.03, 0.01, 0.02), storms = storms, reinsurer = reinsurer,
      volume = volume_model("IM3", sigma2 = 800, contagion = 0.01),
      small = small_claims(450, 90000, 0.0035, 49),
      large = large_claims(0.9, 1.85, 5, upper = 300, reference = 45, share = 0.2),
      mortality = mortality_model("makeham", alpha = -10, beta = 0.1, eps = -5),
      returns = returns_model(c(a = 0.03, b = 0.07), diag(c(0.004, 0.03))),
      credit = credit_model(100, 60, 80, 60, 0.05, 0.25, 0.6), bounded = bounded_model(0.3, 0.2),
      foreign = as_fit(c(a = 1, b = 2), diag(2)), bonds = bonds,
      triangle = as_triangle(triangles$MW2008), summary = summary(fits$vasicek),
      studentised = estimation_risk(fits$vasicek, scr, bonds, draws = 50, seed = 1),
      chance = prob_understated(risks$vasicek),
      capital = calibrated_capital(fits$vasicek, bonds, draws = 100, paths = 0, seed = 1),
      failure = failure_probability(fits$vasicek, bonds, paths = 20, seed = 1),
      goodness = goodness_of_fit(fits$gev, draws = 20, seed = 1),
      thresholds = threshold_diagnostics(danish_fire$loss[1:300]),
      layers = layer_price(reinsurer, 10, 90, 3, seed = 1),
      allocation = allocate_capital(fits$company, seed = 1),
      gainsharing = gainsharing_cost(fits$fund, 0.1, 0.5, paths = 1000, seed = 1),
      portfolio = optimal_portfolio(fits$returns),
      backtest = backtest_hmm(EuStockMarkets[1:400, "SMI"], days = 20),
      ledger = replicate_paper("misestimation"), report = report_data()
    )
  )
}

figure_of_case <- function(case) {
  as.double(figure_numbers(do.call(case$figure, c(list(case$fit), case$arguments))))
}

# The path and type of every element and attribute.
layout_of <- function(x, path = "") {
  own <- paste(path, typeof(x), toString(oldClass(x)))
  if (is.function(x) || is.language(x)) {
    return(own)
  }
  marks <- attributes(x)[setdiff(names(attributes(x)), c("names", "class", "row.names"))]
  parts <- c(if (is.list(x)) unclass(x), marks)
  c(own, unlist(Map(layout_of, parts, sprintf("%s/%s", path, rlang::names2(parts))), FALSE, FALSE))
}
