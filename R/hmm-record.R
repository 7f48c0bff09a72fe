# The family record of the hidden Markov model; contract-family.R describes the entries.

hmm_record <- function() {
  list(
    distribution = hmm_distribution,
    study = hmm_study,
    coef_matrix = hmm_coefficients,
    with_coefficients = hmm_with_coefficients,
    count_boundaries = count_hmm_boundaries,
    describe_model = describe_hmm_states
  )
}

hmm_fit_record <- function() {
  list(
    lacks = hmm_lacks,
    log_likelihood = hmm_likelihood,
    log_prior = hmm_log_prior,
    describe_prior = function(fit) "that of ?fit_hmm",
    arguments = hmm_arguments,
    observations = hmm_observations,
    describe_model = describe_hmm,
    describe_data = describe_hmm_data,
    to_parameters = hmm_from_working,
    draw_bootstrap = hmm_bootstrap
  )
}

backtest_record <- function() {
  list(
    advice = "It has no single model. {.code as.data.frame(x, what = \"days\")} has its forecasts."
  )
}
