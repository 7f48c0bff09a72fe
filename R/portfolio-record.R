# The family record of the models of returns; contract-family.R describes the entries.

return_law_record <- function() {
  list(
    with_coefficients = return_law_with_coefficients,
    count_boundaries = return_law_boundaries,
    describe_data = describe_return_law_data,
    to_parameters = return_law_from_working,
    log_likelihood = return_law_likelihood
  )
}

returns_record <- function() {
  list(
    coef_matrix = returns_coefficients,
    with_coefficients = returns_with_coefficients
  )
}

returns_fit_record <- function() {
  list(
    describe_data = describe_returns_data,
    draw_bootstrap = returns_bootstrap,
    standard_errors = returns_standard_errors,
    working = returns_working,
    to_parameters = function(fit, values, parametrisation) values,
    describe_bootstrap = function(fit) fit$bootstrap_title
  )
}
