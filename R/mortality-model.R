# Laws of mortality.

#' Laws of mortality
#'
#' With \eqn{u = \exp(alpha + beta \cdot age)}, each law has the hazard
#' \deqn{\frac{e^{eps} + u}{1 + e^{rho} u}.}
#' Makeham's term \eqn{e^{eps}} adds deaths that do not depend on age, and the denominator levels
#' the hazard off in old age.
#'
#' | `law` | `eps` | `rho` |
#' |---|---|---|
#' | `"gompertz"` | `-Inf` | `-Inf` |
#' | `"makeham"` | free | `-Inf` |
#' | `"perks"` | `-Inf` | 0 |
#' | `"beard"` | `-Inf` | free |
#' | `"makeham_perks"` | free | 0 |
#' | `"makeham_beard"` | free | free |
#'
#' @param law One of the laws below.
#' @param alpha,beta,eps,rho The parameters that the law leaves free. Vectors give one parameter set
#'   for each element. `alpha` is from -500 to 100, `beta` from -4 to 4, `eps` at most 10 and `rho`
#'   at most 100. With a negative `beta`, `alpha + rho` is at most 20.
#' @return A model for [reserve()][reserve.estrisk_mortality] and
#'   [predict()][predict.estrisk_mortality].
#' @seealso [fit_mortality()]
#' @references Richards, S. J. (2012). A handbook of parametric survival models for actuarial use.
#'   *Scandinavian Actuarial Journal* 2012(4), 233-257. \doi{10.1080/03461238.2010.506688}
#' @examples
#' model <- mortality_model("makeham", alpha = -10, beta = 0.1, eps = -5)
#' predict(model, age = c(70, 90))
#' reserve(model, data.frame(age = 65, pension = 1), interest = 0.03)
#' @export
mortality_model <- function(law = "gompertz", alpha, beta, eps = NULL, rho = NULL) {
  law <- check_choice(law, rownames(mortality_laws))
  check_numbers(alpha)
  check_numbers(beta)
  given <- list("alpha:Intercept" = alpha, "beta:Intercept" = beta, eps = eps, rho = rho)
  for (name in c("eps", "rho")) {
    fixed <- mortality_laws[[law, name]]
    if (is.na(fixed)) {
      check_numbers(given[[name]], arg = name)
    } else if (!is.null(given[[name]])) {
      abort_input("The {.val {law}} law has no {.arg {name}}.")
    }
    given[[name]] <- given[[name]] %||% fixed
  }
  common_length(stats::setNames(given, c("alpha", "beta", "eps", "rho")))
  check_hazard_range(alpha, beta, given$eps, given$rho)
  new_mortality(law, do.call(cbind, lapply(given, as.double)))
}

# Within these bounds the hazard neither overflows nor loses its digits, at any age up to 130.
check_hazard_range <- function(alpha, beta, eps, rho, call = caller_env()) {
  check_each(alpha, alpha >= -500 & alpha <= 100, "from -500 to 100", call = call)
  check_each(beta, abs(beta) <= 4, "from -4 to 4", "Ages are in years.", call = call)
  check_each(eps, eps <= 10, "at most 10", "It is the log of Makeham's term.", call = call)
  check_each(rho, rho <= 100, "at most 100", call = call)
  if (any(beta < 0 & alpha + rho > 20)) {
    abort_input("With a negative {.arg beta}, {.code alpha + rho} must be at most 20.", call = call)
  }
}

# NA marks what is free.
mortality_laws <- rbind(
  gompertz = c(eps = -Inf, rho = -Inf), makeham = c(NA, -Inf), perks = c(-Inf, 0),
  beard = c(-Inf, NA), makeham_perks = c(NA, 0), makeham_beard = c(NA, NA)
)

# `parameters` has the alphas, the betas, eps and rho. `predictors` has those of input-covariates.R
# for the `level` and the `slope`. `anchor` stays as it is under draws.
new_mortality <- function(law, parameters, predictors = list()) {
  title <- paste(gsub("(^|-)(.)", "\\1\\U\\2", chartr("_", "-", law), perl = TRUE), "mortality")
  new_model(
    "estrisk_mortality", title, parameters,
    law = law, predictors = predictors, anchor = parameters
  )
}

free_columns <- function(model) {
  which(c(rep(TRUE, ncol(model$parameters) - 2L), is.na(mortality_laws[model$law, ])))
}

role_columns <- function(model, role) which(startsWith(colnames(model$anchor), role))

mortality_coefficients <- function(model) {
  `colnames<-`(model$parameters, colnames(model$anchor))[, free_columns(model), drop = FALSE]
}

mortality_boundaries <- function(model) {
  last <- model$parameters[, ncol(model$parameters) - 1:0, drop = FALSE]
  counts <- stats::setNames(colSums(last == -Inf, na.rm = TRUE), c("eps at -Inf", "rho at -Inf"))
  counts[is.na(mortality_laws[model$law, ])]
}

#' Hazards and survival
#'
#' Under a [law][mortality_model] with the hazard \eqn{\mu}, a life aged \eqn{x} survives \eqn{t}
#' years with probability \eqn{\exp(-H)}, where \eqn{H = \int_0^t \mu(x + s) ds} has a closed form.
#'
#' @param object A result of [mortality_model()] or [fit_mortality()].
#' @param newdata A data frame with the covariates, if the model has any.
#' @param type The hazard at `age`, the probability of surviving `years` more, or the hazard
#'   integrated over them.
#' @param age The name of a column of `newdata`, or the ages themselves.
#' @param years The length of the period. It may be infinite.
#' @param ... Must be empty.
#' @return A numeric vector, or a matrix with one row for each parameter set. It is a figure for
#'   [estimation_risk()].
#' @inherit mortality_model references
#' @examples
#' fit <- fit_mortality(Surv(enter, exit, event) ~ sex, oldmort)
#' lives <- data.frame(age = 65, sex = c("male", "female"))
#' predict(fit, lives, "survival", years = 20)
#' estimation_risk(fit, predict, lives, "survival", years = 20, method = "delta")
#' @export
predict.estrisk_mortality <- function(object, newdata = NULL,
                                      type = c("hazard", "survival", "cumulative_hazard"),
                                      age = "age", years = 1, ...) {
  check_no_dots(...)
  type <- check_choice(type, c("hazard", "survival", "cumulative_hazard"))
  if (!is.null(newdata)) check_class(newdata, "data.frame", "a data frame")
  age <- life_values(age, newdata, "newdata")
  check_ages(age)
  check_amounts(years)
  check_each(years, !is.na(years) & years >= 0, "0 or more")
  lives <- group_lives(object$predictors, newdata %||% data.frame(row.names = 1L), "newdata")
  count <- common_length(list(newdata = lives$cell, age = age, years = years))
  sets <- nrow(object$parameters)
  check_result_size(sets, count)
  each <- function(x) rep(rep_len(x, count), each = sets)
  laws <- life_laws(object, lives, rep_len(lives$cell, count))
  values <- switch(type,
    hazard = hazard_at(laws, each(age)),
    survival = exp(-hazard_over(laws, each(age), each(years))),
    hazard_over(laws, each(age), each(years))
  )
  shape_figure(matrix(values, sets), paste0("life ", seq_len(count), ", age ", signif(age, 4L)))
}

# The four parameters of each of these cells, for each parameter set in turn.
life_laws <- function(model, lives, cell) {
  parameters <- model$parameters
  linear <- function(role, design) {
    c(tcrossprod(parameters[, role_columns(model, role), drop = FALSE], design)[, cell])
  }
  list(
    alpha = linear("alpha", lives$level), beta = linear("beta", lives$slope),
    m = exp(parameters[, ncol(parameters) - 1L]), c = exp(parameters[, ncol(parameters)])
  )
}

# u / (1 + c u)
ageing_hazard <- function(laws, age) 1 / (laws$c + exp(-laws$alpha - laws$beta * age))

hazard_at <- function(laws, age) {
  unname(laws$m + (1 - laws$m * laws$c) * ageing_hazard(laws, age))
}

hazard_over <- function(laws, age, years) {
  # Long enough to be for ever, short enough not to overflow.
  years <- pmin(years, 1e300)
  # Once u has grown by exp(700), the hazard has reached its limit.
  rising <- pmin(years, 700 / pmax(laws$beta, 1e-300))
  growth <- ifelse(laws$beta == 0, rising, expm1(laws$beta * rising) / laws$beta)
  start <- ageing_hazard(laws, age)
  y <- laws$c * start * laws$beta * growth
  ageing <- start * ifelse(y == 0, growth, growth * (log1p(y) / y)) +
    ifelse(years > rising, (years - rising) / laws$c, 0)
  total <- unname(laws$m * years + (1 - laws$m * laws$c) * ageing)
  ifelse(years == 1e300 & (laws$beta >= 0 | laws$m > 0), Inf, total)
}
