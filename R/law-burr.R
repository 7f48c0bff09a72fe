# Burr's law of type XII.

law_record_burr <- function() {
  # log(1 + (x / scale)^shape2), which does not overflow.
  softened <- function(x, par) -stats::plogis(-par$shape2 * log(pmax(x, 0) / par$scale), log.p = TRUE)
  new_family(
    "Burr", c(shape1 = "positive", shape2 = "positive", scale = "positive"),
    log_density = function(par, data) {
      power <- if (par$shape2 == 1) 0 else (par$shape2 - 1) * log(pmax(data, 0) / par$scale)
      height <- log(par$shape1 * par$shape2 / par$scale) + power
      ifelse(data < 0, -Inf, height - (par$shape1 + 1) * softened(data, par))
    },
    start = function(data) {
      c(shape1 = 1, shape2 = 1.8 / stats::sd(log(data)), scale = stats::median(data))
    },
    cdf = function(x, par) -expm1(-par$shape1 * softened(x, par)),
    quantile = function(p, par) {
      hazard <- -log1p(-p) / par$shape1
      par$scale * exp((hazard + log(-expm1(-hazard))) / par$shape2)
    },
    survival = "`(1 + (x / scale)^shape2)^-shape1`"
  )
}
