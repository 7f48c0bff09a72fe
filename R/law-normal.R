# The normal law of a loss.

law_record_normal <- function() {
  new_family(
    "Normal", c(mean = "real", sd = "positive"),
    log_density = ~ stats::dnorm(x, mean, sd, log = TRUE),
    start = function(data) c(mean = mean(data), sd = stats::sd(data)),
    cdf = ~ stats::pnorm(x, mean, sd),
    quantile = ~ stats::qnorm(p, mean, sd),
    survival = "as in [pnorm()]",
    kernel = list(
      marginal = function(p, shift) list("normal", shift + p[[1L]], p[[2L]]),
      edges = function(p) cbind("exponential edge" = p[, 2L] == Inf),
      coordinates = function(context) normal_coordinates(context, context$start)
    )
  )
}

# Under truncation, the density of the standardised data is proportional to exp(u y - v y^2 / 2).
normal_coordinates <- function(context, threshold) {
  centre <- context$centre
  spread <- context$spread
  mean <- (context$estimate[[1L]] - centre) / spread
  sd <- context$estimate[[2L]] / spread
  if (context$start == 0) {
    to <- function(u, v) cbind(centre + spread * u, spread * exp(v), 0)
    return(list(estimate = c(mean, log(sd)), to = to))
  }
  list(
    estimate = if (sd < Inf) c(mean, 1) / sd^2 else c(-context$estimate[[3L]] * spread, 0),
    lower = c(-Inf, 0),
    to = function(u, v) {
      limit <- ifelse(v > 0, 0, ifelse(u < 0, -u / spread, NaN))
      cbind(centre + spread * u / v, spread / sqrt(v), limit, deparse.level = 0L)
    },
    log_prior = function(u, v) -2 * log(v / spread^2 + 1 / (centre - threshold)^2)
  )
}
