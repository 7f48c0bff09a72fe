# A loss of one fixed size.

law_record_constant <- function() {
  new_family(
    "Constant", c(value = "positive"),
    log_density = function(par, data) ifelse(data == par$value, Inf, -Inf),
    cdf = function(x, par) as.double(x >= par$value), quantile = function(p, par) par$value + 0 * p,
    survival = "`x < value`", fitted = FALSE, kernel = list()
  )
}
