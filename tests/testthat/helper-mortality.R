# The reference values' data, with their names for the covariates.
reference_lives <- function(name) {
  if (name == "oldmort") {
    lives <- oldmort
    lives$female <- as.double(lives$sex == "female")
    lives$high <- as.double(lives$high)
    return(lives)
  }
  source <- survival::flchain[survival::flchain$futime > 0, ]
  data.frame(
    enter = source$age, exit = source$age + source$futime / 365.25, event = source$death,
    female = as.double(source$sex == "F"), high = 0, in_force = source$death == 0
  )
}

fit_lives <- function(data, terms = "sex", ...) {
  fit_mortality(stats::as.formula(paste("Surv(enter, exit, event) ~", terms)), data, ...)
}

plain_hazard <- function(age, alpha, beta, eps = -Inf, rho = -Inf) {
  (exp(eps) + exp(alpha + beta * age)) / (1 + exp(rho + alpha + beta * age))
}

# Lives of a Gompertz law, observed for ten years.
gompertz_lives <- function(count, alpha, beta, from = 60, to = 90) {
  enter <- stats::runif(count, from, to)
  time <- log1p(pmax(-1, beta * stats::rexp(count) / exp(alpha + beta * enter))) / beta
  data.frame(enter, exit = enter + pmin(time, 10), event = time < 10)
}
