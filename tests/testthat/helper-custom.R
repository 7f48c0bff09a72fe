# Families in plain R that several tests use.

own_lognormal <- function(..., cdf = ~ plnorm(x, meanlog, sdlog),
                          quantile = ~ qlnorm(p, meanlog, sdlog)) {
  model_family(
    "Own lognormal", c(meanlog = "real", sdlog = "positive"),
    function(par, data) stats::dlnorm(data, par$meanlog, par$sdlog, log = TRUE),
    cdf = cdf, quantile = quantile, ...
  )
}

own_burr <- model_family(
  "Own Burr", c(a = "positive", b = "positive", s = "positive"),
  log_density = ~ log(a * b / s) + (b - 1) * log(x / s) - (a + 1) * log1p((x / s)^b),
  cdf = ~ 1 - (1 + (x / s)^b)^-a, quantile = ~ s * ((1 - p)^(-1 / a) - 1)^(1 / b),
  start = c(a = 1, b = 2, s = 5)
)

own_line <- model_family(
  "Line", c(a = "real", b = "real", sd = "positive"),
  ~ dnorm(dist, a + b * speed, sd, log = TRUE),
  simulate = function(par, data) {
    data$dist <- stats::rnorm(nrow(data), par$a + par$b * data$speed, par$sd)
    data
  }
)

muffled <- function(code) suppressWarnings(code, classes = "estrisk_warning")

ends_by <- function(fit, method, figure, ..., draws = 2000) {
  risk <- muffled(estimation_risk(fit, figure, ..., method = method, draws = draws, seed = 1))
  unname(confint(risk))
}
