# The gamma law.

law_record_gamma <- function() {
  new_family(
    "Gamma", c(shape = "positive", rate = "positive"),
    log_density = ~ stats::dgamma(x, shape, rate, log = TRUE),
    start = function(data) c(shape = mean(data), rate = 1) * mean(data) / stats::var(data),
    cdf = ~ stats::pgamma(x, shape, rate),
    quantile = ~ stats::qgamma(p, shape, rate),
    survival = "as in [pgamma()]",
    kernel = list(
      edges = function(p) cbind("zero-shape edge" = p[, 1L] == 0), coordinates = gamma_coordinates
    )
  )
}

# Linear in the rate and the shape, in which the likelihood is concave, and turned so that they are
# the slope and the curvature of the log density of the standardised data.
gamma_coordinates <- function(context) {
  centre <- context$centre
  spread <- context$spread
  shape <- context$estimate[[1L]]
  list(
    estimate = c((context$estimate[[2L]] - shape / centre) * spread, shape * (spread / centre)^2),
    lower = c(-Inf, 0),
    to = function(u, v) {
      shape <- v * (centre / spread)^2
      rate <- u / spread + shape / centre
      cbind(shape, rate, ifelse(rate > 0 & (shape > 0 | context$start > 0), 0, NaN))
    },
    log_prior = function(u, v) {
      shape <- v * (centre / spread)^2
      -log(pmax(u / spread + shape / centre, 1e-300) * (shape + context$start / centre))
    }
  )
}
