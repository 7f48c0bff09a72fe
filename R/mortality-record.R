# The family record of the laws of mortality; contract-family.R describes the entries.

mortality_record <- function() {
  list(
    study = mortality_design,
    with_simulated_data = mortality_with_simulated_data,
    lacks = mortality_lacks,
    log_prior = mortality_log_prior,
    describe_prior = function(fit) "that of ?capital_mortality",
    arguments = mortality_arguments,
    observations = function(fit) fit$data[["frame"]] %||% as.data.frame(fit$data$values),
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
