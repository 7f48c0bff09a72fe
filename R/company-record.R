# The family record of a company; contract-family.R describes the entries.

company_record <- function() {
  list(
    distribution = company_distribution,
    draw_outcomes = company_outcomes,
    arguments = company_arguments,
    describe_model = describe_company,
    describe_data = describe_company_data,
    simulated_figures = function(model) {
      structure(list(value_at_risk, expected_shortfall, scr), all_draws = TRUE)
    }
  )
}
