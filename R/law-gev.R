# The generalised extreme-value law.

law_record_gev <- function() {
  new_family(
    "Generalised extreme-value", c(location = "real", scale = "positive", shape = "real"),
    log_density = ~ {
      z <- (x - location) / scale
      y <- if (shape == 0) z else log1p(pmax(shape * z, -1)) / shape
      ifelse(abs(y) < Inf, -log(scale) - (1 + shape) * y - exp(-y), -Inf)
    },
    start = function(data) c(location = stats::median(data), scale = stats::sd(data), shape = 0),
    cdf = ~ {
      z <- (x - location) / scale
      exp(-exp(if (shape == 0) -z else -log1p(pmax(shape * z, -1)) / shape))
    },
    quantile = ~ {
      y <- -log(-log(p))
      location + scale * if (shape == 0) y else expm1(shape * y) / shape
    },
    survival = "`1 - exp(-g(x - location))`, `g` as for `\"gpd\"`", fitted = FALSE,
    kernel = list(tail_shape = function(p) p[, 3L])
  )
}
