# The family record of a reinsurer; contract-family.R describes the entries.

reinsurer_record <- function() {
  list(
    describe_model = describe_reinsurer
  )
}
