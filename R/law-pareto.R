# The Pareto law, which may be truncated at an upper end.

law_record_pareto <- function() {
  inside <- function(par) -expm1(par$alpha * log(par$scale / par$upper))
  new_family(
    "Pareto", c(scale = "positive", alpha = "positive", upper = "positive"),
    log_density = function(par, data) {
      x <- pmax(data, par$scale)
      height <- (data >= par$scale & data <= par$upper) * par$alpha / inside(par)
      log(height / x) + par$alpha * log(par$scale / x)
    },
    start = function(data) c(scale = min(data), alpha = 1, upper = 2 * max(data)),
    cdf = function(x, par) {
      pmin(-expm1(par$alpha * log(par$scale / pmax(x, par$scale))) / inside(par), 1)
    },
    quantile = function(p, par) par$scale * exp(-log1p(-p * inside(par)) / par$alpha),
    survival = "`(x / scale)^-alpha`, truncated at `upper`",
    defaults = list(upper = Inf), invalid = function(par) par$upper <= par$scale,
    kernel = list(
      tail_shape = function(p) (p[, 3L] == Inf) / p[, 2L],
      marginal = function(p, shift) {
        list("pareto", p[[1L]], p[[1L]] / p[[2L]], 1 / p[[2L]], (p[[1L]] / p[[3L]])^p[[2L]])
      },
      coordinates = function(context) {
        estimate <- context$estimate
        list(estimate = 0, to = function(u, v) cbind(estimate[[1L]], estimate[[2L]] * exp(u), Inf))
      }
    )
  )
}
