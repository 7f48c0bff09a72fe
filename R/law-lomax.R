# The Lomax law, which the kernels hold as a generalised Pareto law.

law_record_lomax <- function() {
  new_family(
    "Lomax", c(alpha = "positive", theta = "positive"),
    log_density = ~ log(alpha / theta * (x >= 0)) - (alpha + 1) * log1p(pmax(x, 0) / theta),
    start = function(data) c(alpha = 2, theta = mean(data)),
    cdf = ~ -expm1(-alpha * log1p(pmax(x, 0) / theta)),
    quantile = ~ theta * expm1(-log1p(-p) / alpha),
    survival = "`(1 + x / theta)^-alpha`",
    kernel = utils::modifyList(builtin_law("gpd")$kernel, list(
      to = function(par) list(par$theta / par$alpha, 1 / par$alpha),
      from = function(p) cbind(1, p[, 1L]) / p[, 2L],
      edges = function(p) cbind("exponential edge" = p[, 2L] == 0, "Pareto edge" = p[, 1L] == 0),
      coordinates = function(context) pareto_coordinates(context, least = 0)
    ))
  )
}
