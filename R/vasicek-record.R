# The family record of the Vasicek model; contract-family.R describes the entries.

vasicek_record <- function() {
  list(
    log_density = vasicek_log_density,
    arguments = vasicek_arguments,
    study = vasicek_study,
    refit_together = vasicek_together,
    observations = vasicek_observations,
    coef_matrix = vasicek_coefficients,
    with_coefficients = vasicek_with_coefficients,
    count_boundaries = vasicek_boundaries,
    describe_model = describe_vasicek,
    describe_data = describe_vasicek_data,
    to_parameters = vasicek_from_working,
    draw_bootstrap = vasicek_bootstrap,
    draw_posterior = vasicek_posterior,
    draw_normal = vasicek_normal_draws,
    draw_studentised = vasicek_studentised,
    capital_problem = vasicek_capital_problem,
    bootstrap_intervals = vasicek_intervals
  )
}
