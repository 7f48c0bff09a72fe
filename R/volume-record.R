# The family record of the models of volume; contract-family.R describes the entries.

volume_record <- function() {
  list(
    coef_matrix = volume_coefficients,
    with_coefficients = volume_with_coefficients,
    count_boundaries = volume_boundaries,
    describe_model = describe_volume,
    describe_data = describe_volume_data,
    to_parameters = volume_from_working
  )
}

volatility_record <- function() {
  list(
    lacks = function(model, name) {
      if (name == "logLik") "It has no likelihood. Compare models by `tidy(fit, type = \"forms\")`."
    },
    offers = "anova",
    arguments = volatility_arguments,
    describe_bootstrap = function(fit) fit$bootstrap_title,
    draw_bootstrap = volatility_bootstrap,
    bootstrap_intervals = volatility_intervals
  )
}
