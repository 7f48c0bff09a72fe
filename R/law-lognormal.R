# The lognormal law.

law_record_lognormal <- function() {
  new_family(
    "Lognormal", c(meanlog = "real", sdlog = "positive"),
    log_density = ~ stats::dlnorm(x, meanlog, sdlog, log = TRUE),
    start = function(data) c(meanlog = mean(log(data)), sdlog = stats::sd(log(data))),
    cdf = ~ stats::plnorm(x, meanlog, sdlog),
    quantile = ~ stats::qlnorm(p, meanlog, sdlog),
    survival = "as in [plnorm()]",
    kernel = list(
      tail_shape = shape_on_pareto_edge,
      marginal = function(p, shift) list("lognormal", shift, p[[2L]], p[[1L]]),
      edges = function(p) cbind("Pareto edge" = p[, 2L] == Inf),
      coordinates = function(context) normal_coordinates(context, log(context$start))
    )
  )
}

# On that edge, the third column holds the Pareto index.
shape_on_pareto_edge <- function(p) ifelse(p[, 3L] > 0, 1 / p[, 3L], 0)
