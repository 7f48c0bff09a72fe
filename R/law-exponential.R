# The exponential law.

law_record_exponential <- function() {
  new_family(
    "Exponential", c(scale = "positive"),
    log_density = ~ stats::dexp(x, 1 / scale, log = TRUE),
    start = function(data) c(scale = mean(data)),
    cdf = ~ stats::pexp(x, 1 / scale),
    quantile = ~ stats::qexp(p, 1 / scale),
    survival = "`exp(-x / scale)`",
    kernel = list(
      marginal = function(p, shift) list("pareto", shift, p[[1L]]),
      coordinates = function(context) {
        list(estimate = 0, to = function(u, v) cbind(context$estimate[[1L]] * exp(u), 0, 0))
      }
    )
  )
}
