# The family record of the models of returns; contract-family.R describes the entries.

return_law_record <- function() {
  list(
    distribution = return_law_distribution,
    draw_bootstrap = return_law_bootstrap,
    peak = function(fit) if (fit$family == "skew_normal") climb_to_peak(fit) else working_of(fit),
    describe_prior = describe_return_prior,
    arguments = return_law_arguments,
    study = return_law_study,
    with_coefficients = return_law_with_coefficients,
    count_boundaries = return_law_boundaries,
    describe_data = describe_return_law_data,
    to_parameters = return_law_from_working,
    log_likelihood = return_law_likelihood
  )
}

returns_record <- function() {
  list(
    advice = "{.fn optimal_portfolio} chooses weights for these returns.",
    distribution = returns_distribution,
    coef_matrix = returns_coefficients,
    study = returns_study,
    with_coefficients = returns_with_coefficients
  )
}

returns_fit_record <- function() {
  list(
    lacks = returns_lacks,
    log_likelihood = returns_likelihood,
    peak = returns_peak,
    draw_posterior = returns_posterior,
    describe_prior = function(fit) "Jeffreys's",
    arguments = returns_arguments,
    observations = returns_observations,
    describe_data = describe_returns_data,
    draw_bootstrap = returns_bootstrap,
    standard_errors = returns_standard_errors,
    working = returns_working,
    to_parameters = function(fit, values, parametrisation) returns_with_coefficients(fit, values),
    describe_bootstrap = function(fit) fit$bootstrap_title
  )
}

# An optimal portfolio is no model, but it has the figures of its return.
#' @rawNamespace
#' S3method(mean, estrisk_portfolio, mean.estrisk_model)
#' S3method(median, estrisk_portfolio, median.estrisk_model)
#' S3method(variance, estrisk_portfolio, variance.estrisk_model)
#' S3method(density, estrisk_portfolio, density.estrisk_model)
#' S3method(cdf, estrisk_portfolio, cdf.estrisk_model)
#' S3method(quantile, estrisk_portfolio, quantile.estrisk_model)
#' S3method(value_at_risk, estrisk_portfolio, value_at_risk.estrisk_model)
#' S3method(expected_shortfall, estrisk_portfolio, expected_shortfall.estrisk_model)
portfolio_record <- function() {
  list(
    distribution = portfolio_distribution,
    advice = "{.code estimation_risk(fit, optimal_portfolio)} gives the errors of its weights."
  )
}
