without_boundary <- function(code) suppressWarnings(code, classes = "estrisk_warning_boundary")

fire_of <- function(year) norwegian_fire$loss[norwegian_fire$year == year]

standard_errors <- function(fit) sqrt(diag(vcov(fit)))

ends_of <- function(...) unlist(as.data.frame(estimation_risk(...))[c("lower", "upper")])

# Checks every row of one case of a reference table against the values of the same name.
expect_case <- function(topic, case, values) {
  rows <- read_reference(topic)
  rows <- rows[rows$case == case, ]
  testthat::expect_setequal(intersect(names(values), rows$quantity), rows$quantity)
  infinite <- is.infinite(rows$value)
  values <- unname(values[rows$quantity])
  testthat::expect_identical(values[infinite], rows$value[infinite])
  expect_near(values[!infinite], rows$value[!infinite], rows$tolerance[!infinite], case)
}

plain_gp_log_lik <- function(y, scale, shape) {
  z <- 1 + shape * y / scale
  if (any(scale <= 0 | z <= 0)) -Inf else sum(-log(scale) - (1 + 1 / shape) * log(z))
}

plain_gev_log_lik <- function(x, location, scale, shape) {
  z <- 1 + shape * (x - location) / scale
  if (any(scale <= 0 | z <= 0)) -Inf else sum(
    -log(scale) - (1 + 1 / shape) * log(z) - z^(-1 / shape)
  )
}

# The best of Nelder-Mead from each row of `starts`, restarted until it rests.
plain_maximum <- function(log_lik, starts) {
  cost <- function(p) {
    value <- suppressWarnings(log_lik(p))
    if (is.finite(value)) -value else 1e100
  }
  -min(apply(starts, 1, function(start) {
    for (i in 1:3) start <- optim(start, cost, control = list(reltol = 1e-14, maxit = 3000))$par
    cost(start)
  }))
}

# The covariance that a numerical Hessian of log_lik gives, in units of the fit's standard errors.
plain_correlation <- function(fit, log_lik) {
  factor <- t(chol(vcov(fit)))
  cost <- function(u) -log_lik(coef(fit) + c(factor %*% u))
  solve(optimHess(0 * coef(fit), cost))
}
