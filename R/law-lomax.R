# The Lomax law, which the kernels hold as a generalised Pareto law.

law_record_lomax <- function() {
  new_family(
    "Lomax", c(alpha = "positive", theta = "positive"),
    log_density = function(par, data) {
      log(par$alpha / par$theta * (data >= 0)) - (par$alpha + 1) * log1p(pmax(data, 0) / par$theta)
    },
    start = function(data) c(alpha = 2, theta = mean(data)),
    cdf = function(x, par) -expm1(-par$alpha * log1p(pmax(x, 0) / par$theta)),
    quantile = function(p, par) par$theta * expm1(-log1p(-p) / par$alpha),
    survival = "`(1 + x / theta)^-alpha`",
    kernel = utils::modifyList(builtin_law("gpd")$kernel, list(
      to = function(par) list(par$theta / par$alpha, 1 / par$alpha),
      from = function(p) cbind(1, p[, 1L]) / p[, 2L],
      edges = function(p) cbind("exponential edge" = p[, 2L] == 0, "Pareto edge" = p[, 1L] == 0),
      coordinates = function(context) pareto_coordinates(context, least = 0)
    ))
  )
}
