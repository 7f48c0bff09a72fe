# The family record of a fund and its assets; contract-family.R describes the entries.

asset_record <- function() {
  list(
    lacks = asset_lacks,
    study = asset_study,
    distribution = asset_distribution,
    log_density = function(model, data) asset_log_density(model$parameters[1L, ], data$values),
    peak = climb_to_peak,
    log_prior = function(fit, values) if (ncol(values) > 2L) log(abs(values[, 3L]) <= 10) else 0,
    describe_prior = function(fit) "flat in the mean, log(sd) and any skewness from -10 to 10",
    arguments = function(fit) list(fitter = "fit_asset", given = list(returns = fit$data$values)),
    coef_matrix = asset_coefficients,
    with_coefficients = asset_with_coefficients,
    describe_model = describe_asset,
    describe_data = describe_asset_data,
    to_parameters = asset_from_working,
    draw_bootstrap = asset_bootstrap
  )
}

fund_record <- function() {
  list(
    distribution = fund_distribution,
    draw_outcomes = fund_outcomes,
    simulated_figures = function(model) list(value_at_risk, expected_shortfall),
    describe_model = describe_fund,
    describe_data = describe_fund_data
  )
}
