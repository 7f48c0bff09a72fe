# The family record of the laws of mortality; contract-family.R describes the entries.

mortality_record <- function() {
  list(
    warn_of_method = warn_of_weak_terms,
    coef_matrix = mortality_coefficients,
    count_boundaries = mortality_boundaries,
    describe_data = describe_mortality_data,
    to_parameters = mortality_from_working,
    log_likelihood = mortality_likelihood,
    draw_bootstrap = mortality_bootstrap,
    capital_problem = mortality_capital_problem,
    nesting = mortality_nesting,
    remedy_for = mortality_remedy
  )
}
