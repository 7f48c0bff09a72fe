# The family record of a fund and its assets; contract-family.R describes the entries.

asset_record <- function() {
  list(
    coef_matrix = asset_coefficients,
    with_coefficients = asset_with_coefficients,
    describe_model = describe_asset,
    describe_data = describe_asset_data,
    to_parameters = asset_from_working,
    draw_bootstrap = asset_bootstrap
  )
}

fund_record <- function() {
  list(
    describe_model = describe_fund,
    describe_data = describe_fund_data
  )
}
