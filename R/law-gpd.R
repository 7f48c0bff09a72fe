# The generalised Pareto law.

law_record_gpd <- function() {
  new_family(
    "Generalised Pareto", c(scale = "positive", shape = "real"),
    log_density = ~ {
      hazard <- if (shape == 0) x / scale else log1p(pmax(shape * x / scale, -1)) / shape
      ifelse(x < 0 | hazard == Inf, -Inf, -log(scale) - (1 + shape) * hazard)
    },
    start = function(data) c(scale = mean(data), shape = 0.1),
    cdf = ~ {
      z <- pmax(x, 0) / scale
      -expm1(if (shape == 0) -z else -log1p(pmax(shape * z, -1)) / shape)
    },
    quantile = ~ scale * if (shape == 0) -log1p(-p) else expm1(-shape * log1p(-p)) / shape,
    survival = "`(1 + shape x / scale)^(-1 / shape)`",
    kernel = list(
      tail_shape = function(p) p[, 2L],
      marginal = function(p, shift) list("pareto", shift, p[[1L]], p[[2L]]),
      edges = function(p) cbind("Pareto edge" = p[, 1L] == 0, flag_shapes(p[, 2L])),
      coordinates = function(context) pareto_coordinates(context, least = -Inf)
    )
  )
}

# Normal theory fails for these shapes.
flag_shapes <- function(shape) {
  cbind(
    "boundary (shape = -1)" = shape == -1,
    "non-regular (shape <= -0.5)" = shape > -1 & shape <= -0.5
  )
}

# The log of the excesses' scale, and shape / scale, both in units of the fitted scale.
pareto_coordinates <- function(context, least) {
  start <- context$start
  unit <- context$estimate[[1L]] + context$estimate[[2L]] * start
  top <- unit / start
  list(
    estimate = c(0, if (context$estimate[[1L]] == 0) top else context$estimate[[2L]]),
    lower = c(-Inf, least), upper = c(Inf, top),
    to = function(u, v) {
      shape <- pmax(v * exp(u), -1)
      cbind(pmax(unit * exp(u) - shape * start, 0) * (v < top), shape, 0, deparse.level = 0L)
    },
    log_prior = function(u, v) ifelse(v * exp(u) >= -1, u, -Inf)
  )
}
