# The family record of the credit model; contract-family.R describes the entries.

credit_record <- function() {
  list(
    with_coefficients = credit_with_coefficients,
    count_boundaries = credit_boundaries,
    describe_model = describe_credit
  )
}

calibrated_record <- function() {
  list(
    coef_matrix = calibrated_coefficients,
    describe_model = describe_calibrated,
    to_parameters = calibrated_from_working
  )
}

credit_fit_record <- function() {
  list(
    lacks = credit_lacks,
    log_likelihood = credit_likelihood,
    describe_prior = function(fit) "that of ?fit_credit",
    arguments = credit_arguments,
    observations = function(fit) data.frame(fit$data["maturity"], premium = fit$data$values),
    describe_data = describe_credit_data,
    draw_bootstrap = credit_bootstrap,
    draw_studentised = credit_studentised,
    bootstrap_intervals = credit_intervals,
    remedy_for = credit_remedy
  )
}
