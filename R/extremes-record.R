# The family record of the models of extremes; contract-family.R describes the entries.

extreme_record <- function() {
  list(
    other_plots = function(model) if (has_data(model)) list(return_level = return_level_plot),
    derived_capital = derived_loss_capital,
    describe_prior = describe_loss_prior,
    coef_matrix = extreme_coefficients,
    with_coefficients = extreme_with_coefficients,
    count_boundaries = extreme_boundaries,
    capital_problem = extreme_capital_problem,
    data_log_survival = extreme_log_survival,
    draw_statistics = extreme_statistics,
    data_law = extreme_data_law
  )
}

gev_record <- function() {
  list(
    arguments = gev_arguments,
    study = gev_study,
    refit_together = gev_together,
    describe_data = describe_gev_data,
    to_parameters = gev_from_working,
    log_likelihood = gev_likelihood,
    draw_bootstrap = gev_bootstrap,
    law_of = law_of_gev,
    has_bounded_region = gev_has_bounded_region
  )
}

pot_record <- function() {
  list(
    with_simulated_data = pot_with_simulated_data,
    arguments = pot_arguments,
    study = pot_study,
    history = pot_history,
    refit_together = pot_together,
    log_prior = pot_log_prior,
    describe_model = describe_pot,
    describe_data = describe_pot_data,
    to_parameters = pot_from_working,
    log_likelihood = pot_likelihood,
    draw_bootstrap = pot_bootstrap,
    law_of = law_of_pot,
    abort_undefined = abort_undefined_pot
  )
}
