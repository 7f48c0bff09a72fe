# The reserve of a portfolio of annuities.

#' The reserve of a portfolio of annuities
#'
#' The expected present value of pensions that are paid in advance while each life survives.
#' Mortality does not improve, and there is no spouse's pension. With [estimation_risk()] and
#' [misestimation_capital()] it gives the capital for the risk that mortality was mis-estimated.
#'
#' With \eqn{m} payments a year, the discount factor \eqn{v(t)} and the probability \eqn{p_i(t)}
#' that life \eqn{i} survives \eqn{t} years, the reserve is
#' \deqn{\sum_i \frac{pension_i}{m} \sum_{0 \le k < m \cdot term} v(k / m) p_i(k / m).}
#'
#' Lives that share their covariates are valued through a few ages and interpolation, which is good
#' to about 12 digits, or 8 if one pension dominates. The cost of a parameter draw then does not
#' grow with the lives. With a continuous covariate each life is valued by itself.
#'
#' @param model A result of [mortality_model()] or [fit_mortality()].
#' @param lives A data frame with one row for each life in force, and the model's covariates.
#' @param interest Yearly effective spot rates: one for all terms; a vector for terms of 1, 2, ...
#'   years; a data frame with `maturity` and `rate`; or a function of the term. Between terms the
#'   forward rate is constant, and past the last the spot rate is.
#' @param age,pension The names of columns of `lives`, or the values themselves: the age today in
#'   years, and the pension a year.
#' @param frequency The number of payments a year, at most 366, or `Inf` for a continuous annuity.
#' @param term The years after which payments stop, at most 130.
#' @param ... Must be empty.
#' @return The reserve: one number for each parameter set.
#' @references Richards, S. J. (2016). Mis-estimation risk: measurement and impact. *British
#'   Actuarial Journal* 21(3), 429-475.
#' @examples
#' fit <- fit_mortality(Surv(enter, exit, event) ~ sex, oldmort)
#' lives <- subset(oldmort, in_force)
#' reserve(fit, lives, interest = 0.03, age = "exit", pension = 1)
#' risk <- estimation_risk(fit, reserve, lives, 0.03, age = "exit", pension = 1, seed = 1)
#' misestimation_capital(risk)
#' @export
reserve.estrisk_mortality <- function(model, lives, interest, age = "age", pension = "pension",
                                      frequency = 1, term = 70, ...) {
  check_no_dots(...)
  book <- read_annuities(model, lives, interest, age, pension, frequency, term, environment())
  annuities_cpp(
    book, book$cell, book$age, book$pension, book$width, model$parameters, book$time, book$value,
    engine_settings("Valuing")
  )
}

# The lives' cells, ages and pensions, and the `time` and present `value` of each payment.
read_annuities <- function(model, lives, interest, age, pension, frequency, term, call) {
  check_class(lives, "data.frame", "a data frame", call = call)
  if (nrow(lives) == 0L) abort_input("{.arg lives} has no rows.", call = call)
  age <- life_values(age, lives, "lives", call = call)
  pension <- life_values(pension, lives, "lives", call = call)
  check_ages(age, call = call)
  check_not_negative(pension, call = call)
  if (!all(lengths(list(age, pension)) %in% c(1L, nrow(lives)))) {
    abort_input(
      "{.arg age} and {.arg pension} must each have one value, or one for each life.",
      call = call
    )
  }
  payments <- payment_times(frequency, term, call)
  value <- payments$weight * discount_factors(interest, payments$time, call)
  cells <- group_lives(model$predictors, lives, "lives", call)
  # The years over which the log hazard moves by 2.6 set how many ages stand for the lives.
  slopes <- tcrossprod(cells$slope, model$anchor[, role_columns(model, "beta"), drop = FALSE])
  width <- 2.6 / pmax(
    abs(slopes)[cbind(seq_len(nrow(slopes)), max.col(abs(slopes), "first"))], 0.05
  )
  c(cells, list(
    age = rep_len(as.double(age), nrow(lives)), pension = rep_len(as.double(pension), nrow(lives)),
    width = width, time = payments$time, value = value
  ))
}

payment_times <- function(frequency, term, call = caller_env()) {
  check_positive(term, scalar = TRUE, call = call)
  check_limit(term, 130, "The term in years", call)
  if (!identical(frequency, Inf)) {
    check_count(frequency, 1L, 366L, call = call)
    count <- max(1, ceiling(term * frequency - 1e-9))
    return(list(time = (seq_len(count) - 1) / frequency, weight = 1 / frequency))
  }
  # Gauss's rule on each year, and on shorter pieces of the first, in which the oldest lives die.
  edges <- unique(pmin(c(0, 2^(-6:-1), seq_len(ceiling(term))), term))
  rule <- legendre_rule(8L)
  list(
    time = c(outer((1 + rule[, 1L]) / 2, diff(edges)) + rep(edges[-length(edges)], each = 8L)),
    weight = c(outer(rule[, 2L], diff(edges)))
  )
}

discount_factors <- function(interest, times, call = caller_env()) {
  if (missing(interest)) abort_input("{.arg interest} is missing, and has no default.", call = call)
  if (is.function(interest)) {
    rates <- unlist(lapply(times, interest))
    check_interest(rates, call)
    if (length(rates) != length(times)) {
      abort_input("The function {.arg interest} must give one rate for each term.", call = call)
    }
    return((1 + rates)^-times)
  }
  maturity <- seq_along(interest)
  if (is.data.frame(interest)) {
    maturity <- data_column(interest, "maturity", "maturity", "interest", call)
    check_positive(maturity, call = call)
    check_each(maturity, !duplicated(maturity), "distinct", call = call)
    interest <- data_column(interest, "rate", "rate", "interest", call)
  }
  check_interest(interest, call)
  last <- which.max(maturity)
  inside <- stats::approx(c(0, maturity), c(0, maturity * log1p(interest)), times)$y
  exp(-ifelse(is.na(inside), times * log1p(interest[[last]]), inside))
}

check_interest <- function(interest, call) {
  check_numbers(interest, call = call)
  check_each(
    interest, abs(interest) < 0.5, "between -0.5 and 0.5", "Write 3% as 0.03.", call = call
  )
}
