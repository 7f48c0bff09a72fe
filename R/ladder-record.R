# The family record of the chain ladder; contract-family.R describes the entries.

chain_ladder_record <- function() {
  list(
    lacks = ladder_lacks,
    distribution = ladder_distribution,
    draw_outcomes = ladder_outcomes,
    log_likelihood = ladder_likelihood,
    arguments = ladder_arguments,
    study = ladder_study,
    observations = ladder_observations,
    without_data = "capital_problem",
    coef_matrix = chain_ladder_coefficients,
    count_boundaries = chain_ladder_boundaries,
    describe_model = describe_chain_ladder,
    describe_data = describe_chain_ladder_data,
    to_parameters = chain_ladder_from_working,
    draw_bootstrap = chain_ladder_bootstrap,
    draw_posterior = chain_ladder_posterior,
    capital_problem = chain_ladder_capital_problem
  )
}
