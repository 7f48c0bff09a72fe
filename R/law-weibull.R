# The Weibull law.

law_record_weibull <- function() {
  new_family(
    "Weibull", c(shape = "positive", scale = "positive"),
    log_density = ~ stats::dweibull(x, shape, scale, log = TRUE),
    start = function(data) c(shape = 1, scale = mean(data)),
    cdf = ~ stats::pweibull(x, shape, scale),
    quantile = ~ stats::qweibull(p, shape, scale),
    survival = "`exp(-(x / scale)^shape)`",
    kernel = list(
      to = function(par) list(par$shape, log(par$scale)),
      from = function(p) cbind(p[, 1L], exp(p[, 2L])), tail_shape = shape_on_pareto_edge,
      edges = function(p) cbind("Pareto edge" = p[, 1L] == 0), coordinates = weibull_coordinates
    )
  )
}

# The log of x times the hazard at the data's geometric mean, and the shape.
weibull_coordinates <- function(context) {
  shape <- context$estimate[[1L]]
  at_centre <- log(shape) + shape * (context$centre - context$estimate[[2L]])
  list(
    estimate = c(if (shape > 0) at_centre else log(context$estimate[[3L]]), shape * context$spread),
    lower = c(-Inf, 0),
    to = function(u, v) {
      k <- v / context$spread
      limit <- if (context$start > 0) exp(u) else NaN
      cbind(k, context$centre - (u - log(k)) / k, ifelse(k > 0, 0, limit), deparse.level = 0L)
    },
    log_prior = function(u, v) {
      -2 * log(v / context$spread + 1 / (context$centre - log(context$start)))
    }
  )
}
