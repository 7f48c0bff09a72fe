# The family record of a fit to recorded losses; contract-family.R describes the entries.

severity_record <- function() {
  list(
    log_prior = severity_log_prior,
    describe_prior = describe_loss_prior,
    arguments = severity_arguments,
    nesting = severity_nesting,
    study = severity_study,
    refit_together = severity_together,
    coef_matrix = severity_coefficients,
    count_boundaries = severity_boundaries,
    describe_model = describe_severity,
    describe_data = describe_severity_data,
    to_parameters = severity_from_working,
    log_likelihood = severity_likelihood,
    draw_bootstrap = severity_bootstrap,
    capital_problem = severity_capital_problem,
    data_log_survival = severity_log_survival,
    draw_statistics = severity_statistics,
    data_law = severity_data_law
  )
}
