# The family record of claim counts and their totals; contract-family.R describes the entries.

frequency_record <- function() {
  list(
    with_simulated_data = frequency_with_simulated_data,
    distribution = frequency_distribution,
    study = frequency_study,
    lacks = function(model, name) {
      if (name %in% c("simulate", "plot") && !has_data(model)) "It has no counts to imitate."
    },
    log_prior = frequency_log_prior,
    describe_prior = function(fit) "that of ?capital_compound",
    observed = function(fit) {
      list(fit$data$values, if (all(fit$data$exposure == 1)) 0 else fit$data$exposure)
    },
    history = frequency_history,
    arguments = frequency_arguments,
    observations = frequency_observations,
    coef_matrix = frequency_coefficients,
    with_coefficients = frequency_with_coefficients,
    count_boundaries = frequency_boundaries,
    describe_data = describe_frequency_data,
    to_parameters = frequency_from_working,
    log_likelihood = frequency_likelihood,
    draw_bootstrap = frequency_bootstrap,
    nesting = frequency_nesting
  )
}

compound_record <- function() {
  list(
    arguments = compound_arguments,
    lacks = compound_lacks,
    describe_model = describe_compound,
    capital_problem = compound_capital_problem
  )
}
