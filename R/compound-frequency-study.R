# How a frequency fit takes part in simulation_study(). Its exposures are taken in rotation.

frequency_study <- function(model) {
  if (!has_data(model)) {
    return(NULL)
  }
  exposure_of <- function(n) rotated_rows(model$data$exposure, n)
  list(
    size = model$nobs,
    draw = function(n, seed) {
      model$nobs <- n
      model$data$exposure <- exposure_of(n)
      c(draw_counts(model, 0, 1L, seed))
    },
    refit = function(x) refit_like(model, NULL, counts = x, exposure = exposure_of(length(x)))
  )
}
