# The generalised extreme-value law.

law_record_gev <- function() {
  reduced <- function(x, par) shaped_log((x - par$location) / par$scale, par$shape)
  new_family(
    "Generalised extreme-value", c(location = "real", scale = "positive", shape = "real"),
    log_density = function(par, data) {
      y <- reduced(data, par)
      ifelse(is.finite(y), -log(par$scale) - (1 + par$shape) * y - exp(-y), -Inf)
    },
    start = function(data) c(location = stats::median(data), scale = stats::sd(data), shape = 0),
    cdf = function(x, par) exp(-exp(-reduced(x, par))),
    quantile = function(p, par) par$location + par$scale * shaped_exp(-log(-log(p)), par$shape),
    survival = "`1 - exp(-g(x - location))`, `g` as for `\"gpd\"`", fitted = FALSE,
    kernel = list(tail_shape = function(p) p[, 3L])
  )
}
