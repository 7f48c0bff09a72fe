# The family record of bounded Brownian motion; contract-family.R describes the entries.

bounded_record <- function() {
  list(
    study = bounded_study,
    coef_matrix = bounded_coefficients,
    with_coefficients = bounded_with_coefficients,
    describe_model = describe_bounded
  )
}

bounded_fit_record <- function() {
  list(
    describe_prior = function(fit) "flat in log(volatility)",
    arguments = bounded_arguments,
    observations = function(fit) later_rows(fit$data, "level"),
    describe_data = describe_bounded_data,
    to_parameters = bounded_from_working,
    log_likelihood = bounded_likelihood,
    draw_bootstrap = bounded_bootstrap,
    data_log_survival = bounded_log_survival,
    draw_statistics = bounded_statistics
  )
}
