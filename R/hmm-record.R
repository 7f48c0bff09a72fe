# The family record of the hidden Markov model; contract-family.R describes the entries.

hmm_record <- function() {
  list(
    coef_matrix = hmm_coefficients,
    with_coefficients = hmm_with_coefficients,
    count_boundaries = count_hmm_boundaries,
    describe_model = describe_hmm_states
  )
}

hmm_fit_record <- function() {
  list(
    describe_model = describe_hmm,
    describe_data = describe_hmm_data,
    to_parameters = hmm_from_working,
    draw_bootstrap = hmm_bootstrap
  )
}
